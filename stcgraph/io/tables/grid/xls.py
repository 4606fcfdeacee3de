"""The sheets of an old .xls workbook, through xlrd, which keeps errors and formats of numbers."""

from __future__ import annotations

import io
from typing import Any, BinaryIO

import xlrd

from stcgraph.io.cells import Tidied, Unreadable, as_formatted
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.io.tables.grid.merged import Block
from stcgraph.model.errors import MarketError


class XlsSheets:
    def __init__(self, stream: BinaryIO, where: str) -> None:
        stream.seek(0)
        data = stream.read()
        try:
            self._book = xlrd.open_workbook(
                file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
                raise MarketError(f"{where} has a password. Save a copy without one.") from None
            raise
        self.titles = [
            sheet.name
            for sheet in self._book.sheets()
            if any(value != "" for r in range(sheet.nrows) for value in sheet.row_values(r))
        ]

    def fill(self, title: str, grid: Grid) -> None:
        sheet, tidied = self._book.sheet_by_name(title), Tidied()
        for number, row in enumerate(sheet.get_rows(), 1):
            grid.add(number, tuple([self._text(cell, tidied) for cell in row]))
        grid.merged = sorted(
            Block(left + 1, top + 1, right, bottom)
            for top, bottom, left, right in sheet.merged_cells
        )

    def _text(self, cell: Any, tidied: Tidied) -> str:
        book = self._book
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unreadable(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return Unreadable(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return as_formatted(tidied.of(cell.value), (style and style.format_str) or "General")
        return tidied.of(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)
