"""Rows of tidied cells, whatever they came from."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import compress, count, zip_longest

from stcgraph.io import limits
from stcgraph.io.tables.grid.merged import Block

Row = tuple[str, ...]


@dataclass
class Grid:
    """The rows that are not empty, each with the label by which its owner would find it."""

    where: str
    rows: list[Row] = field(default_factory=list)
    labels: list[object] = field(default_factory=list)
    unit: str = "row"  # what a label is: a row, a column, an index, a line or an entry
    form: str = ""  # the form of lists that these rows stand for, if the file is no table
    point_is_decimal: bool = True  # false beside semicolons or tabs, where 1.234 may be 1234
    blank_labels: list[object] = field(default_factory=list)  # of a DataFrame's empty rows
    merged: list[Block] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # notices, for whoever reads it as a table
    width: int = 0

    def add(self, label: object, row: Row) -> None:
        if any(row):
            self.rows.append(row)
            self.labels.append(label)
            if len(row) > self.width:
                self.width = len(row)
            if self.width * len(self.rows) > limits.ENTRIES:
                limits.require(self.where, self.width * len(self.rows), limits.ENTRIES, "entries")

    def fill(self, rows: list[Row]) -> None:
        """`add` for all of a file's rows at once, numbered from 1."""
        has_cells = list(map(any, rows))
        self.rows = list(compress(rows, has_cells))
        self.labels = list(compress(count(1), has_cells))
        self.width = max(map(len, self.rows), default=0)
        limits.require(self.where, self.width * len(self.rows), limits.ENTRIES, "entries")

    def refilled(self, rows: Iterable[tuple[object, Row]]) -> Grid:
        """The same source with other labels and rows."""
        grid = replace(self, rows=[], labels=[], width=0)
        for label, row in rows:
            grid.add(label, row)
        return grid

    def turned(self) -> Grid:
        """A row for each column."""
        columns = enumerate(zip_longest(*self.rows, fillvalue=""), 1)
        return replace(self.refilled(columns), unit="column", merged=[], blank_labels=[])


def filled(row: Row) -> int:
    return len(row) - row.count("")
