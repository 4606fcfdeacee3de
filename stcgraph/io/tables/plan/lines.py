"""Rules for single lines of a grid: remarks, cells parted by spaces, and lists cut at commas."""

from __future__ import annotations

import re

from stcgraph.io import limits
from stcgraph.io.cells import Unreadable, is_padding, tidy
from stcgraph.io.tables import headings
from stcgraph.io.tables.column import is_number
from stcgraph.io.tables.grid.grid import Grid, Row, filled
from stcgraph.io.tables.packed import Packing
from stcgraph.io.tables.plan.plan import Clues

_STARTS = ("#", "//", "---", ":--")
_RULE = re.compile(":?-{3,}:?")  # under the headings of a Markdown table
_AS_SAVED = {"school", "capacity", "constrained", "unlisted"}


def remarks(grid: Grid, kind: str, clues: Clues) -> set[int]:
    """The rows that are comments. A student may be called #1, so a # is not enough."""
    rows = grid.rows
    if rows[0][0].startswith("```") and rows[-1][0] == "```":  # pasted from Markdown
        return {0, len(rows) - 1}
    marked = [r for r, row in enumerate(rows) if (row[0] or row[1]).startswith(_STARTS)]
    if not marked or is_as_saved(clues):
        return set()
    with_data = [r for r in marked if filled(rows[r]) > 1]
    if len(with_data) >= len(rows) - 1 > 1:
        return set()  # then everyone is called so
    are_tags = any(" " not in rows[r][0] for r in with_data)
    other = clues.grids.get({"students": "priorities", "schools": "students"}.get(kind, ""))
    names = {cell for row in (other.rows if other else ()) for cell in row if filled(row) > 1}
    names.update(clues.students.known, clues.schools.known)
    return {r for r in marked if rows[r][0] not in names and _is_remark(rows[r], are_tags)}


def _is_remark(row: Row, hashes_are_names: bool) -> bool:
    first = row[0]
    if filled(row) > 1 and all(_RULE.fullmatch(cell) for cell in row if cell):
        return True
    if not first.startswith(("#", "//")) or type(first) is Unreadable or is_padding(first):
        return False
    if re.match(r"#\d|# \d+$", first) or (first == "#" and filled(row) > 1):
        return False
    if re.match("# |##|//|#$", first):
        return True
    return not hashes_are_names and (filled(row) == 1 or " " in first)


def is_as_saved(clues: Clues) -> bool:
    """Whether `Market.save` wrote these tables, so that every row is data, however it looks."""
    schools = clues.grids.get("schools")
    return bool(schools and schools.rows and _AS_SAVED.issubset(schools.rows[0]))


def split_at_spaces(grid: Grid, kind: str, clues: Clues) -> Grid:
    """A grid of one column with its lines cut up, unless they are the names of schools."""
    lines = [row[0] for row in grid.rows]
    limits.require(grid.where, sum(line.count(" ") for line in lines), limits.ENTRIES, "entries")
    if kind == "schools":
        listed = clues.mentions("students")
        if any(" " in line and line in listed for line in lines):
            return grid
        if not all(any(map(is_number, line.split()[1:])) for line in lines[1:] or lines):
            return grid
        packing = Packing(" ", listed)
    else:
        packing = Packing(" ", [*clues.schools.known, *clues.students.known])
    aligned = [re.split(" {2,}", line) for line in lines if not line.startswith("# ")]
    by_gaps = len({len(cells) for cells in aligned}) == 1 and len(aligned[0]) > 2

    def cut(line: str) -> Row:
        if line.startswith(("# ", "// ")):
            return (line,)
        return tuple(map(tidy, re.split(" {2,}", line)) if by_gaps else packing.names(line))

    rows = list(map(cut, lines))
    if _lacks_corner(rows):
        rows[0] = ("", *rows[0])
    return grid.refilled(zip(grid.labels, rows, strict=True))


def _lacks_corner(rows: list[Row]) -> bool:
    """Spaces cannot show that the heading above the names is blank."""
    if len(rows) < 2 or not rows[0] or any(len(row) != len(rows[0]) + 1 for row in rows[1:]):
        return False
    top, below = rows[:2]
    differs = any(is_number(top[k]) != is_number(below[k]) for k in (0, -1))
    return not headings.is_role(top[0]) and (differs or bool(headings.series(dict(enumerate(top)))))


def rejoin_brackets(grid: Grid) -> Grid:
    """Unquoted, the list in Ana,[A,B] has been cut into cells."""
    spans = [_bracket_span(row) for row in grid.rows[:50]]
    if 2 * sum(map(bool, spans)) < len(spans) or None in spans[1:]:
        return grid

    def joined(row: Row) -> Row:
        span = _bracket_span(row)
        return (*row[: span[0]], ",".join(row[slice(*span)]), *row[span[1] :]) if span else row

    return grid.refilled(zip(grid.labels, map(joined, grid.rows), strict=True))


def _bracket_span(row: Row) -> tuple[int, ...] | None:
    """Where a list in brackets starts and stops: () if in one cell, None if there is none."""
    start = next((c for c, cell in enumerate(row) if cell.startswith("[")), None)
    stop = next((c for c, cell in enumerate(row) if cell.endswith("]")), None)
    if start is None or stop is None or stop < start:
        return None
    return () if start == stop else (start, stop + 1)
