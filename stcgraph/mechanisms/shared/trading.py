"""Rounds that end in cycles: their moves, their arrows, and their part in `why`."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Set
from dataclasses import dataclass
from typing import Any, TypeVar

from stcgraph.model.cycle import Cycle
from stcgraph.model.names import Assignment, School, Student
from stcgraph.runs.log import Event, Moves
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import Arrow, View
from stcgraph.runs.why import Inquiry, when
from stcgraph.words import cut, pronouns, school, student

R = TypeVar("R", bound=BaseRound, covariant=True)


@dataclass(frozen=True)
class Cycles(Moves):
    """The cycles carried out in one round."""

    cycles: tuple[Cycle, ...] = ()

    @property
    def size(self) -> int:
        return sum(len(cycle.students) for cycle in self.cycles)

    def apply(self, mu: Assignment) -> None:
        for cycle in self.cycles:
            mu.update(cycle.moves)

    def events(self, watched: Set[Student]) -> Iterator[Event]:
        for number, cycle in enumerate(self.cycles, 1):
            if not watched.isdisjoint(cycle.students):
                for (i, s), via in zip(cycle.moves, cycle.schools, strict=True):
                    if i in watched:
                        yield Event(i, "takes" if via == s else "trades", s, True, number, via)

    def to_json(self) -> Any:
        pairs = (zip(cycle.schools, cycle.students, strict=True) for cycle in self.cycles)
        return [[[str(s), str(i)] for s, i in cycle] for cycle in pairs]

    def __str__(self) -> str:
        first, rest = cut(self.cycles, 3)
        return "; ".join([*map(str, first), *[f"{rest:,} more cycles"] * (rest > 0)]) or "no cycle"


def move(
    i: Student,
    own: School | None,
    s: School | None,
    via: School | None,
    *,
    article: str = "an",
    verb: Callable[[str], str] = str,
) -> str:
    """What a student does who goes from `own` to `s` in a cycle where `via` points to her."""
    trades, leaves = f"{verb('trades')} {pronouns(i).their}", f"{verb('leaves')} {school(own)}"
    if via == own:
        return f"{trades} seat at {school(via)} for one at {school(s)}"
    empty = f"{article} empty seat at {school(via)}"
    if via == s:
        return f"{verb('takes')} {empty}" if own is None else f"{leaves} for {empty}"
    told = f"{trades} claim to {empty} for a seat at {school(s)}"
    return told if own is None else f"{leaves} and {told}"


class CycleView(View[R]):
    """The last three steps are the pointers, the cycles and the moves."""

    def pointers(self, i: Student) -> Iterator[Arrow]:
        graph, node = self.round.pointers, ("student", i)
        if not self.reached(self.steps - 2) or node not in graph:
            return
        for (_, s), edge in (*graph.succ[node].items(), *graph.pred[node].items()):
            if not self.has_moved:
                cycle = edge["cycle"] if self.reached(self.steps - 1) else None
                yield Arrow(i, s, edge["kind"], cycle)
            elif edge["kind"] == "wants" and edge["cycle"] is not None:
                yield Arrow(i, s, "wants", edge["cycle"])


class TradeInquiry(Inquiry):
    def told(self, event: Event) -> str:
        told = move(self.i, event.left, event.place, event.via, verb=self.they.verb)
        return f"{self.they.they} {told}"

    def how(self, s: School, by: Student, arrival: Event) -> str:
        if arrival.kind == "takes":
            return f"{student(by)} took an empty seat in {when(arrival)}."
        what = "seat" if arrival.via == arrival.left else "claim to an empty seat"
        what = f"{pronouns(by).their} {what}"
        return f"{student(by)} traded {what} at {school(arrival.via)} for it in {when(arrival)}."

    def tie(self, s: School, by: Student, arrival: Event | None) -> str:
        """The school's own lottery has no say in who trades her way into it."""
        return "trade" if arrival and arrival.kind == "trades" else "lottery"
