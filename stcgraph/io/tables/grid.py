"""Rows of tidied cells, whatever they came from."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from stcgraph.io import limits
from stcgraph.io.cells import Tidied
from stcgraph.io.tables.merged import Block

Row = tuple[str, ...]


@dataclass
class Grid:
    """The rows that are not empty, each with the label by which its owner would find it."""

    where: str
    rows: list[Row] = field(default_factory=list)
    labels: list[object] = field(default_factory=list)
    point_is_decimal: bool = True  # false beside semicolons or tabs, where 1.234 may be 1234
    is_frame: bool = False
    blank_labels: list[object] = field(default_factory=list)  # of a DataFrame's empty rows
    merged: list[Block] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # notices, for whoever reads it as a table
    _width: int = 0

    def add(self, label: object, row: Row) -> None:
        if any(row):
            self.rows.append(row)
            self.labels.append(label)
            self._width = max(self._width, len(row))
            if self._width * len(self.rows) > limits.ENTRIES:
                limits.require(self.where, self._width * len(self.rows), limits.ENTRIES, "entries")


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "iloc")


def frame_grid(frame: Any, kind: str) -> Grid:
    """A DataFrame's cells. Its index becomes columns, unless it merely numbers the rows."""
    grid = Grid(f"The {kind} DataFrame", is_frame=True)
    limits.require(grid.where, frame.size, limits.ENTRIES, "entries")
    tidied = Tidied()

    def texts(values: Any) -> Sequence[str]:
        pairs: Iterable[tuple[object, bool]] = zip(values.tolist(), values.isna(), strict=True)
        return ["" if missing else tidied.of(value) for value, missing in pairs]

    index = frame.index
    keys = [
        level
        for level in map(index.get_level_values, range(index.nlevels))
        if (level.dtype.kind not in "iu" if level.name is None else level.name not in list(frame))
    ]
    # pivot() can leave headings such as ("rank", "North"), of which the last part tells them apart.
    headings = [*(tidied.of(key.name) for key in keys), *texts(frame.columns.get_level_values(-1))]
    columns = [*map(texts, keys), *(texts(frame.iloc[:, k]) for k in range(frame.shape[1]))]
    grid.add("", tuple(headings))
    for label, row in zip(index.tolist(), zip(*columns, strict=True), strict=False):
        grid.add(label, row)
        if not any(row):
            grid.blank_labels.append(label)
    return grid
