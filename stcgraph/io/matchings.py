"""Loading and saving a matching."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stcgraph.io.decoding import open_bytes, starts_like_json
from stcgraph.io.jsonfile import naming, parse_json, write_json
from stcgraph.io.markets import as_path
from stcgraph.io.options import Options
from stcgraph.io.reading import Reading
from stcgraph.io.sources import stream_grids
from stcgraph.io.spelling import Speller, announce
from stcgraph.io.tables.build.placements import read_placements
from stcgraph.io.tables.grid.frames import frame_grid, is_frame
from stcgraph.io.writing import Sheet, write_table, write_workbook
from stcgraph.model.errors import MarketError, shown
from stcgraph.model.market import Market, require_market
from stcgraph.model.matching import Matching, matching_rows
from stcgraph.model.school import group_name

if TYPE_CHECKING:
    import pandas as pd


def load_matching(
    source: str | PathLike[str] | pd.DataFrame | Mapping[Any, Any],
    market: Market,
    *,
    columns: Mapping[str, Any] | None = None,
    encoding: str | None = None,
) -> Matching:
    """A matching of `market` from a CSV, TSV, .xlsx or JSON file, a DataFrame or a mapping.

    A table has a row for each student and her school, or a row for each school and its students,
    or is a matrix with a 1 for each seat taken. `columns` and `encoding` are as in
    `Market.from_tables`.

    >>> market = Market({"Ana": ["North"], "Ben": ["North"]})
    >>> load_matching({"matching": {"Ben": "North"}}, market)
    Matching({'Ana': None, 'Ben': 'North'})
    """
    require_market(market)
    if isinstance(source, Matching):
        return Matching(market, source)
    reading = Reading(Options(columns=columns, encoding=encoding))
    if hasattr(source, "columns"):
        return Matching(market, placements_in(source, market, reading))
    if not isinstance(source, str | PathLike):
        return Matching(market, _assignment(source))
    path = as_path(source)
    with open_bytes(path) as stream:  # opened once, since it may be a pipe
        if path.suffix.lower() == ".json" or starts_like_json(stream):
            return _from_json(parse_json(stream, path, encoding), path, market)
        grid = stream_grids(stream, str(path), "matching", reading)["matching"]
    placed = read_placements(grid, market, reading)
    with naming(path):
        return Matching(market, placed)


def placements_in(table: Any, market: Market, reading: Reading | None = None) -> Mapping[Any, Any]:
    """{student: school} as a DataFrame gives it, before it is checked as a matching."""
    if not is_frame(table):
        raise MarketError("A table must be a path or a pandas DataFrame.")
    return read_placements(frame_grid(table, "matching"), market, reading or Reading())


def _from_json(data: Any, path: Path, market: Market) -> Matching:
    students = Speller(market.parts.students_by_text)
    schools = Speller([*market.parts.schools_by_text, *market.per_group.parts.schools_by_text])
    with naming(path):
        given = students.keys(_assignment(data))
        if isinstance(given, dict):
            given = {i: schools(s) for i, s in given.items()}
        matching = Matching(market, given)
    announce(path, students, schools)
    return matching


def _assignment(data: Any) -> Any:
    """{student: school} from itself, from a document around it, or from {school: [students]}."""
    if not isinstance(data, Mapping):
        return data
    if isinstance(inner := data.get("matching"), Mapping):
        groups = data.get("seat_groups")
        groups = groups if isinstance(groups, Mapping) else {}
        return _assignment(
            {i: group_name(s, groups[i]) if groups.get(i) else s for i, s in inner.items()}
        )
    if not all(isinstance(enrolled, list | tuple) for enrolled in data.values()):
        return data
    placed: dict[str, Any] = {}
    for s, enrolled in data.items():
        for i in map(str, enrolled):
            if i in placed:
                raise MarketError(f"The matching: student {shown(i)} appears twice.")
            placed[i] = s
    return placed


def save_matching(matching: Matching, path: str | PathLike[str], *, bom: bool = False) -> None:
    """Write JSON (.json), or a table of student, school and rank (.xlsx, .tsv, or else CSV)."""
    suffix = as_path(path).suffix.lower()
    if suffix == ".json":
        write_json(path, matching_document(matching))
    elif suffix == ".xlsx":
        write_workbook(path, {"matching": _sheet(matching)})
    else:
        write_table(path, *_sheet(matching), bom=bom)


def _sheet(matching: Matching) -> Sheet:
    headings, rows = matching_rows(matching)
    return headings, [(str(i), None if s is None else str(s), *rest) for i, s, *rest in rows]


def matching_document(matching: Matching) -> dict[str, Any]:
    """The JSON form: each student's school, and her seat group where schools have them."""
    _, rows = _sheet(matching)
    document = {"matching": {row[0]: row[1] for row in rows}}
    if matching.market.seat_groups:
        document["seat_groups"] = {row[0]: row[3] for row in rows if row[3] is not None}
    return document
