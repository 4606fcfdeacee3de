"""Wide tables, in which each row holds a list, one entry to a column."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain

from stcgraph.io.cells import is_padding
from stcgraph.io.tables.headings import position
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown, some

NAME_THEM = 'Name the columns of the list, best first, with columns (--column "choices=A..C").'


def numbered(table: Table, vocabularies: Sequence[str]) -> dict[int, list[int]]:
    """From each place in the list to the columns headed so, as by "Choice 2" or "2nd choice"."""
    for words in vocabularies:
        places: dict[int, list[int]] = {}
        # "Choice 1" outranks "Why choice 1?", which counts only where it stands alone.
        for within in (True, False):
            found: dict[int, list[int]] = {}
            for c in table.free():
                if (place := position(table.headings[c], words, within=within)) is not None:
                    found.setdefault(place, []).append(c)
            places |= found
        if places:
            return places
    return {}


def bare_numbers(table: Table) -> dict[int, list[int]]:
    """The same for headings that are just 1, 2, 3."""
    places: dict[int, list[int]] = {}
    for c in table.free():
        if table.headings[c].isdecimal() and len(table.headings[c]) < 7:
            places.setdefault(int(table.headings[c]), []).append(c)
    return places


def in_sequence(table: Table, places: dict[int, list[int]]) -> list[int]:
    """The columns in the order of their numbers, of which none may be missing or doubled."""
    for place, (first, *others) in places.items():
        if place == 1:  # pandas reads repeated headings as Choice, Choice.1, Choice.2
            others += [c for c in table.free() if f"{table.headings[c]}.1" == table.headings[first]]
        if others:
            raise table.reading.fatal(
                f"{table.where}: {some(table.headings[c] for c in [first, *others])} could each "
                f"be number {place} in the list. {NAME_THEM}"
            )
    if gap := next((n for n in range(1, max(places, default=0)) if n not in places), None):
        raise table.reading.fatal(
            f"{table.where}: the numbered columns skip number {gap}. {NAME_THEM}"
        )
    return [places[place][0] for place in sorted(places)]


def read_lists(table: Table, columns: Sequence[int], names: Names) -> Iterator[list[str]]:
    """Each row's list, without padding or repeats."""
    table.used.update(columns)
    names.admit(chain.from_iterable(map(table.cells, columns)))
    known = names.known.get
    for r, row in enumerate(table.rows):
        cells = [row[c] for c in columns]
        while cells and not cells[-1]:
            cells.pop()
        entries = set(map(known, cells))
        if len(entries) == len(cells) and None not in entries:  # clean, as nearly every row is
            yield [names.known[cell] for cell in cells]
        else:
            yield _mended(table, r, columns, names)


def _mended(table: Table, r: int, columns: Sequence[int], names: Names) -> list[str]:
    found: dict[str, None] = {}
    gap = None
    for c in columns:
        if names.is_blank(table.rows[r][c]):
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


def note_repeat(table: Table, r: int, c: int, name: str) -> None:
    table.reading.notice(
        "A choice that is repeated in a list keeps its first place.",
        f"{shown(name)} in {table.place(r, c)}",
    )
