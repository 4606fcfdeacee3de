"""What marking needs to know of a mechanism, and the rules that all of them share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, ClassVar, NamedTuple, TypeAlias, cast

from stcgraph.model.matching import Matching, matching_from
from stcgraph.model.names import Assignment, Pair, School, Student
from stcgraph.runs.log import Log, Moves
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.runs.sentences import level
from stcgraph.words import count, grouped, pronouns, school, student, students

Picture: TypeAlias = BaseRound | Matching

_MENDINGS = 64


class State(NamedTuple):
    """Where somebody's working stands.

    `turn` counts the rounds played, where that matters. `excused` holds the proposals that a
    slip may have crossed off, which need not be made again.
    """

    mu: Assignment
    turn: int = 0
    excused: frozenset[Pair] = frozenset()


class Rules(ABC):
    """The right ways to work the mechanism of `run`, which is one of them."""

    keeps_seats: ClassVar[bool] = True  # nobody who has a seat is ever left without one

    def __init__(self, run: Run[Any]) -> None:
        self.run, self.lottery, self.market = run, run.lottery, run.lottery.market
        self.start = State(run.log.start)
        self.result = run.log.after(len(run.rounds))

    @abstractmethod
    def judge(self, state: State, nu: Assignment) -> tuple[list[str], State]:
        """The rules that a round from `state` to `nu` breaks, and the state that it leaves."""

    @abstractmethod
    def following(self, state: State) -> Iterator[State]:
        """Right states for the next round that moves anybody, the usual one first."""

    @abstractmethod
    def still_to_do(self, state: State) -> str:
        """Why the run does not end here."""

    @abstractmethod
    def picture(self, state: State, number: int, nu: Assignment | None) -> Picture:
        """Round `number` as it can go from a right state, where `nu` was written, if anything."""

    def mended(self, state: State) -> Iterator[State]:
        """What a miswritten round from `state` may have been meant to be, if anything."""
        yield from islice(self.following(state), _MENDINGS)
        yield state

    def resumed(self, nu: Assignment, number: int) -> State:
        """The state after round `number`, if nothing is known of how it was reached."""
        return State(nu, number)

    def is_result(self, nu: Assignment) -> bool:
        return nu == self.result

    def passes_through(self, nu: Assignment) -> State | None:
        """The state, if some right working has this matching after one of its rounds."""
        rounds = range(1, len(self.run.rounds))
        return next((State(nu, k) for k in rounds if self.run.log.after(k) == nu), None)

    def against_result(self, nu: Assignment) -> tuple[list[str], Picture]:
        """Why a legal matching is not the result. Here, by the first seat given otherwise."""
        for round in self.run.rounds:
            for i, s in round.nu.items():
                if s is not None and s != nu[i]:
                    told = f"{student(i)} gets {school(s)} for good in round {round.number}"
                    yours = f"but you have {pronouns(i).them} {place(nu[i])}"
                    return [f"{told}, {yours}.", self.grounds(round, i)], round
        i, s = next((i, s) for i, s in nu.items() if s != self.result[i])
        return [f"{student(i)} ends unassigned, and not {place(s)}."], self.run.final

    def grounds(self, round: Any, i: Student) -> str:
        """Why she gets her seat in this round of the run."""
        return ""

    def illegal(self, nu: Assignment) -> list[str]:
        """What keeps `nu` from being a matching that any mechanism could reach."""
        faults = [told for i, s in nu.items() if (told := self.unacceptable(i, s))]
        for s, enrolled in grouped((s, i) for i, s in nu.items()).items():
            if s is not None and len(enrolled) > (seats := self.market.capacities[s]):
                has = f"{school(s)} has {count(seats, 'seat')}"
                faults.append(f"{has}, but you give it {students(enrolled)}.")
        return faults

    def unacceptable(self, i: Student, s: School | None) -> str:
        if s is None or s in self.market.parts.choices[i]:
            return ""
        listed = s in self.market.preferences[i]
        why = (
            f"{pronouns(i).do('is')} not eligible"
            if listed
            else f"{pronouns(i).they} did not list it"
        )
        return f"{student(i)} cannot be at {school(s)}: {why}."

    def ahead(self, s: School, first: Student, second: Student) -> str:
        """That one student comes before another in the school's order, and on what grounds."""
        tied = level(self.lottery, s, first) == level(self.lottery, s, second)
        grounds = "on the lottery" if tied else "in priority"
        return f"{student(first)} is ahead of {student(second)} {grounds}"

    def round_from(self, mu: Assignment) -> Any:
        """The mechanism's round at `mu`, with its sets and its graph but no moves."""
        mechanism = self.run.log.mechanism
        return mechanism.round(Log(mechanism, self.lottery, (), None, start=mu), 1)

    def round_of(
        self, number: int, mu: Assignment, moves: Sequence[Moves], result: Assignment | None
    ) -> BaseRound:
        """Round `number` of a run that stands at `mu` until then."""
        mechanism = self.run.log.mechanism
        log = Log(mechanism, self.lottery, moves, result, start=mu)
        return cast(BaseRound, mechanism.round(log, number))

    def matching(self, nu: Assignment) -> Matching:
        return matching_from(self.market, nu)


def place(s: School | None) -> str:
    return "unassigned" if s is None else f"at {school(s)}"


def taken_back(i: Student, own: School, s: School | None) -> str:
    """For mechanisms in which every seat is given for good."""
    has = f"{student(i)} already has a seat at {school(own)} for good"
    return f"{has}, but you have {pronouns(i).them} {place(s)}."
