"""Small markets of every kind, for searches."""

from __future__ import annotations

import random
from typing import Any

from stcgraph.model.market import Market


def small_market(seed: int, students: int, schools: int) -> Market:
    """A market of at most this size. Each special feature is in about a third of them."""
    draw = random.Random(seed).random  # the one method whose stream Python promises to keep

    def up_to(most: int) -> int:
        return 1 + int(most * draw() ** 0.4)  # mostly near the limit, where trades happen

    def shuffled(names: list[str], dropped: float) -> list[str]:
        return [name for name in sorted(names, key=lambda _: draw()) if draw() >= dropped]

    pupils = [f"i{k + 1}" for k in range(up_to(students))]
    places = [f"s{k + 1}" for k in range(up_to(schools))]
    short, ties, barred, by_level, roomy = (0.3 * (draw() < 0.35) for _ in range(5))
    share = max(1, len(pupils) // len(places))

    def school() -> dict[str, Any]:
        levels: list[list[str]] = []
        for i in shuffled(pupils, barred / 2):
            if levels and draw() < ties:
                levels[-1].append(i)
            else:
                levels.append([i])
        some_levels = [k + 1 for k in range(len(levels)) if draw() < 0.5]
        return {
            "capacity": share + (draw() < roomy),
            "priorities": levels,
            "constrained": some_levels if draw() < by_level else draw() < 0.5,
            "unlisted": "ineligible" if len(pupils) > sum(map(len, levels)) else "last",
        }

    lists = {i: shuffled(places, short) for i in pupils}
    return Market.from_dict({"students": lists, "schools": {s: school() for s in places}})
