"""What happened to a few students, from one pass over a run's log. No round is rebuilt."""

from __future__ import annotations

from collections.abc import Set
from typing import NamedTuple

from stcgraph.engine.da import Proposals
from stcgraph.engine.trace import Trace
from stcgraph.model.names import School, Student


class Event(NamedTuple):
    """A move, a proposal or a rejection. `place` is a school or a seat group.

    In a trade, `via` is the school that pointed to her. `cycle` counts from 1.
    """

    kind: str  # "takes", "trades", "proposal" or "rejection"
    place: School
    round: int
    cycle: int | None = None
    via: School | None = None
    left: School | None = None


def histories(trace: Trace, watched: Set[Student]) -> dict[Student, list[Event]]:
    """The events of each watched student, in order."""
    events: dict[Student, list[Event]] = {i: [] for i in watched}
    for round, step in enumerate(trace.steps, 1):
        if isinstance(step, Proposals):
            for kind, pairs in (("proposal", step.made), ("rejection", step.rejected)):
                for i, s in pairs:
                    if i in watched:
                        events[i].append(Event(kind, s, round))
            continue
        for number, cycle in enumerate(step, 1):
            if watched.isdisjoint(cycle.students):
                continue
            for (i, s), via in zip(cycle.moves, cycle.schools, strict=True):
                if i in watched:
                    left = events[i][-1].place if events[i] else trace.start[i]
                    kind = "takes" if via == s else "trades"
                    events[i].append(Event(kind, s, round, number, via, left))
    return events
