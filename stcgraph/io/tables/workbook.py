"""Reading the sheets of an .xlsx workbook."""

from __future__ import annotations

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import islice
from typing import Any, BinaryIO

from stcgraph.io import limits
from stcgraph.io.cells import Tidied, Unreadable
from stcgraph.io.tables.grid import Grid
from stcgraph.io.tables.merged import merged_blocks
from stcgraph.model.errors import MarketError, shown

_ESCAPE = re.compile("_x(00[01][0-9A-F])_")  # how Excel stores a control character


def is_workbook(stream: BinaryIO, where: object) -> bool:
    """Judged by content, since files get renamed."""
    start = stream.read(4)
    stream.seek(0)
    if start == b"\xd0\xcf\x11\xe0":
        raise MarketError(
            f"{where} is an old .xls workbook or has a password. Save it as plain .xlsx or CSV."
        )
    return start == b"PK\x03\x04"


class Workbook:
    """An open workbook, whose sheets are read only when asked for."""

    def __init__(self, stream: BinaryIO, where: str, stack: ExitStack) -> None:
        self.where, self._stream, self._stack = where, stream, stack
        with self._guarded():
            with zipfile.ZipFile(stream) as archive:
                unpacked = sum(member.file_size for member in archive.infolist())
            limits.require(where, unpacked, limits.UNPACKED_BYTES, "bytes when unpacked")
            self._book = self._open(data_only=False)
            self.titles: list[str] = [
                s.title for s in self._book.worksheets if _has_cells(s, where)
            ]

    def grid(self, title: str) -> Grid:
        grid, tidied = Grid(f"{self.where}, sheet {shown(title)}"), Tidied()
        results = None  # the same rows with each formula's saved result, opened only if needed
        with self._guarded():
            for number, row in enumerate(_rows(self._book[title], grid.where), 1):
                if results is None and any(cell.data_type == "f" for cell in row):
                    computed = self._open(data_only=True)[title]
                    results = islice(_rows(computed, grid.where), number - 1, None)
                pairs = zip(row, row if results is None else next(results), strict=True)
                grid.add(number, tuple([_text(cell, result, tidied) for cell, result in pairs]))
            with self._book[title]._get_source() as xml:
                grid.merged = merged_blocks(xml)
        return grid

    def _open(self, *, data_only: bool) -> Any:
        from openpyxl import load_workbook

        book = load_workbook(self._stream, read_only=True, data_only=data_only, keep_links=False)
        return self._stack.enter_context(closing(book))

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="openpyxl")  # about styles and drawings
                yield
        except (MarketError, ImportError):
            raise
        except Exception as error:  # damage surfaces as almost any error of zlib, XML or openpyxl
            raise MarketError(
                f"{self.where} is damaged or is not an .xlsx workbook: {shown(error)}."
            ) from None


def _rows(sheet: Any, where: str) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs declare too small a range, which would hide rows
    cells = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells += len(row)
        limits.require(where, number, limits.SHEET_ROWS, "rows in a sheet")
        limits.require(where, cells, limits.ENTRIES, "entries")
        yield row


def _has_cells(sheet: Any, where: str) -> bool:
    return any(cell.value is not None for row in _rows(sheet, where) for cell in row)


def _text(cell: Any, result: Any, tidied: Tidied) -> str:
    value = result.value
    if value is None:
        never_computed = cell.data_type == "f" and result.data_type != "str"
        return Unreadable("a formula with no saved result") if never_computed else ""
    if isinstance(value, str):
        if result.data_type == "e":
            return Unreadable(value)
        return tidied[_ESCAPE.sub(lambda m: chr(int(m[1], 16)), value) if "_x" in value else value]
    text = tidied.of(value)
    if text.isdecimal() and not (style := result.number_format).strip("0"):
        return text.zfill(len(style))  # the number 7 shown as 007
    return text
