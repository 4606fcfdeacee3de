"""Reading a class list: a name on each line, or a table with a column or two of names."""

from __future__ import annotations

import re
from collections import Counter
from pathlib import Path

from stcgraph.io.decoding import open_bytes
from stcgraph.io.tables.headings import FAMILY_NAME, GIVEN_NAME, matches
from stcgraph.model.errors import MarketError, shown, some, warn
from stcgraph.teaching.marking.files import TABLES, read_grid, read_text

_NAME = r"(student s |student |full |your |display )?names?|students?|pupils?"
_OTHER = r"(student )?(id|number)|e ?mail( address)?|username"
_TITLE_ROWS = 10

Row = tuple[str, ...]


def read_roster(path: Path, encoding: str | None = None) -> list[str]:
    """The names, in the file's order."""
    rows = _rows(path, encoding)
    for k, row in enumerate(rows[:_TITLE_ROWS]):
        if columns := _name_columns(row):
            rows = [row for row in rows[k + 1 :] if row != rows[k]]
            break
    else:
        columns = list(range(max(map(len, rows), default=0)))
        if any(sum(map(bool, row)) > 1 for row in rows):
            warn(
                f"{path} has no column headed Name, so each whole row was taken for a name, as in "
                f"{shown(' '.join(filter(None, rows[-1])))}."
            )
    names = [" ".join(" ".join(row[c] for c in columns if c < len(row)).split()) for row in rows]
    if skipped := [row for row, name in zip(rows, names, strict=True) if not name]:
        warn(
            f"{path}: rows without a name were left out, such as {some(filter(None, skipped[0]))}."
        )
    if not (names := list(filter(None, names))):
        raise MarketError(f"{path} has no names. Give one on each line.")
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise MarketError(f"{path} has {some(twice)} more than once. Add a number to each.")
    return names


def _rows(path: Path, encoding: str | None) -> list[Row]:
    with open_bytes(path) as stream:
        if path.suffix.lower() in TABLES:
            rows = read_grid(stream, str(path), encoding).rows
        else:  # a comma here is part of a name
            lines = read_text(stream, path, encoding).splitlines()
            rows = [tuple(cell.strip() for cell in line.split("\t")) for line in lines]
    return [row for row in rows if any(row) and not re.match(r"#+ |// |sep=.$", row[0])]


def _name_columns(row: Row) -> list[int]:
    """If this is a row of headings, the columns that make up a name."""
    for patterns in (
        (GIVEN_NAME, FAMILY_NAME),
        (_NAME, FAMILY_NAME),
        (GIVEN_NAME, _NAME),
        (_NAME,),
        (FAMILY_NAME,),
        (GIVEN_NAME,),
        (_OTHER,),
    ):
        found = [[c for c, cell in enumerate(row) if matches(p, cell)] for p in patterns]
        if all(found):
            return [columns[0] for columns in found]
    return []
