"""From a file, a folder, a workbook or a DataFrame to grids."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from stcgraph import gc_pause
from stcgraph.io import jsonfile
from stcgraph.io.decoding import as_text, count_entries, is_ascii, open_bytes
from stcgraph.io.forms import dictionaries, preflib, recognise
from stcgraph.io.forms.blackboard import Blackboard
from stcgraph.io.reading import Reading
from stcgraph.io.tables.grid.delimited import delimited_grid
from stcgraph.io.tables.grid.frames import frame_grid, is_frame
from stcgraph.io.tables.grid.grid import Grid, filled
from stcgraph.io.tables.grid.workbook import Workbook, is_workbook
from stcgraph.io.tables.headings import plain
from stcgraph.model.errors import MarketError, some

MARKET_TABLES = ("students", "schools", "priorities")
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
_OTHER_SUFFIXES = {".txt", ".tab", ".dat", "", ".xlsm", ".xls", ".ods", ".json"}
_OTHER_SUFFIXES |= {*recognise.YAML_SUFFIXES, *preflib.SUFFIXES}
_TITLES = {  # from the surest to the weakest
    "students": ("students", "student|pupils|applicants|preferences|choices", "residents"),
    "schools": ("schools", "school|programs|programmes|projects|capacities", "hospitals"),
    "priorities": ("priorities", "priority", "(school|hospital) (priorities|preferences|prefs)"),
    "matching": ("matching", "assignment"),
}
_SEPARATORS = {"table": ",;\t|\n", "json": jsonfile.SEPARATORS}
LIST_SEPARATORS = ",>=~ \t\n[{("


@gc_pause.paused
def table_grids(sources: Mapping[str, Any], reading: Reading) -> dict[str, Grid]:
    """The grid of each source. A source may bring another table with it, unless that is given."""
    grids: dict[str, Grid] = {}
    for kind, source in sources.items():
        if source is not None or kind == "students":
            own = _grids(source, kind, reading)
            if "priorities" in own and kind == "schools" and sources.get("priorities") is not None:
                reading.notice(f"{source}: its lists were ignored, as the priorities have a file.")
            grids = own | grids | {kind: own[kind]}
    return grids


def _grids(source: Any, kind: str, reading: Reading) -> dict[str, Grid]:
    if is_frame(source):
        return {kind: frame_grid(source, kind)}
    if not isinstance(source, str | PathLike):
        raise MarketError(
            f"The {kind} table must be a path or a pandas DataFrame, not {type(source).__name__}."
        )
    with open_bytes(source) as stream:
        return stream_grids(stream, str(source), kind, reading)


def stream_grids(stream: BinaryIO, where: str, kind: str, reading: Reading) -> dict[str, Grid]:
    if is_workbook(stream):
        with ExitStack() as stack:
            return {kind: _sheet(Workbook(stream, where, stack), kind, reading)}
    with ExitStack() as stack:
        form, text = open_text(stream, where, reading, stack, is_whole=False)
        if form == "table" or kind == "matching":
            return {kind: delimited_grid(text, where)}
        if form == "preflib" and kind != "students":
            raise MarketError(f"{where} holds PrefLib orders, which are read only as the students.")
        if form == "preflib":
            return preflib.preflib_grids(text.read(), where)
        if form == "blackboard" and kind != "schools":
            return {kind: Blackboard(text.read(), where, reading).side(kind)}
        return dictionaries.side_grids(parsed(text, form, where), where, kind)


def open_text(
    stream: BinaryIO, where: str, reading: Reading, stack: ExitStack, *, is_whole: bool
) -> tuple[str, TextIO]:
    """A file's form and its text, once that is known to be within the limits."""
    recognise.refuse_binary(stream, where)
    text = stack.enter_context(as_text(stream, where, reading.options.encoding))
    form = recognise.form_of(text.read(1 << 14), where, is_whole=is_whole)
    if text.encoding != "utf-8" or not is_ascii(stream):
        reading.encodings.add(text.encoding)
    count_entries(stream, where, _SEPARATORS.get(form, LIST_SEPARATORS))
    text.seek(0)
    return form, text


def parsed(text: TextIO, form: str, where: str) -> Any:
    """The value in JSON or in YAML, which lines such as "North: 2" also are."""
    if form == "json":
        return jsonfile.json_value(text, where)
    from stcgraph.io.forms.yamlfile import parse_yaml

    return parse_yaml(text.read().lstrip("\ufeff"), where)


def _sheet(book: Workbook, kind: str, reading: Reading) -> Grid:
    """The sheet with the table's name, or else the only one that has several columns."""
    if title := _titled(kind, {title: title for title in book.titles}, book.where):
        return book.grid(title)
    grids = list(map(book.grid, book.titles))
    if len(grids) == 1:
        return grids[0]
    tables = [grid for grid in grids if any(filled(row) > 1 for row in grid.rows)]
    if len(tables) != 1:
        raise _absent(book.where, f"sheet named {kind!r}", book.titles)
    reading.notice(f"{tables[0].where} was read as the {kind}, and the other sheets were ignored.")
    return tables[0]


def workbook_grids(stream: BinaryIO, where: str, reading: Reading) -> dict[str, Grid]:
    """The sheets of a workbook that holds a whole market."""
    with ExitStack() as stack:
        book = Workbook(stream, where, stack)
        titles = {title: title for title in book.titles}
        found = {kind: title for kind in MARKET_TABLES if (title := _titled(kind, titles, where))}
        if "students" not in found:
            raise _absent(where, "sheet named 'students'", book.titles)
        if others := [title for title in book.titles if title not in found.values()]:
            reading.notice(f"{where}: ignored the sheets {some(others)}.")
        return {kind: book.grid(title) for kind, title in found.items()}


def visible_files(folder: Path) -> list[str]:
    """The names of a folder's files, without those that the system or Office keeps for itself."""
    try:
        names = sorted(path.name for path in folder.iterdir() if not path.is_dir())
    except OSError as error:
        raise MarketError(f"Cannot read {folder}: {error.strerror}.") from None
    return [name for name in names if not re.match(r"(?i)\.|~\$|thumbs\.db$|desktop\.ini$", name)]


def table_files(folder: Path) -> list[str]:
    return [name for name in visible_files(folder) if Path(name).suffix.lower() in TABLE_SUFFIXES]


def folder_files(folder: Path) -> dict[str, Path]:
    """The files of a folder that holds a whole market. A table comes before any other form."""
    names = visible_files(folder)
    tables, others = (
        {name: Path(name).stem for name in names if Path(name).suffix.lower() in suffixes}
        for suffixes in (TABLE_SUFFIXES, _OTHER_SUFFIXES)
    )
    found = {
        kind: folder / name
        for kind in MARKET_TABLES
        if (name := _titled(kind, tables, folder) or _titled(kind, others, folder))
    }
    if "students" not in found:
        raise _absent(folder, "students.csv", names)
    return found


def _titled(kind: str, titles: Mapping[str, str], where: object) -> str | None:
    """The file or the sheet whose title is that of this table."""
    for pattern in _TITLES[kind]:
        found = [name for name, title in titles.items() if re.fullmatch(pattern, plain(title))]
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
