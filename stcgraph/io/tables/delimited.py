"""Reading CSV and its kin, whichever separator they use."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from itertools import islice
from typing import BinaryIO, TextIO

from stcgraph.io import limits
from stcgraph.io.cells import Tidied
from stcgraph.io.decoding import as_text
from stcgraph.io.tables.grid import Grid
from stcgraph.io.tables.headings import is_known
from stcgraph.model.errors import MarketError, shown

_DELIMITERS = ",;\t|"


def delimited_grid(stream: BinaryIO, where: str, encoding: str | None) -> Grid:
    with as_text(stream, where, f"{_DELIMITERS}\n".encode(), encoding) as text:
        sample = text.read(limits.CELL_CHARACTERS)
        declared = re.match(r'\ufeff?"?sep=([^\w"\r\n])"?[,;\t]*[\r\n]', sample)  # Excel's hint
        delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda d: _fit(sample, d))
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


def _fit(sample: str, delimiter: str) -> tuple[int, int, int]:
    """How well a delimiter explains a file: known headings, then rows of one width.

    csv.Sniffer is misled by titles and by decimal commas.
    """
    lines = io.StringIO(sample, newline="")
    rows = list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 30))
    rows = [row for row in rows if len(row) > 1]
    if not rows:
        return 0, 0, 0
    known = max(sum(map(is_known, row[:20])) for row in rows)
    width, count = Counter(map(len, rows)).most_common(1)[0]
    return known, count, width


def _parse(text: TextIO, where: str, delimiter: str, *, strict: bool) -> Grid:
    text.seek(0)
    grid = Grid(where, point_is_decimal=delimiter == ",")
    tidied = Tidied({"\x1a": ""}).__getitem__  # DOS ends a file with Ctrl-Z
    rows = csv.reader(text, delimiter=delimiter, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, row in enumerate(rows, 1):
            grid.add(number, tuple(map(tidied, row)))
    except csv.Error as error:
        raise MarketError(
            f"{where}, row {number + 1}: {error}. Is a quotation mark missing or astray?"
        ) from None
    if rows.line_num > number:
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
