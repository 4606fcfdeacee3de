"""Cycles, moves and overridden priorities, which STC and TTC tell alike."""

from __future__ import annotations

from collections.abc import Iterable, Set
from functools import cached_property
from typing import NamedTuple

import networkx as nx

from stcgraph.model.cycle import Cycle
from stcgraph.model.matching import assignment_of
from stcgraph.model.names import School, Student, in_order, told_apart
from stcgraph.narration.states import level, move
from stcgraph.runs.rounds import BaseRound
from stcgraph.words import (
    NAMES_SHOWN,
    agree,
    count,
    each,
    grouped,
    joined,
    school,
    student,
    students,
)

_RIVALS_TOLD = 3


class Override(NamedTuple):
    """After the round `student` still prefers `school`, which took `by`, of a worse level."""

    student: Student
    school: School
    by: Student


def path(cycle: Cycle, most: int = NAMES_SHOWN) -> str:
    """The cycle with arrows. A long one loses its middle."""
    if len(cycle.students) <= most:
        return str(cycle)
    names = told_apart(*cycle.nodes)
    return " → ".join([*names[:4], "…", names[-1], names[0]]) + f" ({len(names) // 2:,} students)"


class Trades:
    """The cycles of a round. `closed` holds the schools whose seats are all final after it."""

    def __init__(self, round: BaseRound, closed: Set[School], *, tentative: bool) -> None:
        self.round, self.closed, self.tentative = round, closed, tentative
        self.before, self.after = assignment_of(round.before), assignment_of(round.after)

    def _may_get(self, i: Student, *, above: School | None) -> bool:
        """Whether a school that she ranks above this one is still open."""
        choices = self.round.market.parts.choices[i]
        return any(s not in self.closed for s in choices[: choices.index(above)])

    def is_for_now(self, i: Student) -> bool:
        return self.tentative and self._may_get(i, above=self.after[i])

    def heading(self, number: int, most: int = NAMES_SHOWN) -> str:
        cycles = self.round.cycles
        label = "Cycle" if len(cycles) == 1 else f"Cycle {number}:"
        return f"{label} {path(cycles[number - 1], most)}."

    def headings(self) -> list[str]:
        return each(range(1, len(self.round.cycles) + 1), self.heading, "cycles")

    def moves(self) -> list[str]:
        """A sentence for each student who moves."""
        moves = [one for cycle in self.round.cycles for one in self._with_sources(cycle)]
        return each(moves, lambda one: self._move(*one), "students")

    @staticmethod
    def _with_sources(cycle: Cycle) -> Iterable[tuple[Student, School, School]]:
        """Each student, the school that she moves to, and the one that points to her."""
        return ((i, s, via) for (i, s), via in zip(cycle.moves, cycle.schools, strict=True))

    def _move(self, i: Student, s: School, via: School) -> str:
        room = self.round.market.capacities[via] - len(self.round.before.by_school[via])
        told = move(self.before[i], s, via, "the" if room == 1 else "an")
        return f"{student(i)} {told}, {'for now' if self.is_for_now(i) else 'for good'}."

    def summary(self, number: int) -> str:
        """One cycle and what it does, for a caption."""
        cycle = self.round.cycles[number - 1]
        movers = cycle.students
        if len(movers) == 1:
            told = self._move(movers[0], cycle.schools[0], cycle.schools[0])
        elif len(movers) == 2 and tuple(self.before[i] for i in movers) == cycle.schools:
            told = f"{students(movers)} swap schools."
        elif len(movers) <= 3:
            told = joined([f"{student(i)} gets {school(s)}" for i, s in cycle.moves]) + "."
        else:
            told = "Each student moves to the school she points to."
        return f"{self.heading(number, 4)} {told}"

    def caption(self, notes: list[str], most: int) -> list[str]:
        """The cycles, then overridden priorities and the notes as far as there is room."""
        cycles, overrides = self.round.cycles, self.overrides
        if len(overrides) == 1:
            overridden = [self._override(overrides[0], brief=True)]
        elif overrides:
            whose = students(dict.fromkeys(found.student for found in overrides), 2)
            overridden = [f"{self._act(overrides)} {len(overrides):,} priorities, held by {whose}."]
        else:
            overridden = []
        room = max(1, most - len(overridden))
        told = len(cycles) if len(cycles) <= room else room - 1
        lines = [self.summary(number) for number in range(1, told + 1)]
        if rest := cycles[told:]:
            moved = count(sum(len(cycle.students) for cycle in rest), "student")
            lines.append(f"{len(rest):,} {'more ' * bool(told)}cycles move {moved}.")
        return [*lines, *overridden, *notes]

    @cached_property
    def overrides(self) -> list[Override]:
        market, lottery = self.round.market, self.round.lottery
        found = []
        arrivals = grouped((s, i) for cycle in self.round.cycles for i, s in cycle.moves)
        for s, newcomers in arrivals.items():
            last = max(newcomers, key=lottery.key(s))
            worst = level(lottery, s, last)
            for i in lottery.listed(s):  # the unlisted are ahead of nobody
                if level(lottery, s, i) >= worst:
                    break
                choices, own = market.parts.choices[i], self.after[i]
                if s in choices and (own is None or choices.index(s) < choices.index(own)):
                    found.append(Override(i, s, last))
        return found

    def overridden(self) -> list[str]:
        return each(self.overrides, self._override, "priorities", NAMES_SHOWN)

    def _is_lasting(self, override: Override) -> bool:
        """Whether she can get neither that school nor a better one any more."""
        i, s, _ = override
        return s in self.closed and not self._may_get(i, above=s)

    def _act(self, overrides: list[Override]) -> str:
        """Which cycle does it, for how long, and with `check`'s word for it."""
        cycles, lottery = self.round.cycles, self.round.lottery
        takers = {found.by for found in overrides}
        numbers = [k for k, cycle in enumerate(cycles, 1) if not takers.isdisjoint(cycle.students)]
        subject = "this round" if len(numbers) > 1 else f"cycle {numbers[0]}"
        subject = "this" if len(cycles) == 1 else subject
        if not all(map(self._is_lasting, overrides)):
            subject = f"for now {subject}"
        verbs = {
            "violates"
            if lottery.market.parts.seats[s].is_constrained(level(lottery, s, i))
            else "overrides"
            for i, s, _ in overrides
        }
        return f"{subject.capitalize()} {' or '.join(sorted(verbs))}"

    def _override(self, override: Override, *, brief: bool = False) -> str:
        i, s, by = override
        lottery, seats = self.round.lottery, self.round.market.parts.seats[s]
        own = level(lottery, s, i)
        kind = "constrained" if seats.is_constrained(own) else "unconstrained"
        where = "which is" if isinstance(seats.constrained, bool) else f"where level {own} is"
        told = f"{self._act([override])} {student(i)}'s priority at {school(s)}, {where} {kind}"
        if brief:
            return f"{told}."
        return f"{told}: she has level {own} and {student(by)} has level {level(lottery, s, by)}."


def passed_over(round: BaseRound) -> list[str]:
    """Some cycles of the graph that are not implemented, and why not."""
    graph = round._graph
    part = {
        node: k for k, nodes in enumerate(nx.strongly_connected_components(graph)) for node in nodes
    }
    number = {i: k for k, cycle in enumerate(round.cycles, 1) for i in cycle.students}
    rivals: dict[Cycle, None] = {}
    for source, target, edge in graph.edges(data=True):
        if edge["cycle"] is None and source[0] == "school" and part[source] == part[target]:
            rivals[Cycle.from_nodes(nx.shortest_path(graph, target, source))] = None
            if len(rivals) > _RIVALS_TOLD:
                break

    def tell(rival: Cycle) -> str:
        shared = [i for i in rival.students if i in number]
        if not shared:
            return f"{path(rival)} is a cycle too, but the cycle rule did not choose it."
        first = number[shared[0]]
        shared = in_order(i for i in shared if number[i] == first)
        which = "the chosen cycle" if len(round.cycles) == 1 else f"cycle {first}"
        return (
            f"{path(rival)} is a cycle too, but it is passed over: "
            f"{students(shared, 3)} {agree(shared, 'is', 'are')} already in {which}."
        )

    told = list(map(tell, rivals))
    return told if len(told) <= _RIVALS_TOLD else [*told[:-1], "Other cycles are passed over too."]
