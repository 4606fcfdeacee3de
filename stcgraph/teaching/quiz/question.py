"""What all questions share: each asks, of some nodes, whom on the other side they go with."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import ClassVar, Generic, TypeVar

from stcgraph.diagrams.excerpt import Excerpt
from stcgraph.model.names import Name, Node, School, Student
from stcgraph.runs.round import BaseRound
from stcgraph.runs.story import story_of
from stcgraph.words import pronouns, school, student

R = TypeVar("R", bound=BaseRound, covariant=True)


def pair(node: Node, other: Name) -> tuple[Student, School]:
    return (node[1], other) if node[0] == "student" else (other, node[1])


class Question(ABC, Generic[R]):
    """The question that one `step` of a round answers, about those who are `drawn`.

    `kind` says how it is answered: "list" picks entries of lists, "arrow" draws arrows, "cross"
    crosses them out, "seat" gives each student one school at most, and "cycle" follows arrows.
    """

    kind: ClassVar[str]
    sides: tuple[str, ...]  # whose nodes are asked about
    prompt: str

    def __init__(self, round: R, drawn: Excerpt, step: int) -> None:
        self.round, self.drawn, self.step = round, drawn, step
        self.story = story_of(round)
        self.is_partial = bool(drawn.note)

    @abstractmethod
    def right(self, node: Node) -> Iterable[Name]:
        """The answer for this node, also those who are not drawn."""

    @abstractmethod
    def objection(self, node: Node, other: Name) -> str:
        """Why `other` is not among them."""

    def reason(self, node: Node) -> str:
        """Why the answer is what it is."""
        return self.story.reason(node)

    def can_be_told(self, node: Node) -> bool:
        """Whether the drawn part of a large market is enough to work out the answer."""
        return set(self.right(node)) <= set(self.across(node))

    def options(self, node: Node) -> Iterable[Name]:
        return self.across(node)

    def start(self, node: Node) -> Iterable[Name]:
        """What is filled in already."""
        return ()

    def given(self, node: Node) -> str:
        """What has to be said of those who are not drawn."""
        return ""

    @property
    def picture(self) -> int:
        """The step that is shown while the question is open. Step 0 is blank."""
        return self.step - 1

    def told(self) -> list[str]:
        """The narration that follows the answer."""
        return self.story.sentences()[self.step - 1]

    def across(self, node: Node) -> tuple[Name, ...]:
        return self.drawn.schools if node[0] == "student" else self.drawn.students

    def asked(self) -> list[Node]:
        names = {"student": self.drawn.students, "school": self.drawn.schools}
        nodes: list[Node] = [(side, name) for side in self.sides for name in names[side]]
        return list(filter(self.can_be_told, nodes)) if self.is_partial else nodes

    def unwanted(self, i: Student, s: School) -> str:
        """Why she would not or may not move to the school, if that is so."""
        ranked, own = self.round.market.preferences[i], self.round.mu[i]
        if own == s:
            return f"{student(i)} already has a seat at {school(s)}."
        if barred := self.unacceptable(i, s):
            return barred
        if own in ranked[: ranked.index(s)]:
            has = pronouns(i).do("has")
            return f"{student(i)} prefers {school(own)}, where {has} a seat, to {school(s)}."
        return ""

    def unacceptable(self, i: Student, s: School) -> str:
        if s not in self.round.market.preferences[i]:
            return f"{student(i)} did not list {school(s)}."
        return self.ineligible(i, s)

    def ineligible(self, i: Student, s: School) -> str:
        eligible = self.round.market.parts.seats[s].is_eligible(i)
        return "" if eligible else f"{student(i)} is not eligible for {school(s)}."

    def prefers(self, i: Student, better: School, s: School) -> str:
        """The start of a sentence. Her seat groups at one school are in the school's order."""
        owner = self.round.market.parts.owner
        if owner(better) == owner(s):
            return f"{student(i)} tries {school(better)} before {school(s)}"
        return f"{student(i)} prefers {school(better)} to {school(s)}"
