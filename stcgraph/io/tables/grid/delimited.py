"""Reading CSV and its kin, whichever separator they use."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import TextIO

from stcgraph.io import limits
from stcgraph.io.cells import Tidied
from stcgraph.io.tables.grid.grid import Grid, Row
from stcgraph.io.tables.headings import is_known
from stcgraph.model.errors import MarketError, shown

_DELIMITERS = ",;\t|"
_REMARK = re.compile(r"(#+|//) ")
_ROWS_SAMPLED = 200


def delimited_grid(text: TextIO, where: str) -> Grid:
    sample = text.read(limits.CELL_CHARACTERS)
    declared = re.match(r'\ufeff?"?sep=([^\w"\r\n])"?[,;\t]*[\r\n]', sample)  # Excel's hint
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda d: _fit(sample, d))
    if not declared and not _parts_cells(sample, delimiter):
        return _lines(text, where)
    try:
        return _parse(text, where, delimiter, strict=True)
    except MarketError as error:
        if "missing or astray" not in str(error):
            raise
        # Space after a closing quote does no harm, unless a quote has swallowed a line.
        grid = _parse(text, where, delimiter, strict=False)
        if any("\n" in cell for row in grid.rows for cell in row) or "end of" in str(error):
            raise
        return grid


def _sampled(sample: str, delimiter: str) -> list[list[str]]:
    lines = io.StringIO(sample, newline="")
    return list(
        islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), _ROWS_SAMPLED)
    )


def _fit(sample: str, delimiter: str) -> tuple[int, bool, int, int]:
    """How well a delimiter explains a file: known headings, then rows of one width.

    csv.Sniffer is misled by titles and by decimal commas.
    """
    rows = [row for row in _sampled(sample, delimiter) if len(row) > 1]
    if not rows:
        return 0, False, 0, 0
    known = max(sum(map(is_known, row[:20])) for row in rows[:30])
    count, width = max((n, width) for width, n in Counter(map(len, rows)).items())
    # In "Ana;[A,B,C]" the commas are more, but they cut the brackets in two.
    whole = all(cell.count("[") == cell.count("]") for row in rows for cell in row)
    return known, whole and 2 * len(rows) > min(sample.count("\n"), _ROWS_SAMPLED), count, width


def _parts_cells(sample: str, delimiter: str) -> bool:
    """Whether the delimiter stands anywhere but in remarks."""
    rows = _sampled(sample, delimiter)
    remarks = [row for row in rows if row and _REMARK.match(row[0])]
    others = [row for row in rows if row and not _REMARK.match(row[0])]
    return any(len(row) > 1 for row in others or remarks)


def _lines(text: TextIO, where: str) -> Grid:
    """One cell to a line. Whether spaces part them is for the plan to say."""
    text.seek(0)
    grid, tidied = Grid(where), Tidied({"\x1a": ""})
    for number, line in enumerate((line.strip().lstrip("\ufeff") for line in text), 1):
        quoted = re.fullmatch(r'"((?:[^"]|"")*)"', line)
        grid.add(number, (tidied[quoted[1].replace('""', '"') if quoted else line],))
    return grid


def _parse(text: TextIO, where: str, delimiter: str, *, strict: bool) -> Grid:
    text.seek(0)
    grid = Grid(where, point_is_decimal=delimiter == ",")
    tidied = Tidied({"\x1a": ""}).__getitem__  # DOS ends a file with Ctrl-Z
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=strict)
    rows: list[Row] = []
    try:
        rows.extend(tuple(map(tidied, row)) for row in reader)
    except csv.Error as error:
        raise MarketError(
            f"{where}, row {len(rows) + 1}: {error}. Is a quotation mark missing or astray?"
        ) from None
    if rows and re.fullmatch("sep=.?", "".join(rows[0])):
        rows[0] = ()
    grid.fill(rows)
    if reader.line_num > len(rows):
        _check_line_breaks(grid, delimiter)
    return grid


def _check_line_breaks(grid: Grid, delimiter: str) -> None:
    """Two stray quotes make valid CSV in which the rows between them are part of one cell."""
    seen = {(c, cell) for row in grid.rows for c, cell in enumerate(row) if c and cell}
    for label, row in zip(grid.labels, grid.rows, strict=True):
        for c, cell in enumerate(row):
            for line in cell.split("\n")[1:]:
                parts = line.split(delimiter)  # not stripped: prose has a space after a comma
                doubt = (
                    f"{grid.where}, row {label}, column {c + 1}: the cell holds the line "
                    f"{shown(line)}, which reads like a row. Is a quotation mark astray?"
                )
                familiar = not seen.isdisjoint(enumerate(parts))
                if familiar and len(parts) > c:
                    raise MarketError(f"{doubt} If not, take out the line break.")
                if (familiar or len(parts) >= max(len(row), 2)) and not grid.doubts:
                    grid.doubts.append(doubt)
