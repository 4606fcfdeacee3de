"""Marking Boston and serial dictatorship, whose rounds leave no choice.

A round in which nobody gets a seat may be written down or left out.
"""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from stcgraph.model.names import Assignment, School, Student
from stcgraph.runs.round import BaseRound
from stcgraph.teaching.marking.rules import Picture, Rules, State, place, taken_back
from stcgraph.words import ordinal, pronouns, school, student


class ScheduledRules(Rules):
    @property
    @abstractmethod
    def turns(self) -> int:
        """The most rounds that there can be."""

    @abstractmethod
    def play(self, state: State) -> Assignment:
        """The matching after the next round."""

    @abstractmethod
    def misplaced(self, state: State, right: Assignment, nu: Assignment, i: Student) -> str:
        """Why a student who had no seat is not where `nu` has her after the next round."""

    def _ahead(self, state: State) -> Iterator[tuple[State, Assignment]]:
        """The rounds up to the first that seats anybody: the state before each, and its result."""
        for turn in range(state.turn, self.turns):
            before = State(state.mu, turn)
            yield before, (right := self.play(before))
            if right != state.mu:
                return

    def _meant(self, state: State, nu: Assignment) -> tuple[State, Assignment]:
        """The one of those rounds that is most like what was written."""
        rounds = list(self._ahead(state)) or [(state, state.mu)]
        return min(rounds, key=lambda round: sum(round[1][i] != nu[i] for i in nu))

    def judge(self, state: State, nu: Assignment) -> tuple[list[str], State]:
        before, right = self._meant(state, nu)
        faults = [
            taken_back(i, own, nu[i])
            if (own := state.mu[i]) is not None
            else self.unacceptable(i, nu[i]) or self.misplaced(before, right, nu, i)
            for i in nu
            if nu[i] != right[i]
        ]
        return faults, State(nu, self.turn_after(before, nu) if faults else before.turn + 1)

    def turn_after(self, before: State, nu: Assignment) -> int:
        """How many rounds have been played after a slip. It may have been to merge several."""
        state: State | None = before
        while state and state.mu != nu:
            state = next(self.following(state), None)
        return max(state.turn if state else 0, before.turn + 1)

    def following(self, state: State) -> Iterator[State]:
        for before, right in self._ahead(state):
            if right != state.mu:
                yield State(right, before.turn + 1)

    def still_to_do(self, state: State) -> str:
        nu = next(self.following(state)).mu
        i = next(i for i in nu if nu[i] != state.mu[i])
        return f"{student(i)} has no seat, and still gets one at {school(nu[i])}."

    def picture(self, state: State, number: int, nu: Assignment | None) -> Picture:
        turn = self._meant(state, nu or next(self.following(state)).mu)[0].turn
        round: BaseRound = self.run.rounds.item(min(turn, len(self.run.rounds)))
        return round

    def free_seats(self, mu: Assignment) -> Counter[Any]:
        return Counter[Any](self.market.capacities) - Counter(mu.values())


class BostonRules(ScheduledRules):
    @cached_property
    def _lists(self) -> dict[Student, list[School]]:
        """The seat groups of a school are one choice."""
        parts = self.market.parts
        return {i: list(dict.fromkeys(map(parts.owner, own))) for i, own in parts.choices.items()}

    @property
    def turns(self) -> int:
        return max(map(len, self._lists.values()), default=0)

    def _applies_to(self, state: State, i: Student) -> School | None:
        ranked = self._lists[i]
        return ranked[state.turn] if state.turn < len(ranked) else None

    def play(self, state: State) -> Assignment:
        parts, nu, free = self.market.parts, dict(state.mu), self.free_seats(state.mu)
        for s, places in parts.places.items():
            pool = [i for i in nu if self._applies_to(state, i) == s]
            for group in places:
                queue = [i for i in pool if nu[i] is None and parts.seats[group].is_eligible(i)]
                queue.sort(key=self.lottery.key(group))
                nu.update(dict.fromkeys(queue[: free[group]], group))
        return nu

    def misplaced(self, state: State, right: Assignment, nu: Assignment, i: Student) -> str:
        s, target, she = nu[i], self._applies_to(state, i), pronouns(i)
        if target is None:
            return f"{student(i)} has no school left to apply to, so cannot be {place(s)}."
        applies = f"{student(i)} applies to {school(target)}"
        if s is not None and self.market.parts.owner(s) != target:
            full = not any(self.free_seats(state.mu)[t] for t in self.market.parts.places[target])
            return (
                f"In this round {applies}{', even though it is full,' * full} and not to "
                f"{school(s)}: each round takes one step down {she.their} list."
            )
        if s is None or right[i] is not None:
            return f"{applies} and is admitted, but you have {she.them} {place(s)}."
        if admitted := [j for j in right if right[j] == s and state.mu[j] is None]:
            last = max(admitted, key=self.lottery.key(s))
            return f"{applies} and is rejected: {self.ahead(s, last, i)}, and takes the last seat."
        why = "it is full, and admissions are final, whatever the priorities"
        return f"{applies} and is rejected: {why}."

    def grounds(self, round: Any, i: Student) -> str:
        return (
            f"{pronouns(i).do('applies').capitalize()} there in that round, and it has a seat "
            f"left for {pronouns(i).them}."
        )


class DictatorshipRules(ScheduledRules):
    @cached_property
    def _line(self) -> list[Student]:
        return [round.student for round in self.run.rounds]

    @property
    def turns(self) -> int:
        return len(self._line)

    def _meant(self, state: State, nu: Assignment) -> tuple[State, Assignment]:
        """The turn of the student who is moved, if only empty turns come before it."""
        for before, right in self._ahead(state):
            if nu[i := self._line[before.turn]] != state.mu[i]:
                return before, right
        return super()._meant(state, nu)

    def play(self, state: State) -> Assignment:
        i, free = self._line[state.turn], self.free_seats(state.mu)
        if state.mu[i] is not None:  # after a slip
            return state.mu
        return state.mu | {i: next((s for s in self.market.parts.choices[i] if free[s]), None)}

    def misplaced(self, state: State, right: Assignment, nu: Assignment, i: Student) -> str:
        s, turn, she = nu[i], self._line.index(i), pronouns(i)
        if s is not None and not self.free_seats(state.mu)[s]:
            return f"{student(i)} cannot take {school(s)}, which has no seat left."
        if turn != state.turn:
            return f"It is not {student(i)}'s turn: {she.do('is')} {ordinal(turn + 1)} in line."
        return (
            f"It is {student(i)}'s turn, and {she.their} best school with a seat left is "
            f"{school(right[i])}, but you have {she.them} {place(s)}."
        )

    def grounds(self, round: Any, i: Student) -> str:
        return (
            f"{pronouns(i).do('is').capitalize()} {ordinal(round.number)} in line, and it is "
            f"{pronouns(i).their} best school with a seat left."
        )
