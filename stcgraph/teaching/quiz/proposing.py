"""Questions on rounds of proposals: who proposes to whom, and who is rejected."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from stcgraph.diagrams.excerpt import Excerpt
from stcgraph.mechanisms.boston import BostonRound
from stcgraph.mechanisms.shared.proposing import ProposalRound
from stcgraph.model.names import Name, Node, Pair, School, Student
from stcgraph.runs.view import view_of
from stcgraph.teaching.quiz.question import Question, pair
from stcgraph.words import count, school, student, students


class _OnProposals(Question[ProposalRound]):
    def partners(self, node: Node, pairs: Iterable[Pair]) -> list[Name]:
        own = node[0] == "school"
        return [pair[not own] for pair in pairs if pair[own] == node[1]]

    @cached_property
    def held(self) -> list[Pair]:
        return [(i, s) for i, s in self.round.mu.items() if s is not None]

    def takers(self, node: Node) -> list[Name]:
        """Those who fill a school's seats once this step is done."""
        if self.kind == "arrow":
            return self.partners(node, [*self.held, *self.round.moves.made])
        return list(self.round.after.by_school[node[1]])

    def room(self, node: Node) -> int:
        """The seats that those who are not drawn leave at a school."""
        hidden = set(self.takers(node)).difference(self.drawn.students)
        return self.round.market.capacities[node[1]] - len(hidden)

    def can_be_told(self, node: Node) -> bool:
        return self.room(node) > 0 if node[0] == "school" else super().can_be_told(node)

    def given(self, node: Node) -> str:
        if node[0] == "student" or self.room(node) == self.round.market.capacities[node[1]]:
            return ""
        return f"Those not drawn leave {count(self.room(node), 'seat')} at {school(node[1])}."


class Proposals(_OnProposals):
    kind = "arrow"

    def __init__(self, round: ProposalRound, drawn: Excerpt) -> None:
        super().__init__(round, drawn, 1)
        self.sides = (round.proposing.removesuffix("s"),)
        made = view_of(round).counted.lower() if round.proposing == "students" else "offers"
        self.prompt = f"Draw this round's {made}."
        self._blank = view_of(round, 0)

    def right(self, node: Node) -> Iterable[Name]:
        return self.partners(node, self.round.proposals)

    def objection(self, node: Node, other: Name) -> str:
        i, s = pair(node, other)
        tried = self._blank.entry(i, s) == "rejected"
        if node[0] == "school":
            return self._no_offer(i, s, tried)
        if not self.right(node):
            return ""  # her reason says why she makes none
        if tried:
            return f"{school(s)} has already rejected {student(i)}."
        best = self.story.target(i)
        return self.unacceptable(i, s) or f"{self.prefers(i, best, s)}, and has tried neither."

    def _no_offer(self, i: Student, s: School, tried: bool) -> str:
        if tried:
            return f"{student(i)} has already rejected {school(s)}."
        if self.round.mu[i] == s:
            return f"{student(i)} already holds the offer of {school(s)}."
        if unacceptable := self.unacceptable(i, s):
            return unacceptable
        return f"{school(s)} has no seat left to offer when it comes to {student(i)} in its order."


class Rejections(_OnProposals):
    kind, prompt = "cross", "Cross out what is rejected, if anything."

    def __init__(self, round: ProposalRound, drawn: Excerpt) -> None:
        super().__init__(round, drawn, 2)
        self.sides = ("school" if round.proposing == "students" else "student",)

    def options(self, node: Node) -> Iterable[Name]:
        linked = set(self.partners(node, [*self.held, *self.round.moves.made]))
        return [name for name in self.across(node) if name in linked]

    def right(self, node: Node) -> Iterable[Name]:
        return self.partners(node, self.round.rejections)

    def objection(self, node: Node, other: Name) -> str:
        i, s = pair(node, other)
        if node[0] == "student":
            return f"{student(i)} keeps the offer of {school(s)}, having no better one."
        if isinstance(self.round, BostonRound) and self.round.mu[i] == s:
            return f"{school(s)} admitted {student(i)} in an earlier round, for good."
        return f"{school(s)} still has a seat when it comes to {student(i)} in its order."

    def reason(self, node: Node) -> str:
        if node[0] == "student" or not self.given(node):
            return super().reason(node)
        kept = [i for i in self.drawn.students if self.round.nu[i] == node[1]]
        return f"{self.given(node)} Of those drawn, it keeps {students(kept, len(kept))}."

    def can_be_told(self, node: Node) -> bool:
        if node[0] == "student":
            return self.round.nu[node[1]] in self.drawn.schools
        return super().can_be_told(node) and bool(self.options(node))
