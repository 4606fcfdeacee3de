"""Random markets of a given shape, and a way to tell which are the same up to renaming."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from stcgraph.model.lottery import digest
from stcgraph.model.market import Market
from stcgraph.model.names import Student


class Shape(NamedTuple):
    """If `mixed`, some schools are constrained and some are not. If `shared`, all rank alike."""

    students: int
    seats: Sequence[int]
    ties: bool
    levels: bool
    mixed: bool
    shared: bool


def candidates(shape: Shape, seed: int) -> Iterator[Market]:
    """Markets without end, in which everyone ranks everyone."""
    draw = random.Random(digest(f"{seed}:problems")).random  # a stream that Python keeps the same
    pupils = [f"i{k + 1}" for k in range(shape.students)]
    places = [f"s{k + 1}" for k in range(len(shape.seats))]

    def shuffled(names: list[str]) -> list[str]:
        return sorted(names, key=lambda _: draw())

    def ranking() -> list[list[str]]:
        levels: list[list[str]] = []
        for i in shuffled(pupils):
            if shape.ties and levels and draw() < 0.35:
                levels[-1].append(i)
            else:
                levels.append([i])
        return levels

    while True:
        shared = ranking()
        priorities = {s: shared if shape.shared else ranking() for s in places}
        constrained: dict[str, Any] = dict.fromkeys(places, True)
        if shape.mixed:
            order, free = shuffled(places), 1 + int(draw() * (len(places) - 1))
            constrained |= dict.fromkeys(order[:free], False)
            if shape.levels:  # as with siblings: the best levels are protected, and no others
                depth = len(priorities[s := order[int(draw() * len(order))]])
                constrained[s] = list(range(1, 2 + int(draw() * max(depth - 2, 0))))
        lottery = {i: k for k, i in enumerate(shuffled(pupils), 1)}
        yield Market(
            {i: shuffled(places) for i in pupils},
            priorities,
            dict(zip(places, shape.seats, strict=True)),
            constrained,
            lottery=lottery if shape.ties else None,
        )


def canonical(market: Market) -> str:
    """What two such markets share just when they differ only in their names or their lotteries.

    One student's list puts the schools in an order, and each student is then known by her own
    list and her levels. The least of these descriptions does not depend on any name.
    """

    def as_seen_by(anchor: Student) -> str:
        order = market.preferences[anchor]
        places = [(market.capacities[s], market.constrained[s]) for s in order]
        pupils = ([(market.rank(i, s), market.level(s, i)) for s in order] for i in market.students)
        return repr((places, sorted(pupils)))

    return min(map(as_seen_by, market.students))
