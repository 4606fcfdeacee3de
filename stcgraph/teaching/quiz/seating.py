"""Questions on who ends a round where, which suit any mechanism."""

from __future__ import annotations

from collections.abc import Iterable

from stcgraph.mechanisms.dictatorship import TurnRound
from stcgraph.model.names import Name, Node
from stcgraph.runs.round import BaseRound
from stcgraph.teaching.quiz.question import Question, R
from stcgraph.words import school, student


class _Seating(Question[R]):
    kind, sides = "seat", ("student",)

    def right(self, node: Node) -> Iterable[Name]:
        return [] if (s := self.round.nu[node[1]]) is None else [s]

    def start(self, node: Node) -> Iterable[Name]:
        return [] if (s := self.round.mu[node[1]]) is None else [s]


class Seats(_Seating[BaseRound]):
    """We do not know the rule, so an objection can only say what happens."""

    prompt = "Draw the matching that this round leaves."
    picture = 0  # a user's own pointers might be the answer

    def objection(self, node: Node, other: Name) -> str:
        return f"{student(node[1])} does not end this round at {school(other)}."

    def reason(self, node: Node) -> str:
        return " ".join(self.story.account(node[1]))


class Choice(_Seating[TurnRound]):
    prompt = "Which seat is taken in this turn, if any?"

    def asked(self) -> list[Node]:
        return [("student", self.round.student)]

    def objection(self, node: Node, other: Name) -> str:
        round = self.round
        if unacceptable := self.unacceptable(node[1], other):
            return unacceptable
        if len(round.before.by_school[other]) == round.market.capacities[other]:
            return f"{school(other)} has no seat left."
        return f"{self.prefers(node[1], self.story.target(node[1]), other)}, and both have room."
