"""The sheets of an .ods workbook, through calamine.

calamine fills out repeated rows whatever their number, shows errors and uncomputed formulas as
blanks, and drops the zeros of 007. So the XML is first surveyed for its size and for those cells.
"""

from __future__ import annotations

import re
import zipfile
from dataclasses import dataclass, field
from itertools import product
from typing import IO, Any, BinaryIO

from defusedxml.ElementTree import iterparse
from python_calamine import CalamineWorkbook

from stcgraph.io import limits
from stcgraph.io.cells import UNCOMPUTED, Tidied, Unreadable, as_formatted
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.io.tables.grid.merged import Block
from stcgraph.model.errors import MarketError

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


@dataclass
class _Survey:
    """A sheet's extent, and what calamine would lose, by row and column from 0."""

    height: int = 0
    width: int = 0
    lost: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[Block] = field(default_factory=list)


class OdsSheets:
    def __init__(self, stream: BinaryIO, where: str) -> None:
        with zipfile.ZipFile(stream) as archive:
            if b"spreadsheet" not in archive.read("mimetype"):
                raise MarketError(f"{where} is a document and not a spreadsheet. Save it as CSV.")
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise MarketError(f"{where} has a password. Save a copy without one.")
            with archive.open("content.xml") as xml:
                self._surveys = _surveys(xml, where)
        stream.seek(0)
        self._book = CalamineWorkbook.from_filelike(stream)
        self.titles = [title for title, survey in self._surveys.items() if survey.height]

    def fill(self, title: str, grid: Grid) -> None:
        survey, tidied = self._surveys[title], Tidied()
        values = self._book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        rows = [list(map(tidied.of, row)) for row in values]
        rows += [[] for _ in range(survey.height - len(rows))]
        for (r, c), text in survey.lost.items():
            rows[r] += [""] * (c + 1 - len(rows[r]))
            rows[r][c] = text
        for number, row in enumerate(rows, 1):
            grid.add(number, tuple(row))
        grid.merged = sorted(survey.merged)


def _surveys(xml: IO[bytes], where: str) -> dict[str, _Survey]:
    surveys: dict[str, _Survey] = {}
    survey, top, earlier = _Survey(), 0, 0
    for _, element in iterparse(xml):
        if element.tag == f"{_TABLE}table":
            surveys[element.get(f"{_TABLE}name")] = survey
            survey, top, earlier = _Survey(), 0, earlier + survey.height * survey.width
        elif element.tag == f"{_TABLE}table-row":
            rows = range(top, top := top + _count(element, "rows-repeated"))
            left = 0
            for cell in element:
                columns = range(left, left := left + _count(cell, "columns-repeated"))
                if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
                    survey.height, survey.width = top, max(survey.width, left)
                    limits.require(where, top, limits.SHEET_ROWS, "rows in a sheet")
                    limits.require(where, earlier + top * survey.width, limits.ENTRIES, "entries")
                    _note(survey, cell, rows, columns, where)
            element.clear()
    return surveys


def _count(element: Any, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _note(survey: _Survey, cell: Any, rows: range, columns: range, where: str) -> None:
    spaces = sum(abs(int(run.get(f"{_TEXT}c", 1))) for run in cell.iter(f"{_TEXT}s"))
    limits.require(where, spaces, limits.SHEET_CELL_CHARACTERS, "characters in a cell")
    if (text := _lost_text(cell)) is not None:
        survey.lost.update(dict.fromkeys(product(rows, columns), text))
    down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
    if down * across > 1:
        left, top = columns[0], rows[0]
        survey.merged.append(Block(left + 1, top + 1, left + across, top + down))


def _lost_text(cell: Any) -> str | None:
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    seen = "".join(cell.itertext())
    if cell.get(f"{_CALC}value-type") == "error":
        return Unreadable(seen)
    if cell.get(f"{_TABLE}formula") and kind != "string" and value in (None, "0") and not len(cell):
        return UNCOMPUTED
    if kind == "percentage":
        return as_formatted(Tidied().of(float(value)), "0%")
    return seen if kind == "float" and re.fullmatch("0[0-9]+", seen) else None
