"""A round that is known by who ends it elsewhere: its moves, picture and sentences."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from typing import Any, ClassVar

import networkx as nx

from stcgraph.model.market import Market
from stcgraph.model.names import Assignment, Node, School, Student
from stcgraph.runs.log import Event, Moves
from stcgraph.runs.round import BaseRound, Graph
from stcgraph.runs.sentences import choice
from stcgraph.runs.story import Story
from stcgraph.runs.view import FOCUS, Arrow, Focus, View
from stcgraph.runs.why import Inquiry, when
from stcgraph.words import agree, count, each, grouped, pronouns, school, schools, student, students

_NOTE_IN_A_CAPTION = 300  # characters
_RESULT = (("Result", "Who is where in the end."),)
_STEPS = (
    ("Before", "Who holds a seat as the round begins, and who points where."),
    ("Moves", "Who ends the round somewhere else."),
)


@dataclass(frozen=True)
class Changes(Moves):
    """Each student whose seat changes, with her old one and her new, and what the user adds."""

    seats: Mapping[Student, tuple[School | None, School | None]] = field(default_factory=dict)
    pointers: tuple[tuple[Node, Node], ...] = ()
    note: str = ""

    @classmethod
    def between(cls, mu: Assignment, nu: Assignment) -> Changes:
        return cls({i: (mu[i], s) for i, s in nu.items() if s != mu[i]})

    @property
    def size(self) -> int:
        return len(self.seats)

    def apply(self, mu: Assignment) -> None:
        mu.update((i, new) for i, (_, new) in self.seats.items())

    def events(self, watched: Set[Student]) -> Iterator[Event]:
        for i, (old, new) in self.seats.items():
            if i in watched:
                yield Event(i, "loses", old, False) if new is None else Event(i, "gets", new, True)

    def to_json(self) -> Any:
        seats = {str(i): None if s is None else str(s) for i, (_, s) in self.seats.items()}
        pointers = [[[side, str(name)] for side, name in edge] for edge in self.pointers]
        extras = {"pointers": pointers, "note": self.note}
        return {"seats": seats, **{key: value for key, value in extras.items() if value}}

    def __str__(self) -> str:
        return count(self.size, "move")


class TracedRound(BaseRound):
    """A round with a `note`. Its `graph` has the pointers given, each of the kind "points"."""

    no_moves = Changes()
    moves: Changes

    @property
    def note(self) -> str:
        return self.moves.note

    def build_graph(self) -> Graph:
        graph: Graph = nx.DiGraph()
        graph.add_edges_from(self.moves.pointers, kind="points", cycle=None)
        return graph


class TracedView(View[TracedRound]):
    reasons_answer = True
    question: ClassVar[int | None] = 2
    meanings: ClassVar = {
        "proposes": "student gets this seat",
        "enrols": "school points",
        "holds": "held as the round begins",
        "cross": "seat left or lost",
    }

    def pointers(self, i: Student) -> Iterator[Arrow]:
        round, node = self.round, ("student", i)
        old, new = round.mu[i], (round.nu if self.reached(2) else round.mu)[i]
        if new is not None and new != old:
            yield Arrow(i, new, "proposes")
        if node in round.pointers:
            targets = (s for _, s in round.pointers.succ[node] if not s == new != old)
            yield from (Arrow(i, s, "wants") for s in targets)
            yield from (Arrow(i, s, "enrols") for _, s in round.pointers.pred[node])
        if old is not None:
            yield Arrow(i, old, "holds", rejected=new != old)

    def neighbours(self, s: School) -> list[Student]:
        moving = [i for i, seats in self.round.moves.seats.items() if s in seats]
        return list(
            dict.fromkeys([*moving, *super().neighbours(s), *self.round.before.by_school[s]])
        )

    def focus(self) -> Focus | None:
        """Those who move, school by school so that few arrows cross."""
        moves = self.round.moves
        gains = grouped((old if new is None else new, i) for i, (old, new) in moves.seats.items())
        pupils = [i for movers in gains.values() for i in movers[: max(4, FOCUS // len(gains))]]
        pointing = (name for edge in moves.pointers for side, name in edge if side == "student")
        pupils = (pupils or list(dict.fromkeys(pointing)))[:FOCUS]
        if not pupils:
            return None
        places = dict.fromkeys(arrow.school for i in pupils for arrow in self.pointers(i))
        why = f"from those who {'move' if gains else 'have pointers'} in this round"
        return Focus(pupils, list(places)[: 2 * FOCUS], why)


def change(
    market: Market,
    i: Student,
    old: School | None,
    new: School | None,
    verb: Callable[[str], str] = str,
) -> str:
    if old is None:
        return f"{verb('gets')} a seat at {school(new)}"
    if new is None:
        return f"{verb('loses')} {pronouns(i).their} seat at {school(old)}"
    if market.parts.owner(old) == market.parts.owner(new):  # the groups may be our guess
        return f"{verb('stays')} at {school(market.parts.owner(old))}, now counted in {school(new)}"
    return f"{verb('moves')} from {school(old)} to {school(new)}"


class TracedStory(Story[TracedRound]):
    """It tells what happened, and leaves the reasons to the user's note."""

    def __init__(self, round: TracedRound) -> None:
        super().__init__(round)
        self.titles = _RESULT if round.is_final else _STEPS

    def steps(self) -> list[list[str]]:
        round = self.round
        seated = [i for i, s in round.mu.items() if s is not None]
        held = (
            f"{students(seated) or 'Nobody'} {agree(seated or [0], 'holds a seat', 'hold seats')}."
        )
        pointing = [node for node, targets in round.pointers.succ.items() if targets]
        moves = each(round.moves.seats, self._move, "students") or ["Nobody moves."]
        notes = list(filter(None, map(str.strip, round.note.splitlines())))
        return [[held, *each(pointing, self._points, "who point")], [*notes, *moves]]

    def caption(self, most: int) -> list[str]:
        seats, note = self.round.moves.seats, " ".join(self.round.note.split())
        if len(note) > _NOTE_IN_A_CAPTION:
            note = f"{note[:_NOTE_IN_A_CAPTION]}…"
        notes = [note] if note else []
        if len(notes) + len(seats) <= most:
            return [*notes, *(list(map(self._move, seats)) or ["Nobody moves."])]
        told = []
        for one, several, kind in (
            ("gets a seat", "get seats", (True, False)),
            ("has another seat", "have other seats", (False, False)),
            ("loses a seat", "lose their seats", (False, True)),
        ):
            if who := [i for i, (old, new) in seats.items() if (old is None, new is None) == kind]:
                told.append(f"{students(who, 3)} {agree(who, one, several)}.")
        return [*notes, *told]

    def _points(self, node: Node) -> str:
        targets = [name for _, name in self.round.pointers.succ[node]]
        if node[0] == "student":
            return f"{student(node[1])} points to {schools(targets)}."
        return f"{school(node[1])} points to {students(targets)}."

    def _move(self, i: Student) -> str:
        old, new = self.round.moves.seats[i]
        told = f"{student(i)} {change(self.round.market, i, old, new)}"
        if new is None:
            return f"{told}."
        barred = not self.round.market.parts.seats[new].is_eligible(i)
        but = f" {pronouns(i).do('is').capitalize()} not eligible for it." * barred
        return f"{told}, {choice(self.round, i, new)}.{but}"

    def _with_pointers(self, node: Node, told: str) -> str:
        return f"{self._points(node)} {told}" if self.round.pointers.succ.get(node) else told

    def why_student(self, i: Student) -> str:
        told = self._move(i) if i in self.round.moves.seats else super().why_student(i)
        return self._with_pointers(("student", i), told)

    def why_school(self, s: School) -> str:
        return self._with_pointers(("school", s), f"After this round, {super().why_school(s)}")

    def account(self, i: Student) -> list[str]:
        return [self.why_student(i)]


class TracedInquiry(Inquiry):
    def told(self, event: Event) -> str:
        new = event.place if event.arrives else None
        return f"{self.they.they} {change(self.market, self.i, event.left, new, self.they.verb)}"

    def how(self, s: School, by: Student, arrival: Event) -> str:
        return f"{student(by)} got the seat in {when(arrival)}."

    def tie(self, s: School, by: Student, arrival: Event | None) -> str:
        """We cannot know whether the mechanism looked at the lottery."""
        return "equal priority"
