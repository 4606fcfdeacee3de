"""What a column's cells say about it, whatever their order."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache

from stcgraph.io.cells import is_padding
from stcgraph.io.tables import numbers, times

_SAMPLE = 400  # different values, which is plenty to tell what most of a column holds


@lru_cache(maxsize=1 << 12)
def is_number(cell: str) -> bool:
    return numbers.parse(cell) is not None


def is_email(cell: str) -> bool:
    return "@" in cell and re.fullmatch(r"[^@\s]+@[^@\s]+\.\w+", cell[:300]) is not None


class Column:
    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells

    @cached_property
    def counts(self) -> Counter[str]:
        """How often each value occurs, padding apart."""
        counts = Counter(self.cells)
        for cell in list(filter(is_padding, counts)):
            del counts[cell]
        return counts

    @cached_property
    def sample(self) -> dict[str, int]:
        """Values spread evenly over the sorted whole, so that the order of rows has no say."""
        step = len(self.counts) // _SAMPLE + 1
        return {cell: self.counts[cell] for cell in sorted(self.counts)[::step]}

    def share(self, test: Callable[[str], object]) -> float:
        return share([self], test)

    @cached_property
    def is_empty(self) -> bool:
        return not any(self.cells)

    @property
    def is_unfilled(self) -> bool:
        """Whether there are rows and none has a value here, as in a template's spare column."""
        return bool(self.cells) and all(map(is_padding, self.cells))

    @cached_property
    def is_numeric(self) -> bool:
        return self.share(is_number) > 0.5

    @cached_property
    def is_time(self) -> bool:
        return self.share(times.is_time) > 0.5

    @cached_property
    def is_email(self) -> bool:
        return self.share(is_email) > 0.5

    @cached_property
    def has_repeats(self) -> bool:
        return len(self.counts) < self.counts.total()

    @property
    def tells_rows_apart(self) -> bool:
        """Whether it could name the rows, though somebody may have answered twice."""
        return 2 * len(self.counts) > len(self.cells) or (len(self.cells) == 2 and all(self.cells))

    @cached_property
    def is_counter(self) -> bool:
        """Whether it numbers the rows, of which some may since have been deleted."""
        if not self.cells or self.has_repeats:
            return False
        most = 3 * len(self.cells) + 100
        return all(cell.isdecimal() and len(cell) < 9 and int(cell) < most for cell in self.cells)

    @cached_property
    def decimal_marks(self) -> set[str | None]:
        return set(map(numbers.decimal_mark, self.counts)) - {None}


def share(columns: Iterable[Column], test: Callable[[str], object]) -> float:
    """The share of these columns' values that pass a test; 0 if they have none."""
    values: Counter[str] = Counter()
    for column in columns:
        values.update(column.sample)
    return sum(n for cell, n in values.items() if test(cell)) / (values.total() or 1)


def share_with_repeats(lines: Iterable[Sequence[str]]) -> float:
    """The share of rows, or of columns, in which a value stands twice, as none does in a list."""
    found = total = 0
    for line in lines:
        total += 1
        if len(set(line)) < len(line):
            values = [cell for cell in line if not is_padding(cell) and cell != "0"]
            found += len(set(values)) < len(values)
    return found / (total or 1)
