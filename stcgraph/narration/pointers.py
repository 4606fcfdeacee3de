"""Why one student or school points where it does."""

from __future__ import annotations

from stcgraph.model.names import Node
from stcgraph.narration.rounds import story
from stcgraph.runs.rounds import BaseRound


def reason(round: BaseRound, node: Node) -> str:
    """Why this node points where it does in the round, or nowhere. It gives away no cycle.

    >>> import stcgraph as sg
    >>> reason(sg.stc(sg.example("example-8")).rounds[0], ("student", "i2"))
    'i2 points to s1, her first choice.'
    """
    kind, name = node
    if kind == "student":
        return story(round).why_student(round.market.parts.student(name))
    return story(round).why_school(round.market.parts.school(name))
