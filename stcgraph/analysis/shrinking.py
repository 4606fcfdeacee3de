"""Making a market smaller for as long as it stays a counterexample."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import product
from typing import TypeVar

from stcgraph.model.market import Market, from_parts
from stcgraph.model.names import Name, ReadOnlyDict, School, Student
from stcgraph.model.school import Seats

T = TypeVar("T")
_FEW = 12  # students and schools together, up to which pairs of them are tried


def shrink(market: Market, fails: Callable[[Market], bool], *, renumber: bool) -> Market:
    """A market that still fails, and would not with any one student, school or choice removed."""
    steps = [_fewer_students, _fewer_schools, _fewer_choices, _fewer_pairs, _fewer_seats]
    steps += [_renumbered] * renumber
    while True:
        before = market
        for step in steps:
            while (smaller := next(filter(fails, step(market)), None)) is not None:
                market = smaller
        if market is before:
            return market


def _chunks(items: Sequence[T]) -> Iterator[set[T]]:
    """Halves, then quarters, and so on down to single items: a large market shrinks quickly."""
    size = len(items)
    while size:
        size = (size + 1) // 2
        yield from (set(items[k : k + size]) for k in range(0, len(items), size))
        size *= size > 1


def _fewer_students(market: Market) -> Iterator[Market]:
    return (_without(market, students=gone) for gone in _chunks(market.students))


def _fewer_schools(market: Market) -> Iterator[Market]:
    return (_without(market, schools=gone) for gone in _chunks(market.schools))


def _fewer_choices(market: Market) -> Iterator[Market]:
    choices = [(i, s) for i, ranked in market.preferences.items() for s in reversed(ranked)]
    for gone in _chunks(choices):
        lists = market.preferences.items()
        yield market.replace(
            preferences={i: [s for s in ranked if (i, s) not in gone] for i, ranked in lists}
        )


def _fewer_pairs(market: Market) -> Iterator[Market]:
    """A student and the seat that she takes often go only together."""
    if len(market.students) + len(market.schools) <= _FEW:
        for i, s in product(market.students, market.schools):
            smaller = _without(market, students={i})
            yield _without(smaller, schools={s})
            if market.capacities[s] > 1 and s not in market.seat_groups:
                yield smaller.replace(capacities={**market.capacities, s: market.capacities[s] - 1})


def _fewer_seats(market: Market) -> Iterator[Market]:
    for s, seats in market.capacities.items():
        if s not in market.seat_groups:
            for fewer in sorted({1, seats // 2, seats - 1}):
                if 0 < fewer < seats:
                    yield market.replace(capacities={**market.capacities, s: fewer})


def _renumbered(market: Market) -> Iterator[Market]:
    """Names without gaps. A drawn lottery goes by name, so this too must be put to the claim."""
    students: dict[Name, Name] = {i: f"i{k}" for k, i in enumerate(market.students, 1)}
    schools: dict[Name, Name] = {s: f"s{k}" for k, s in enumerate(market.schools, 1)}
    if any(old != new for names in (students, schools) for old, new in names.items()):
        yield _rebuilt(market, students, schools)


def _without(
    market: Market, *, students: Set[Student] = frozenset(), schools: Set[School] = frozenset()
) -> Market:
    return _rebuilt(
        market,
        {i: i for i in market.students if i not in students},
        {s: s for s in market.schools if s not in schools},
    )


def _rebuilt(
    market: Market, students: Mapping[Student, Student], schools: Mapping[School, School]
) -> Market:
    """The market of just these students and schools, each given by its old and new name."""
    parts = market.parts.renamed(students, schools)
    groups = ReadOnlyDict((s, _closed_up(own)) for s, own in parts.groups.items())
    return from_parts(replace(parts, seats=_closed_up(parts.seats), groups=groups))


def _closed_up(named: Mapping[T, Seats]) -> ReadOnlyDict[T, Seats]:
    """Emptied levels go, and each remaining level keeps its constraint."""

    def closed_up(seats: Seats) -> Seats:
        new = {k: n for n, k in enumerate(sorted({*seats.levels.values(), seats.depth + 1}), 1)}
        constrained = seats.constrained
        if not isinstance(constrained, bool):
            constrained = tuple(new[k] for k in constrained if k in new) or False
        levels = ReadOnlyDict((i, new[k]) for i, k in seats.levels.items())
        return replace(seats, levels=levels, depth=len(new) - 1, constrained=constrained)

    return ReadOnlyDict((name, closed_up(seats)) for name, seats in named.items())
