"""Loading and saving a market: as JSON, a folder of tables or a workbook."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any

from stcgraph.io.atomic import replacing
from stcgraph.io.jsonfile import naming, read_json, write_json
from stcgraph.io.overrides import build
from stcgraph.io.spelling import Speller, announce, respell_market
from stcgraph.io.tables.assemble import market_arguments
from stcgraph.io.tables.export import market_sheets
from stcgraph.io.tables.headings import plain
from stcgraph.io.tables.reading import Reading
from stcgraph.io.tables.sources import MARKET_TABLES, folder_files, table_files, workbook_sheets
from stcgraph.io.writing import write_delimited, write_workbook
from stcgraph.model import document
from stcgraph.model.errors import MarketError, shown, some
from stcgraph.model.market import Market, require_market


def load(
    path: str | PathLike[str],
    *,
    cells: str | None = None,
    priority_cells: str | None = None,
    preference_seed: int = 0,
    merit: str | None = None,
    columns: Mapping[str, Any] | None = None,
    unlisted: str | Mapping[Any, str] | None = None,
    constrained: bool | Iterable[Any] | Mapping[Any, bool | Iterable[int]] | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Market:
    """The market in a JSON file, a folder of tables or an .xlsx workbook.

    The keywords are those of `Market.from_tables`. For JSON only `unlisted`, `constrained` and
    `encoding` apply.
    """
    path = as_path(path)
    reading = Reading(columns, encoding, decimal)
    sources: Mapping[str, Any]
    if path.is_dir():
        sources = _folder(path, reading)
    elif path.suffix.lower() in (".xlsx", ".xlsm"):
        sources = workbook_sheets(path, reading)
    elif path.suffix.lower() in (".csv", ".tsv", ".xls", ".ods") and path.exists():
        raise MarketError(
            f"{path} is not a whole market. Give a folder of tables, an .xlsx workbook or JSON, "
            "or give each table to Market.from_tables (--students, --schools, --priorities)."
        )
    else:
        if any([cells, priority_cells, preference_seed, merit, columns, decimal]):
            raise MarketError(
                f"{path} is read as JSON, but cells, priority_cells, preference_seed, merit, "
                "columns and decimal are for tables."
            )
        return _from_json(path, encoding, unlisted, constrained)
    arguments = market_arguments(
        sources,
        reading,
        cells=cells,
        priority_cells=priority_cells,
        preference_seed=preference_seed,
        merit=merit,
        constrained_is_given=constrained is not None,
    )
    with naming(path):
        return build(arguments, unlisted, constrained)


def _from_json(path: Path, encoding: str | None, unlisted: Any, constrained: Any) -> Market:
    data = read_json(path, encoding=encoding)
    with naming(path):
        arguments = document.arguments(data)
        students, schools = Speller(arguments["preferences"]), Speller(arguments["priorities"])
        respell_market(arguments, students, schools)
        market = build(arguments, unlisted, constrained)
    announce(path, students, schools)
    return market


def as_path(path: object) -> Path:
    if not isinstance(path, str | PathLike) or not str(path) or "\0" in str(path):
        raise MarketError(f"Expected the path of a file, not {shown(path)}.")
    return Path(path)


def _folder(folder: Path, reading: Reading) -> Mapping[str, Path]:
    files = folder_files(folder)
    others = [name for name in table_files(folder) if folder / name not in files.values()]
    if others and "priorities" not in files:
        reading.notice(f"{folder} has no priorities.csv, and {some(others)} went unread.")
    return files


def input_files(path: str | PathLike[str]) -> list[Path]:
    """The files that `load` would read."""
    path = as_path(path)
    return list(folder_files(path).values()) if path.is_dir() else [path]


def save(market: Market, path: str | PathLike[str]) -> None:
    """Write JSON (.json), a workbook (.xlsx), or else a folder of three CSV tables."""
    market, path = require_market(market), as_path(path)
    suffix = path.suffix.lower()
    if suffix == ".json":
        write_json(path, market.to_dict())
    elif suffix == ".xlsx":
        write_workbook(path, market_sheets(market))
    elif not path.is_dir() and (path.exists() or suffix in (".csv", ".tsv", ".xls")):
        raise MarketError(f"{path} cannot hold a market. Name a .json or .xlsx file, or a folder.")
    else:
        _save_folder(market, path)


def _save_folder(market: Market, folder: Path) -> None:
    """All three tables are always written, so that none is left over from another market."""
    for name in table_files(folder) if folder.is_dir() else ():
        kind = plain(Path(name).stem)
        if kind in MARKET_TABLES and name != f"{kind}.csv":
            raise MarketError(f"{folder / name} would clash with {kind}.csv. Use another folder.")
    with ExitStack() as stack:  # no table is replaced until all are written
        for kind, sheet in market_sheets(market).items():
            write_delimited(stack.enter_context(replacing(folder / f"{kind}.csv")), sheet)
