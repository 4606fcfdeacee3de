"""Rules for a long table, which has a row for each pair of a student and a school."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from stcgraph.io.tables import headings
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.plan.plan import Plan
from stcgraph.io.tables.table import Table
from stcgraph.words import grouped

_MOST_TRIED = 6  # columns for each role


def counts_within(table: Table, owner: int, rank: int) -> bool:
    """Whether each owner's rows are numbered from 1, or each from 0, with no gap or repeat."""
    own = grouped((name, place) for name, place in table.across([owner, rank]) if place)
    start = 0 if "0" in table[rank].counts else 1
    return bool(own) and all(
        set(ranks) == set(map(str, range(start, start + len(ranks)))) for ranks in own.values()
    )


def find(
    plan: Plan, owners: Sequence[int], members: Sequence[int], ranks: Sequence[int]
) -> tuple[int, int, int | None] | None:
    """The owner, the member and the rank, by their cells. `ranks` are those that headings offer."""
    table = plan.table
    pairs = [
        (owner, member)
        for owner, member in product(owners[:_MOST_TRIED], members[:_MOST_TRIED])
        if owner != member and len(set(table.across([owner, member]))) > 0.9 * len(table.rows)
    ]
    counting = ranks or [
        c
        for c in plan.free()
        if "1" in table[c].counts and not headings.mentions(headings.A_RATING, table.headings[c])
    ]
    # Numbered schools may count from 1 as ranks do, so a heading or else the last column decides.
    counting = sorted(
        counting, key=lambda c: (not headings.mentions(headings.A_RANK, table.headings[c]), -c)
    )
    for rank, (owner, member) in product(counting[:_MOST_TRIED], pairs):
        if rank not in (owner, member) and counts_within(table, owner, rank):
            return owner, member, rank
    return (*pairs[0], None) if len(pairs) == 1 else None


def holding(plan: Plan, names: Names) -> list[int]:
    """The columns that hold these names or, where none are declared, could."""
    table = plan.table
    if names.is_declared:
        return [c for c in plan.free() if names.fill(table, c)]
    return [c for c in plan.free() if table[c].counts and not table[c].is_time]
