"""What each mechanism must be able to say about one of its rounds."""

from __future__ import annotations

from typing import ClassVar, Generic, TypeVar

from stcgraph.model.names import School, Student
from stcgraph.narration.states import choice, result, short_result
from stcgraph.runs.rounds import BaseRound
from stcgraph.words import count, each, school, student, students

R = TypeVar("R", bound=BaseRound, covariant=True)


class Story(Generic[R]):
    """The sentences of a round. On its own it tells a bare matching, which has no pointers."""

    titles: ClassVar[tuple[tuple[str, str], ...]] = (
        ("Result", "This mechanism is shown by its matching alone."),
    )

    def __init__(self, round: R) -> None:
        self.round = round

    def steps(self) -> list[list[str]]:
        """The sentences of each step in `titles`."""
        return [result(self.round)]

    def caption(self, most: int) -> list[str]:
        """The main facts, most important first. The caller keeps the first `most`."""
        return short_result(self.round)

    def why_student(self, i: Student) -> str:
        if (s := self.round.after[i]) is None:
            return f"{student(i)} is unassigned."
        return f"{student(i)} is at {school(s)}, {choice(self.round, i, s)}."

    def why_school(self, s: School) -> str:
        enrolled, capacity = self.round.after.by_school[s], self.round.market.capacities[s]
        if not capacity:
            return f"{school(s)} has no seats."
        left = capacity - len(enrolled)
        room = f"has {count(left, 'empty seat')}" if left else "is full"
        return f"{school(s)} enrols {students(enrolled) or 'nobody'} and {room}."

    def target(self, i: Student) -> School:
        """The one school to which she points."""
        return next(iter(self.round._graph.succ["student", i]))[1]

    def pointers(self) -> list[str]:
        """Why each student and school in the graph points where it does."""
        market, graph = self.round.market, self.round._graph
        pupils = [i for i in market.students if graph.succ.get(("student", i))]
        places = [s for s in market.schools if graph.succ.get(("school", s))]
        told = each(pupils, self.why_student, "students") + each(places, self.why_school, "schools")
        return told or ["Nobody points."]
