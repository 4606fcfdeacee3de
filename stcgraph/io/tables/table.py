"""A table: rows under headings, their places in the file, and their cells as values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from operator import itemgetter

from stcgraph.io.cells import UNCOMPUTED, Numeral, Percent, folded, is_padding
from stcgraph.io.reading import Reading
from stcgraph.io.tables import numbers
from stcgraph.io.tables.column import Column, is_number, share
from stcgraph.io.tables.grid.grid import Grid, Row
from stcgraph.model.errors import shown

_TRUTH = dict.fromkeys(["yes", "y", "true", "t", "1"], True)
_TRUTH |= dict.fromkeys(["no", "n", "false", "f", "0"], False)
COMPUTE_IT = "Open the workbook in a spreadsheet program, recalculate it and save it."


class Table:
    """Rows of equal length. Rows and columns are addressed by their indexes.

    A *bare* table had no headings, and has blank ones here.
    """

    def __init__(
        self, grid: Grid, kind: str, reading: Reading, headings: Row | None, start: int
    ) -> None:
        self.grid, self.where, self.kind, self.reading = grid, grid.where, kind, reading
        self.is_bare, self.is_frame = headings is None, grid.unit == "index"
        rows, headings = grid.rows[start:], headings or ()
        width = max(len(headings), max(map(len, rows), default=0))
        self.headings = [*headings, *[""] * (width - len(headings))]
        self.rows = [row if len(row) == width else row + ("",) * (width - len(row)) for row in rows]
        self.labels = grid.labels[start:]
        self._columns: dict[int, Column] = {}

    def keep(self, rows: Sequence[int]) -> None:
        self.rows, self.labels = [self.rows[r] for r in rows], [self.labels[r] for r in rows]
        self._columns.clear()

    def add_column(self, heading: str, cells: Iterable[str]) -> int:
        self.rows = [(*row, cell) for row, cell in zip(self.rows, cells, strict=True)]
        self.headings.append(heading)
        return len(self.headings) - 1

    def __getitem__(self, c: int) -> Column:
        if c not in self._columns:
            self._columns[c] = Column(list(map(itemgetter(c), self.rows)))
        return self._columns[c]

    def across(self, columns: Iterable[int]) -> Iterator[Row]:
        """Each row's cells in these columns."""
        wanted = list(columns)
        if len(wanted) > 1:
            return map(itemgetter(*wanted), self.rows)
        return zip(*(self[c].cells for c in wanted), strict=True)

    def share(self, columns: Iterable[int], test: Callable[[str], object]) -> float:
        return share(map(self.__getitem__, columns), test)

    def is_numeric(self, columns: Iterable[int]) -> bool:
        return self.share(columns, is_number) > 0.5

    # Places and faults

    def row_name(self, r: int) -> str:
        return f"{self.grid.unit} {shown(self.labels[r])}"

    def column_label(self, c: int) -> str:
        return shown(self.headings[c]) if self.headings[c] else str(c + 1)

    def place(self, r: int | None, c: int) -> str:
        row = [] if r is None else [self.row_name(r)]
        noun = "row" if self.grid.unit == "column" else "column"
        column = [] if self.grid.form else [f"{noun} {self.column_label(c)}"]
        return ", ".join([self.where, *row, *column])

    def fault(self, r: int | None, c: int, message: str) -> None:
        self.reading.fault(f"{self.place(r, c)}: {message}")

    # Values: each is None for an empty cell, and after a fault

    def number(self, r: int, c: int, *, whole: bool = False) -> float | None:
        cell = self.rows[r][c]
        if cell.isdecimal() and len(cell) < 20:
            return int(cell)
        if isinstance(cell, Numeral):
            return float(cell)
        if is_padding(cell):
            return None
        decimal = self.reading.options.decimal
        if decimal is None and numbers.is_ambiguous(cell):
            decimal = None if whole else self._decimal(c, mark=cell.rstrip(" %")[-4])
            if decimal is None:
                message = "may be a fraction or thousands. Set decimal (--decimal) to '.' or ','."
                self.fault(r, c, f"{shown(cell)} {message}")
                return None
        if cell is UNCOMPUTED:
            self.fault(r, c, f"this is {cell}. {COMPUTE_IT}")
            return None
        if (number := numbers.parse(cell, decimal or ".")) is None:
            self.fault(r, c, f"{shown(cell)} is not a number.")
        return number

    def column_numbers(self, c: int) -> list[float | None]:
        """A whole column's numbers, with each plain integer parsed only once."""
        cells = self[c].cells
        plain = {cell: int(cell) for cell in set(cells) if cell.isdecimal() and len(cell) < 20}
        return [plain.get(cell) or self.number(r, c) for r, cell in enumerate(cells)]

    def refuse_ordinal(self, r: int, c: int) -> None:
        """Where higher is better, "1st choice" would come last."""
        if (cell := self.rows[r][c])[-1].isalpha():
            self.fault(r, c, f"{shown(cell)} is a rank, but higher is better here. Read ranks.")

    def refuse_some_percent(self, columns: Sequence[int], by: Sequence[object] | None) -> None:
        """Beside 60, 95% would count as 0.95. Only rows that agree in `by` are compared."""
        if not any(_is_percent(cell) for c in columns for cell in set(self[c].cells)):
            return
        seen: dict[object, dict[bool, tuple[int, int]]] = {}
        for r, row in enumerate(self.rows):
            kinds = seen.setdefault(by[r] if by else None, {})
            for c in columns:
                if numbers.parse(row[c]):
                    kinds.setdefault(_is_percent(row[c]), (r, c))
        for kinds in seen.values():
            if len(kinds) == 2:
                (r, c), (other, _) = kinds[False], kinds[True]
                message = f"has no percent sign, but {self.row_name(other)} has a percentage."
                self.fault(r, c, f"{shown(self.rows[r][c])} {message} Write % on all or on none.")
                return

    def _decimal(self, c: int, mark: str) -> str | None:
        """The decimal mark for a cell such as 1,234, if other cells or the delimiter prove it."""
        if proven := self[c].decimal_marks:
            return next(iter(proven)) if len(proven) == 1 else None
        usual = mark == "." and self.grid.point_is_decimal
        return mark if usual or self._decimal_marks == {mark} else None

    @cached_property
    def _decimal_marks(self) -> set[str | None]:
        return set().union(*(self[c].decimal_marks for c in range(len(self.headings))))

    def truth(self, r: int, c: int) -> bool | None:
        cell = self.rows[r][c]
        if (truth := _TRUTH.get(folded(cell))) is None and not is_padding(cell):
            self.fault(r, c, f"{shown(cell)} must be yes or no.")
        return truth

    @cached_property
    def _heading_counts(self) -> Counter[str]:
        return Counter(self.headings)

    def reference(self, c: int) -> str:
        """What names this column in an option: its heading if that is enough, or else "#3"."""
        heading = self.headings[c]
        is_enough = heading.isprintable() and 0 < len(heading) <= 60 and "," not in heading
        is_enough = is_enough and ".." not in heading and not heading.endswith(".")
        return heading if is_enough and self._heading_counts[heading] == 1 else f"#{c + 1}"


def _is_percent(cell: str) -> bool:
    return cell.endswith("%") or type(cell) is Percent
