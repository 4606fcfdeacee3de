"""The lists in a table's rows, and the entries of a matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from stcgraph.io import limits
from stcgraph.io.cells import folded, is_padding
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.packed import Packing
from stcgraph.io.tables.plan.plan import Plan
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown, some

Entries = list[str | list[str]]  # an inner list is a tie


def read_lists(plan: Plan, names: Names) -> Iterator[Sequence[str | list[str]]]:
    """Each row's list, without padding or repeats. Only a list in one cell can have ties."""
    table, columns = plan.table, plan.roles["choices"]
    if plan.packing:
        yield from _unpacked(table, columns[0], plan.packing, names)
        return
    if not names.is_declared:
        cells = chain.from_iterable(table[c].cells for c in columns)
        names.admit(cell for cell in cells if cell not in plan.padding)
    known = names.known.get
    for r, row in enumerate(table.across(columns)):
        while row and not row[-1]:
            row = row[:-1]
        entries = list(map(known, row))
        different = set(entries)
        if len(different) == len(row) and None not in different:  # clean, as nearly every row is
            yield entries  # type: ignore[misc]
        else:
            yield _mended(plan, r, columns, names)


def _mended(plan: Plan, r: int, columns: Sequence[int], names: Names) -> list[str]:
    table, gap = plan.table, None
    found: dict[str, None] = {}
    for c in columns:
        if names.is_blank(table.rows[r][c]) or table.rows[r][c] in plan.padding:
            gap = c if gap is None else gap
            continue
        if gap is not None:
            message = "Where a list has an empty cell in it, the later entries were moved up."
            table.reading.notice(message, table.place(r, gap))
            gap = None
        name = names.find(table, r, c)
        if name in found and is_padding(name):
            message = f"may be the {names.kind} of that name or no entry. Leave unused cells empty."
            table.fault(r, c, f"{shown(name)} {message}")
        elif name in found:
            note_repeat(table, r, c, name)
        elif name is not None:
            found[name] = None
    return list(found)


def _unpacked(table: Table, c: int, packing: Packing, names: Names) -> Iterator[Entries]:
    size = sum(cell.count(packing.separator) for cell in table[c].cells)
    limits.require(table.where, size, limits.ENTRIES, "entries")
    lists = list(map(packing.tiers, table[c].cells))
    names.admit(name for tiers in lists for tier in tiers for name in tier)
    for r, tiers in enumerate(lists):
        entries: Entries = []
        seen: set[str] = set()
        for tier in tiers:
            tied = []
            for name in (names.find(table, r, c, one) for one in tier if not names.is_blank(one)):
                if name in seen:
                    note_repeat(table, r, c, name)
                elif name is not None:
                    seen.add(name)
                    tied.append(name)
            entries += [tied] if len(tied) > 1 else tied
        yield entries


def levels(entries: Sequence[str | list[str]]) -> Iterator[tuple[str, int]]:
    """Each name with its place in the list, from 1."""
    for level, entry in enumerate(entries, 1):
        for name in [entry] if isinstance(entry, str) else entry:
            yield name, level


def note_repeat(table: Table, r: int, c: int, name: str) -> None:
    table.reading.notice(
        "A choice that is repeated in a list keeps its first place.",
        f"{shown(name)} in {table.place(r, c)}",
    )


def school_columns(plan: Plan, schools: Names) -> dict[str, int]:
    """Each school's column in a matrix."""
    table = plan.table
    schools.admit(plan.schools.values())
    columns: dict[str, int] = {}
    for c, heading in plan.schools.items():
        advice = f" To leave the column aside: {plan.option('ignore', [c])}."
        school = schools.find(table, None, c, heading, advice)
        if school is not None and columns.setdefault(school, c) != c:
            both = f"columns {columns[school] + 1} and {c + 1}"
            table.fault(None, c, f"school {shown(school)} heads both {both}.")
    if absent := [s for s in schools.known if s not in columns]:
        table.reading.notice(f"{table.where} has no column for {some(absent)}: read as all blank.")
    return columns


def rating(plan: Plan, r: int, c: int) -> float | None:
    """The number in a cell, or the rank of its word on the user's scale."""
    table = plan.table
    if plan.words:
        if (word := folded(cell := table.rows[r][c])) in plan.words:
            return plan.words[word]
        if any(plan.words.values()) and not is_padding(cell):
            message = (
                "is not on the scale. Add it to scale (--scale) or unacceptable (--unacceptable)."
            )
            table.fault(r, c, f"{shown(cell)} {message}")
            return None
    return table.number(r, c)


def entries(plan: Plan, r: int, columns: dict[str, int]) -> Iterator[tuple[str, float]]:
    """The schools that have a number in this row of a matrix."""
    row, value = plan.table.rows[r], partial(rating, plan) if plan.words else plan.table.number
    for school, c in columns.items():
        if row[c] and (number := value(r, c)) is not None:
            yield school, number
