"""Students partly agree on which schools are good, and schools may agree on students."""

from __future__ import annotations

from typing import Any

import numpy as np

from stcgraph.analysis.generators import parts
from stcgraph.analysis.generators.draws import Draws
from stcgraph.analysis.generators.parts import Document, Size


def market(
    draws: Draws,
    size: Size,
    *,
    correlation: float = 0.5,
    priority_correlation: float = 0.0,
    levels: int | None = None,
) -> Document:
    """Synthetic: tastes mix a common school quality with each student's own."""
    lists = parts.submit_lists(draws, size, correlation)
    capacities = parts.spread(size.seats, size.schools)
    schools = []
    for s, applicants in enumerate(parts.students_of(lists, size.schools)):
        scores = parts.assess(draws, s, applicants, priority_correlation)
        ranking = parts.best_first(applicants, scores)
        priorities: list[Any]
        if levels is None or levels >= len(ranking):
            priorities = size.named(ranking)
        else:
            priorities = [size.named(tier) for tier in np.array_split(ranking, levels)]
        schools.append(
            {
                "capacity": capacities[s],
                "priorities": priorities,
                "constrained": s < parts.nearest(size.schools / 2),
                "unlisted": "last",
            }
        )
    return parts.document(size, lists, parts.numbered("s", size.schools), schools)
