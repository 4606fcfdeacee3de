"""Loading and saving a matching."""

from __future__ import annotations

from os import PathLike
from typing import Any

from stcgraph.io.jsonfile import naming, read_json
from stcgraph.io.writing import write_table
from stcgraph.model.market import Market
from stcgraph.model.matching import Matching


def load_matching(source: Any, market: Market, *, encoding: str | None = None) -> Matching:
    """The matching in a JSON file."""
    data = read_json(source, encoding=encoding)
    with naming(source):
        return Matching(market, data.get("matching", data))


def save_matching(matching: Matching, path: str | PathLike[str]) -> None:
    write_table(path, *matching._table())
