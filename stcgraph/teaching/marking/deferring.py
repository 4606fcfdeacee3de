"""Marking deferred acceptance, where proposals may be made together or one at a time.

A written round shows who is held, and not who was refused. So it is right if some proposals, in
some order, lead to it. A school that has refused a student would refuse her again, so nothing is
lost by letting a free student start from the top of her list.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile

from stcgraph.mechanisms.shared.proposing import Proposals
from stcgraph.model.names import Assignment, Pair, School, Student
from stcgraph.teaching.marking.rules import Picture, Rules, State, place
from stcgraph.words import agree, grouped, pronouns, school, student, students

Held = Mapping[School | None, list[Student]]


def _held(mu: Assignment) -> Held:
    return grouped((s, i) for i, s in mu.items())


class DeferredRules(Rules):
    keeps_seats = False

    def _refuses(self, held: Held, i: Student, s: School) -> bool:
        key = self.lottery.key(s)
        return sum(key(j) < key(i) for j in held.get(s, ())) >= self.market.capacities[s]

    def _refusals(self, state: State, held: Held, i: Student) -> list[School]:
        """The start of her list, as far as she would be refused."""

        def is_closed(s: School) -> bool:
            return (i, s) in state.excused or self._refuses(held, i, s)

        return list(takewhile(is_closed, self.market.parts.choices[i]))

    def _next_proposals(self, state: State) -> list[Pair]:
        """Each free student, with the first school that would not refuse her outright."""
        held, choices = _held(state.mu), self.market.parts.choices
        done = {i: len(self._refusals(state, held, i)) for i in held.get(None, ())}
        return [(i, choices[i][k]) for i, k in done.items() if k < len(choices[i])]

    def _propose(self, mu: Assignment, lists: Mapping[Student, Sequence[School]]) -> Assignment:
        """Where it ends if students who are free, or become so, go down these lists."""
        untried = {i: iter(lists.get(i, ())) for i in mu}
        held = {s: list(enrolled) for s, enrolled in _held(mu).items()}
        free = held.pop(None, [])
        while free:
            if (s := next(untried[i := free.pop()], None)) is not None:
                queue = sorted([*held.get(s, ()), i], key=self.lottery.key(s))
                held[s] = queue[: self.market.capacities[s]]
                free += queue[self.market.capacities[s] :]
        return dict.fromkeys(mu) | {i: s for s in held for i in held[s]}

    def _above(self, i: Student, s: School | None) -> Sequence[School]:
        choices = self.market.parts.choices[i]
        return choices[: choices.index(s)] if s in choices else ()

    def judge(self, state: State, nu: Assignment) -> tuple[list[str], State]:
        faults = self.illegal(nu) or self._faults(state, nu)
        if not faults:
            return [], state._replace(mu=nu)
        before, crossed = _held(state.mu), set(self._next_proposals(state))
        for i, own in state.mu.items():
            crossed.update((i, s) for s in self._refusals(state, before, i))
            crossed.update((i, s) for s in self._above(i, nu[i]))
            crossed.update([(i, own)] if own is not None else [])
        kept = frozenset((i, s) for i, s in crossed if nu[i] != s)
        return faults, State(nu, excused=state.excused | kept)

    def _faults(self, state: State, nu: Assignment) -> list[str]:
        mu, held = state.mu, _held(nu)
        if nu == mu:
            refused = any(self._refusals(state, held, i) for i in held.get(None, ()))
            idle = not refused and self._next_proposals(state)
            return [f"Nothing changes. {self.still_to_do(state)}"] if idle else []
        before = _held(mu)
        moves = (self._move(state, nu, before, held, i) for i in nu if nu[i] != mu[i])
        if faults := list(filter(None, moves)):
            return faults
        lists = {}
        for i, s in nu.items():
            tried = self._refusals(state, held, i) if s is None else self._above(i, s)
            lists[i] = [t for t in tried if (i, t) not in state.excused]
            lists[i] += [] if s is None else [s]
        reached = self._propose(mu, lists)
        return [
            f"No proposals lead here: {student(i)} stays at {school(reached[i])}, since whoever "
            f"takes {pronouns(i).their} place in your round is still held by a better choice."
            for i in nu
            if reached[i] not in (nu[i], None)
        ][:1]

    def _move(self, state: State, nu: Assignment, before: Held, held: Held, i: Student) -> str:
        """What is wrong with her move, if anything, given whom the schools hold after it."""
        own, s, she = state.mu[i], nu[i], pronouns(i)
        if own is not None and s in self._above(i, own):
            return (
                f"{student(i)} is held at {school(own)}, and cannot go back up {she.their} list to "
                f"{school(s)}."
            )
        if own is not None and not self._refuses(held, i, own):
            return f"{school(own)} would not let {student(i)} go: {self._room(held, i, own)}."
        for t in self._above(i, s):
            refused = (self._refuses(when, i, t) for when in (held, before))
            if (i, t) not in state.excused and not any(refused):
                return (
                    f"{student(i)} proposes to {school(t)} before {school(s)}, and it would not "
                    f"reject {she.them}: {self._room(held, i, t)}." + self._earlier(state, i, t)
                )
        return ""

    def _earlier(self, state: State, i: Student, s: School) -> str:
        """A wrong rejection looks like a proposal put off, until she moves on."""
        was_full = len(_held(state.mu).get(s, ())) == self.market.capacities[s]
        if state.mu[i] is not None or not was_full or self._refuses(_held(state.mu), i, s):
            return ""
        return f" If you had it reject {pronouns(i).them} in an earlier round, the slip is there."

    def _room(self, held: Held, i: Student, s: School) -> str:
        """Why a school would hold her."""
        if len(enrolled := held.get(s, [])) < self.market.capacities[s]:
            return "it has an empty seat"
        return f"{self.ahead(s, i, max(enrolled, key=self.lottery.key(s)))} there"

    def following(self, state: State) -> Iterator[State]:
        if made := self._next_proposals(state):
            yield state._replace(mu=self._propose(state.mu, {i: [s] for i, s in made}))

    def resumed(self, nu: Assignment, number: int) -> State:
        choices = self.market.parts.choices
        passed = {i: choices[i] if s is None else self._above(i, s) for i, s in nu.items()}
        return State(nu, excused=frozenset((i, s) for i in nu for s in passed[i]))

    def still_to_do(self, state: State) -> str:
        i, s = self._next_proposals(state)[0]
        return (
            f"{student(i)} has no seat, and {school(s)} would hold {pronouns(i).them}: "
            f"{self._room(_held(state.mu), i, s)}.{self._earlier(state, i, s)}"
        )

    def picture(self, state: State, number: int, nu: Assignment | None) -> Picture:
        mu, held, made = state.mu, _held(state.mu), self._next_proposals(state)
        if not made:
            return self.matching(mu)
        right = next(self.following(state)).mu
        seated = [(i, s) for i, s in mu.items() if s is not None]
        rejected = [(i, s) for i, s in (*made, *seated) if right[i] != s]
        earlier = [(i, s) for i in mu for s in self._refusals(state, held, i)]
        # The empty round at the end keeps the caption from calling this one the last.
        moves = [*[Proposals((), earlier)] * (number - 1), Proposals(made, rejected), Proposals()]
        return self.round_of(number, mu, moves, None)

    def against_result(self, nu: Assignment) -> tuple[list[str], Picture]:
        held, faults = _held(nu), []
        for i, own in nu.items():
            better = self.market.parts.choices[i] if own is None else self._above(i, own)
            faults += [
                f"{student(i)} is {place(own)} but prefers {school(s)}, which would not reject "
                f"{pronouns(i).them}: {self._room(held, i, s)}."
                for s in better
                if not self._refuses(held, i, s)
            ][:1]
        if not faults:
            losers = [i for i in nu if nu[i] != self.result[i]]
            faults = [
                "It is stable, but students who propose get the stable matching that is best for "
                f"them, once the lottery has broken any ties. {students(losers)} "
                f"{agree(losers, 'does', 'do')} better there."
            ]
        return faults, self.matching(nu)
