"""Marking TTC and STC, where a round may carry out any cycles that share no student."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from stcgraph.checks.stability import check
from stcgraph.mechanisms.shared.trading import Cycles
from stcgraph.mechanisms.stc.choices import Search, TooManyChoices, left_over, pointed_to
from stcgraph.mechanisms.stc.cycles import choose
from stcgraph.mechanisms.stc.round import Round
from stcgraph.mechanisms.stc.steps import transfer
from stcgraph.mechanisms.ttc.round import TradingRound
from stcgraph.model.cycle import Cycle
from stcgraph.model.names import Assignment, School, Student
from stcgraph.runs.round import BaseRound, Graph
from stcgraph.runs.sentences import level
from stcgraph.teaching.marking.rules import Picture, Rules, State, taken_back
from stcgraph.words import agree, joined, pronouns, school, schools, student, students


class CycleRules(Rules):
    @abstractmethod
    def misdirected(self, round: Any, i: Student, s: School | None) -> str:
        """Why she cannot move to `s`, which is acceptable but is not where she points."""

    def _cycles(self, mu: Assignment) -> tuple[Cycle, ...]:
        return choose(self.round_from(mu).pointers, None, 1)

    def judge(self, state: State, nu: Assignment) -> tuple[list[str], State]:
        round = self.round_from(state.mu)
        graph = round.pointers
        movers = {i: s for i, s in nu.items() if s != state.mu[i]}
        if not movers and (cycles := self._cycles(nu)):
            told = f"Nobody moves, but a round must carry out a cycle, such as {cycles[0]}."
            return [told], state
        faults = [
            self.unacceptable(i, s) or self.misdirected(round, i, s)
            for i, s in movers.items()
            if s is None or s != pointed_to(graph, i)
        ]
        if not faults and (short := left_over(graph, movers)):
            faults = _open_chains(graph, short, movers)
        return faults, State(nu)

    def following(self, state: State) -> Iterator[State]:
        with suppress(TooManyChoices):  # the usual choice always comes, and needs no search
            for cycles in Search(self.lottery).choices(self.round_from(state.mu).pointers):
                yield State(transfer(state.mu, cycles))

    def still_to_do(self, state: State) -> str:
        return f"The graph still has a cycle: {self._cycles(state.mu)[0]}."

    def picture(self, state: State, number: int, nu: Assignment | None) -> Picture:
        moves, mu = [Cycles()] * (number - 1), state.mu
        while cycles := self._cycles(mu):  # to the end, since a caption says what will last
            moves.append(Cycles(cycles))
            mu = transfer(mu, cycles)
        return self.round_of(number, state.mu, moves, mu)


def _open_chains(graph: Graph, short: list[Student], movers: Assignment) -> list[str]:
    """Why moves that all follow pointers are still no set of cycles."""

    def pointed(s: School | None) -> list[Student]:
        return [j for _, j in graph.succ["school", s]] if s is not None else []

    stuck = [i for i in short if movers.keys().isdisjoint(pointed(movers[i]))]
    faults = [
        f"{student(i)} points to {school(movers[i])}, but that points to "
        f"{students(pointed(movers[i]))}, whom you do not move. A student moves only with a whole "
        "cycle."
        for i in stuck
    ]
    if faults:
        return faults
    places = list(dict.fromkeys(movers[i] for i in short))
    followers = list(dict.fromkeys(j for s in places for j in pointed(s) if j in movers))
    return [
        f"{students(short)} cannot move in the same round. Of those whom you move, "
        f"{schools(places)} {agree(places, 'points', 'point')} only to {students(followers)}, "
        "and cycles may not share a student."
    ]


class TopTradingRules(CycleRules):
    def misdirected(self, round: TradingRound, i: Student, s: School | None) -> str:
        if (own := round.mu[i]) is not None:
            return taken_back(i, own, s)
        if s is not None and s not in round.available_schools:
            return f"{student(i)} cannot point to {school(s)}, which has no seat left."
        return (
            f"{student(i)} points to {school(pointed_to(round.pointers, i))}, not to {school(s)}: "
            f"it is {pronouns(i).their} best school with a seat left."
        )

    def passes_through(self, nu: Assignment) -> State | None:
        """The order of cycles does not matter, so clear any that agree with `nu`."""
        mu = self.start.mu
        while agreeing := [c for c in self._cycles(mu) if all(nu[i] == s for i, s in c.moves)]:
            mu = transfer(mu, agreeing)
        return State(nu) if mu == nu else None

    def grounds(self, round: BaseRound, i: Student) -> str:
        return f"The cycle is {next(cycle for cycle in round.cycles if i in cycle.students)}."


class TransferRules(CycleRules):
    def misdirected(self, round: Round, i: Student, s: School | None) -> str:
        name, own, she = student(i), round.mu[i], pronouns(i)
        if s is None:
            return (
                f"{name} has a seat at {school(own)}, but you leave {she.them} unassigned. "
                "A student gives up a seat only for a better one."
            )
        if s not in round.wants[i]:
            return (
                f"{name} would not leave {school(own)} for {school(s)}, which {she.do('ranks')} "
                "lower."
            )
        if s not in round.available_schools:
            held = round.before.by_school[s]
            why = f"{students(held)} {agree(held, 'is', 'are')} there for good"
            full = f"it is full, and {why}" if held else "it has no seats"
            return f"{name} cannot move to {school(s)}, which is not available: {full}."
        if i not in round.waitlists[s]:
            seats = self.market.parts.seats[s]
            j = next(
                j for j in round.waitlists[s] if seats.is_constrained(level(self.lottery, s, j))
            )
            return (
                f"{name} is not on {school(s)}'s waitlist, since {student(j)} wants it too and is "
                f"ahead of {she.them} at a constrained level."
            )
        if s not in round.transfer_schools:
            held = round.before.by_school[s]
            return (
                f"{name} cannot point to {school(s)}, which is not a transfer school: it is full, "
                f"and no transfer school waitlists {joined(list(map(student, held[:6])), 'or')}."
            )
        return (
            f"{name} points to {school(pointed_to(round.pointers, i))}, not to {school(s)}: it is "
            f"the best transfer school that waitlists {she.them}."
        )

    def is_result(self, nu: Assignment) -> bool:
        if nu == self.result:
            return True
        # Every choice ends at a student optimal stable matching, which spares most searches.
        return bool(check(self.market, self.matching(nu))) and self._reaches(nu)

    def _reaches(self, nu: Assignment) -> bool:
        return Search(self.lottery).reaches(self.start.mu, nu)

    def passes_through(self, nu: Assignment) -> State | None:
        verdict = check(self.market, self.matching(nu))
        possible = verdict.pseudo_stable and not verdict
        return State(nu) if possible and self._reaches(nu) else None

    def against_result(self, nu: Assignment) -> tuple[list[str], Picture]:
        verdict = check(self.market, self.matching(nu))
        if verdict:
            differing = [i for i in nu if nu[i] != self.result[i]]
            return [
                "It is student optimal stable, but no choice of cycles leads STC to it.",
                f"Look again at {students(differing)}.",
            ], self.matching(nu)
        lacks = "student optimal" if verdict.stable else "stable"
        witness = verdict.witnesses["student_optimal" if verdict.stable else "stable"]
        return [f"It is not {lacks}.", str(witness)], self.matching(nu)
