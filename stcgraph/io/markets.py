"""Loading and saving a market."""

from __future__ import annotations

from os import PathLike
from pathlib import Path

from stcgraph.io.jsonfile import naming, read_json, write_json
from stcgraph.model.market import Market


def load(path: str | PathLike[str], *, encoding: str | None = None) -> Market:
    """The market in a JSON file."""
    data = read_json(path, encoding=encoding)
    with naming(path):
        return Market.from_dict(data)


def input_files(path: str | PathLike[str]) -> list[Path]:
    """The files that `load` would read."""
    return [Path(path)]


def save(market: Market, path: str | PathLike[str]) -> None:
    write_json(path, market.to_dict())
