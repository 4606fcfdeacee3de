"""Writing tables as CSV, TSV or a workbook, with every name kept as text."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from stcgraph.io import limits
from stcgraph.io.atomic import replacing
from stcgraph.io.cells import protect, unprotect
from stcgraph.io.signals import postponed_interrupts
from stcgraph.model.errors import MarketError, shown

__all__ = ["Sheet", "protect", "unprotect", "write_delimited", "write_table", "write_workbook"]

Sheet: TypeAlias = tuple[Sequence[str], Iterable[Sequence[Any]]]  # headings and rows

_NOT_IN_TEXT = re.compile("[\0\ud800-\udfff]")
# XML has no place for most control characters, and Excel reads _x0041_ as an escape.
_NOT_IN_WORKBOOK = re.compile(
    "[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|x005F_"
)


def write_table(
    path: str | PathLike[str],
    headings: Sequence[str],
    rows: Iterable[Sequence[Any]],
    *,
    bom: bool = False,
) -> None:
    """Write a workbook (.xlsx), a TSV file (.tsv) or else a CSV file. None is an empty cell.

    With `bom`, text starts with a byte-order mark, by which Excel knows it for UTF-8.
    """
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        write_workbook(path, {"table": (headings, rows)})
        return
    with replacing(path) as scratch:
        write_delimited(scratch, (headings, rows), "\t" if suffix == ".tsv" else ",", bom=bom)


def write_delimited(path: Path, sheet: Sheet, delimiter: str = ",", *, bom: bool = False) -> None:
    """Write straight to `path`; the caller makes it atomic."""

    @lru_cache(maxsize=1 << 16)
    def safe(text: str) -> str:
        return _held(protect(text), _NOT_IN_TEXT, limits.CELL_CHARACTERS, "A CSV or TSV file")

    headings, rows = sheet
    with path.open("w", encoding="utf-8-sig" if bom else "utf-8", newline="") as stream:
        plain = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
        quoted = csv.writer(stream, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_ALL)
        for row in chain([headings], rows):
            cells = [safe(cell) if isinstance(cell, str) else cell for cell in row]
            # csv leaves these bare, yet a spreadsheet may start a new cell or row at each.
            risky = re.search("[\r\t;]", "".join([c for c in cells if isinstance(c, str)]))
            (quoted if risky else plain).writerow(cells)


def write_workbook(path: str | PathLike[str], sheets: Mapping[str, Sheet]) -> None:
    from openpyxl import Workbook

    # Stopped in the middle of a row, openpyxl fails again as it is cleaned up.
    with replacing(path) as scratch, postponed_interrupts() as allow_interrupt:
        book = Workbook(write_only=True)
        try:
            for title, (headings, rows) in sheets.items():
                sheet = _new_sheet(book, title, len(headings), path)
                for number, row in enumerate(chain([headings], rows), 1):
                    allow_interrupt()
                    limits.require(path, number, limits.SHEET_ROWS, "rows in a sheet")
                    sheet.append([_workbook_cell(sheet, value) for value in row])
            book.save(scratch)
        finally:
            for unsaved in book.worksheets:
                _close(unsaved)


def _new_sheet(book: Any, title: str, width: int, path: object) -> Any:
    from openpyxl.utils import get_column_letter

    limits.require(path, width, limits.SHEET_COLUMNS, "columns in a sheet")
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number in range(1, width + 1):
        sheet.column_dimensions[get_column_letter(number)].width = 18
    return sheet


def _close(sheet: Any) -> None:
    if not sheet.closed:
        sheet.close()


def _workbook_cell(sheet: Any, value: Any) -> Any:
    if isinstance(value, int | float) and not (
        abs(value) < 1e15 and float(f"{value:.15g}") == value
    ):
        return str(value) if value == value else None  # a spreadsheet keeps only 15 digits
    if not isinstance(value, str):
        return value
    text = value if unprotect(value) == value else protect(value)
    _held(text, _NOT_IN_WORKBOOK, limits.SHEET_CELL_CHARACTERS, "A workbook")
    if not text.startswith(("=", "+", "-", "@", "#")):
        return text
    from openpyxl.cell import WriteOnlyCell

    cell: Any = WriteOnlyCell(sheet, text)
    cell.data_type, cell.quotePrefix = "s", True  # text now, and still text after an edit
    return cell


def _held(text: str, forbidden: re.Pattern[str], longest: int, kind: str) -> str:
    if len(text) > longest or forbidden.search(text):
        raise MarketError(f"{kind} cannot hold the text {shown(text)}. Save as JSON instead.")
    return text
