"""From a file, a folder, a workbook or a DataFrame to tables."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

from stcgraph.io.decoding import open_bytes
from stcgraph.io.tables.delimited import delimited_grid
from stcgraph.io.tables.grid import Grid, frame_grid, is_frame
from stcgraph.io.tables.headings import plain
from stcgraph.io.tables.reading import Reading
from stcgraph.io.tables.table import Table
from stcgraph.io.tables.workbook import Workbook, is_workbook
from stcgraph.model.errors import MarketError, some

SUFFIXES = (".csv", ".tsv", ".xlsx")
MARKET_TABLES = ("students", "schools", "priorities")
_OTHER_TITLES = {
    "students": ("student", "pupils", "applicants", "preferences", "choices"),
    "schools": ("school", "programs", "programmes", "projects", "capacities"),
    "priorities": ("priority",),
    "matching": ("assignment",),
}


def read_table(source: Any, kind: str, reading: Reading) -> Table:
    """One table, from a path or a DataFrame."""
    return Table(_grid(source, kind, reading), kind, reading)


def _grid(source: Any, kind: str, reading: Reading) -> Grid:
    if isinstance(source, Grid):
        return source
    if is_frame(source):
        return frame_grid(source, kind)
    if not isinstance(source, str | PathLike):
        raise MarketError(
            f"The {kind} table must be a path or a pandas DataFrame, not {type(source).__name__}."
        )
    with open_bytes(source) as stream:
        return stream_grid(stream, str(source), kind, reading)


def stream_grid(stream: BinaryIO, where: str, kind: str, reading: Reading) -> Grid:
    if not is_workbook(stream, where):
        return delimited_grid(stream, where, reading.encoding)
    with ExitStack() as stack:
        return _sheet(Workbook(stream, where, stack), kind, reading)


def _sheet(book: Workbook, kind: str, reading: Reading) -> Grid:
    """The sheet with the table's name, or else the only one that has several columns."""
    if title := _titled(kind, book.titles, book.where):
        return book.grid(title)
    grids = list(map(book.grid, book.titles))
    if len(grids) == 1:
        return grids[0]
    tables = [grid for grid in grids if any(sum(map(bool, row)) > 1 for row in grid.rows)]
    if len(tables) != 1:
        raise _absent(book.where, f"sheet named {kind!r}", book.titles)
    reading.notice(f"{tables[0].where} was read as the {kind}, and the other sheets were ignored.")
    return tables[0]


def workbook_sheets(path: str | PathLike[str], reading: Reading) -> dict[str, Grid]:
    """The sheets of a workbook that holds a whole market."""
    with open_bytes(path) as stream, ExitStack() as stack:
        book = Workbook(stream, str(path), stack)
        found = {k: title for k in MARKET_TABLES if (title := _titled(k, book.titles, path))}
        if "students" not in found:
            raise _absent(path, "sheet named 'students'", book.titles)
        if others := [title for title in book.titles if title not in found.values()]:
            reading.notice(f"{path}: ignored the sheets {some(others)}.")
        return {kind: book.grid(title) for kind, title in found.items()}


def table_files(folder: Path) -> list[str]:
    try:
        return sorted(p.name for p in folder.iterdir() if p.suffix.lower() in SUFFIXES)
    except OSError as error:
        raise MarketError(f"Cannot read {folder}: {error.strerror}.") from None


def folder_files(folder: Path) -> dict[str, Path]:
    """The files of a folder that holds a whole market."""
    names = table_files(folder)
    found = {k: name for k in MARKET_TABLES if (name := _titled(k, names, folder, stems=True))}
    if "students" not in found:
        raise _absent(folder, "students.csv", names)
    return {kind: folder / name for kind, name in found.items()}


def _titled(kind: str, names: list[str], where: object, *, stems: bool = False) -> str | None:
    for titles in ((kind,), _OTHER_TITLES[kind]):
        found = [name for name in names if plain(Path(name).stem if stems else name) in titles]
        if len(found) > 1:
            raise MarketError(f"{where}: {some(found)} could each be the {kind} table. Keep one.")
        if found:
            return found[0]
    return None


def _absent(where: object, what: str, names: Iterable[str]) -> MarketError:
    return MarketError(
        f"{where} has no {what}; it has {some(names) or 'no tables'}. Rename one, or give each "
        "table as a file of its own to Market.from_tables (--students, --schools, --priorities)."
    )
