"""Reading the file that a student handed in. It is untrusted, and only ever read as data."""

from __future__ import annotations

from pathlib import Path
from typing import Any, BinaryIO

from stcgraph.io import limits
from stcgraph.io.decoding import as_text, open_bytes
from stcgraph.io.options import Options
from stcgraph.io.reading import Reading
from stcgraph.io.sources import stream_grids
from stcgraph.io.tables.build.placements import read_placements
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.model.errors import MarketError
from stcgraph.model.market import Market

MOST_BYTES = 1_000_000
TABLES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_NOT_TEXT = (b"%PDF", b"PK\3\4", b"\x89PNG", b"\xff\xd8\xff", b"\xd0\xcf\x11\xe0", b"{\\rtf")


def read_text(stream: BinaryIO, where: object, encoding: str | None) -> str:
    if stream.read(8).startswith(_NOT_TEXT):
        raise MarketError(f"{where} is a document or a picture. Save it as plain text.")
    with as_text(stream, where, encoding) as text:
        return text.read().lstrip("\ufeff").rstrip("\x1a")


def read_grid(stream: BinaryIO, where: str, encoding: str | None) -> Grid:
    return stream_grids(stream, where, "matching", Reading(Options(encoding=encoding)))["matching"]


def read_answer(path: Path, market: Market, encoding: str | None = None) -> Any:
    """The file's text, or else the final matching in a table such as `Matching.save` writes."""
    with open_bytes(path) as stream:
        limits.require(path.name, stream.seek(0, 2), MOST_BYTES, "bytes")
        stream.seek(0)
        if path.suffix.lower() not in TABLES:
            return read_text(stream, path.name, encoding)
        return read_placements(read_grid(stream, path.name, encoding), market, Reading())
