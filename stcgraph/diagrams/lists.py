"""The preferences and priorities that stand beside the nodes, shortened where they are long."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence, Set
from itertools import groupby
from typing import NamedTuple

from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Name, School, Student
from stcgraph.render.typesetting import name_text, prose

SHORT = 8  # a list of this length is never shortened
_TOP = 3  # choices that a shortened list still begins with


class Level(NamedTuple):
    """One place in a list: `names` in lottery order, and how many more there are `hidden`.

    Without names it is a gap, which may stand for several levels.
    """

    names: tuple[Name, ...]
    hidden: int = 0
    unlisted: bool = False
    locked: bool = False


def written(levels: Sequence[Level]) -> str:
    """A list as text, for a picture that has no symbols.

    >>> written([Level(("a",)), Level((), 5), Level(("b", "c"), 2)])
    'a > +5 > (b = c = +2)'
    """

    def text(level: Level) -> str:
        parts = [*map(name_text, level.names), *[f"+{level.hidden:,}"] * (level.hidden > 0)]
        remarks = ["unlisted"] * level.unlisted + ["constrained"] * level.locked
        tie = " = ".join(parts)
        if remarks:
            return f"({', '.join(remarks)}: {tie})"
        return f"({tie})" if len(parts) > 1 else tie

    return prose(" > ".join(map(text, levels)))


def preferences(ranked: Sequence[School], kept: Set[School] | None) -> list[Level]:
    """Her list. With `kept`, a long one shows only its top and those schools."""
    if kept is None or len(ranked) <= SHORT:
        return [Level((s,)) for s in ranked]
    kept = {*kept, *ranked[:_TOP]}
    levels: list[Level] = []
    for is_kept, run in groupby(ranked, key=kept.__contains__):
        schools = list(run)
        if is_kept or len(schools) == 1:
            levels += [Level((s,)) for s in schools]
        else:
            levels.append(Level((), len(schools)))
    return levels


def priorities(
    lottery: Lottery, s: School, kept: Collection[Student] | None, *, locks: bool
) -> list[Level]:
    """The school's order. With `kept`, a long one shows only those students."""
    market = lottery.market
    seats = market.parts.seats[s]
    everyone = market.students if seats.unlisted_level else seats.levels
    if kept is None or len(everyone) <= SHORT:
        kept = everyone
    listed = sorted(seats.levels.values())  # a city's order is counted here, never built
    key = lottery.key(s)
    levels: list[Level] = []
    passed = 0
    for level, tier in groupby(sorted(filter(seats.is_eligible, kept), key=key), seats.level):
        assert level is not None
        names, unlisted = tuple(tier), level > seats.depth
        start = bisect_left(listed, level)
        end = len(everyone) if unlisted else bisect_right(listed, level)
        if start > passed:
            levels.append(Level((), start - passed))
        locked = locks and not isinstance(seats.constrained, bool) and seats.is_constrained(level)
        levels.append(Level(names, end - start - len(names), unlisted, locked))
        passed = end
    if len(everyone) > passed:
        levels.append(Level((), len(everyone) - passed))
    return levels
