"""The cells of a pandas DataFrame."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from stcgraph.io import limits
from stcgraph.io.cells import Tidied
from stcgraph.io.tables.grid.grid import Grid


def is_frame(source: object) -> bool:
    return hasattr(source, "columns") and hasattr(source, "iloc")


def frame_grid(frame: Any, kind: str) -> Grid:
    """A DataFrame's cells. Its index becomes columns, unless it merely numbers the rows."""
    grid = Grid(f"The {kind} DataFrame", unit="index")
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
