"""What each mechanism must be able to say about one of its rounds."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic, TypeVar, cast

import networkx as nx

from stcgraph.display.markup import Text
from stcgraph.model.names import Node, School, Student
from stcgraph.runs.round import BaseRound
from stcgraph.runs.sentences import choice, result, short_result
from stcgraph.words import count, each, school, student, students

R = TypeVar("R", bound=BaseRound, covariant=True)


class Story(ABC, Generic[R]):
    """The sentences of a round.

    `titles` holds the name and the rule of each step, and `ending` says why a run ends.
    """

    titles: tuple[tuple[str, str], ...]
    ending = ""
    final_pointers = False  # whether the final state goes through the steps of a round too

    def __init__(self, round: R) -> None:
        self.round = round

    @abstractmethod
    def steps(self) -> list[list[str]]:
        """The sentences of each step in `titles`. No step is left without one."""

    def final_steps(self) -> list[list[str]]:
        """The same for the final state."""
        return [[self.ending], result(self.round)][-len(self.titles) :]

    @abstractmethod
    def caption(self, most: int) -> list[str]:
        """The round's main facts, most important first. `brief` keeps the first `most`."""

    def why_student(self, i: Student) -> str:
        """Why she points where she does in this round, or nowhere."""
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

    def account(self, i: Student) -> list[str]:
        """Why the round leaves her where it does."""
        linked = nx.all_neighbors(self.round.pointers, ("student", i)) if self.points(i) else ()
        return [self.why_student(i), *map(self.reason, dict.fromkeys(linked))]

    # For mechanisms to use, and for callers

    def points(self, i: Student) -> bool:
        return ("student", i) in self.round.pointers

    def target(self, i: Student) -> School:
        """The one school to which she points."""
        return next(iter(self.round.pointers.succ["student", i]))[1]

    def pointers(self) -> list[str]:
        """Why each student and school in the graph points where it does."""
        market, graph = self.round.market, self.round.pointers
        pupils = [i for i in market.students if graph.succ.get(("student", i))]
        places = [s for s in market.schools if graph.succ.get(("school", s))]
        told = each(pupils, self.why_student, "students") + each(places, self.why_school, "schools")
        return told or ["Nobody points."]

    def reason(self, node: Node) -> str:
        """A node's reason. In the final state it is just where things stand."""
        side, name = node
        if self.round.is_final and not self.final_pointers:
            return (Story.why_student if side == "student" else Story.why_school)(self, name)
        return (self.why_student if side == "student" else self.why_school)(name)

    def sentences(self) -> list[list[str]]:
        return self.final_steps() if self.round.is_final else self.steps()

    def brief(self, most: int = 4) -> list[str]:
        """At most `most` short lines to stand under the round's figure."""
        if self.round.is_final:
            return list(filter(None, [self.ending, *short_result(self.round)]))[:most]
        return self.caption(most)[:most]

    def text(self) -> Text:
        """The whole round, step by step."""
        lines = [self.round.title]
        for k, ((title, _), told) in enumerate(zip(self.titles, self.sentences(), strict=True), 1):
            if len(self.titles) > 1:
                lines.append(f"{k}. {title}")
            lines += [f"   {sentence}" for sentence in told]
        return Text("\n".join(lines))


def story_of(round: BaseRound) -> Story[BaseRound]:
    return cast(Story[BaseRound], round.log.mechanism.story(round))
