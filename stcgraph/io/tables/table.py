"""A table: its header found, its columns by role, and its cells as values."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import chain

from stcgraph.io.cells import Numeral, folded, is_padding
from stcgraph.io.tables import headings, merged, numbers
from stcgraph.io.tables.grid import Grid, Row
from stcgraph.io.tables.reading import Reading
from stcgraph.model.errors import MarketError, shown, some
from stcgraph.words import listing

_HEADER_WITHIN = 30  # rows
_TRUTH = dict.fromkeys(["yes", "y", "true", "t", "1"], True)
_TRUTH |= dict.fromkeys(["no", "n", "false", "f", "0"], False)


class Table:
    """Rows of equal length under headings. Rows and columns are addressed by their indexes."""

    def __init__(self, grid: Grid, kind: str, reading: Reading) -> None:
        self.where, self.kind, self.reading = grid.where, kind, reading
        self.is_frame, self._point_is_decimal = grid.is_frame, grid.point_is_decimal
        self._blank_labels = grid.blank_labels
        if not grid.rows:
            raise reading.fatal(f"{self.where} is empty: it needs at least a row of headings.")
        top = _header_row(grid.rows, set(map(folded, chain(*reading.columns.values()))))
        for label, row in zip(grid.labels[:top], grid.rows, strict=False):
            if _filled(row) > 1 and not self.is_frame:
                message = f"{self.where}: the rows above the headings were skipped."
                reading.notice(message, f"row {label}")
        top = merged.join_headings(grid.merged, grid.rows, grid.labels, top)
        width = max(map(len, grid.rows[top:]))
        header, *self.rows = (row + ("",) * (width - len(row)) for row in grid.rows[top:])
        self.labels = grid.labels[top + 1 :]
        self.headings = [re.sub(r"^Unnamed: \d+$", "", cell) for cell in header]  # from pandas
        for doubt in grid.doubts:
            reading.notice(doubt)
        if grid.merged:
            self._unmerge(grid.merged)
        self._drop_repeats_of(header)
        self.used = {
            c for c, heading in enumerate(self.headings) if not heading and self.is_empty(c)
        }
        self.used.update(self.named("ignore"))

    def _unmerge(self, blocks: list[merged.Block]) -> None:
        banners, kept = merged.banners(blocks, self.headings), []
        for r, label in enumerate(self.labels):
            if label in banners:
                message = "A row merged right across the table was skipped as a title or a note."
                self.reading.notice(message, f"{self.where}, {self.row_name(r)}")
            else:
                kept.append(r)
        self.keep(kept)
        for r, c in merged.spread(self.where, blocks, self.headings, self.rows, self.labels):
            message = "A merged cell counts in each of its rows and columns."
            self.reading.notice(message, self.place(r, c))

    def _drop_repeats_of(self, header: Row) -> None:
        if len(header) > 1 and header in self.rows:  # two exports, one pasted under the other
            self.reading.notice(f"{self.where}: rows that repeat the headings were skipped.")
            self.keep([r for r, row in enumerate(self.rows) if row != header])

    def keep(self, rows: Sequence[int]) -> None:
        self.rows, self.labels = [self.rows[r] for r in rows], [self.labels[r] for r in rows]

    # Places and faults

    def row_name(self, r: int) -> str:
        return f"{'index' if self.is_frame else 'row'} {shown(self.labels[r])}"

    def column_name(self, c: int) -> str:
        return f"column {shown(self.headings[c]) if self.headings[c] else c + 1}"

    def place(self, r: int | None, c: int) -> str:
        row = [] if r is None else [self.row_name(r)]
        return ", ".join([self.where, *row, self.column_name(c)])

    def fault(self, r: int | None, c: int, message: str) -> None:
        self.reading.fault(f"{self.place(r, c)}: {message}")

    def missing(self, role: str, advice: str = "") -> MarketError:
        return self.reading.fatal(
            f"{self.where}: no column is recognised as {role!r} among the headings "
            f"{some(filter(None, self.headings), 8)}. Head one so, or name it with columns "
            f'(--column "{self.kind}.{role}=HEADING").{advice}'
        )

    # Columns

    def cells(self, c: int) -> list[str]:
        return [row[c] for row in self.rows]

    def is_empty(self, c: int) -> bool:
        return not any(row[c] for row in self.rows)

    def is_unfilled(self, c: int) -> bool:
        """Whether there are rows and none has a value here, as in a template's spare column."""
        return bool(self.rows) and all(is_padding(row[c]) for row in self.rows)

    def free(self) -> list[int]:
        """The columns that have no role yet."""
        return [c for c in range(len(self.headings)) if c not in self.used]

    def headed(self, heading: str) -> list[int]:
        exact = [c for c, own in enumerate(self.headings) if own == heading]
        return exact or [c for c, own in enumerate(self.headings) if folded(own) == folded(heading)]

    def named(self, role: str) -> list[int]:
        """The columns that the user named for a role, if this table has them all."""
        for key in ((self.kind, role), ("", role)):
            if given := self.reading.columns.get(key):
                if role in ("choices", "ignore"):
                    found = list(map(self._listed, given))
                else:
                    found = list(map(self.headed, given))
                if all(found) or (role == "ignore" and any(found)):
                    self.reading.unused.discard(key)
                    return list(chain(*found))
        return []

    def _listed(self, text: str) -> list[int]:
        """The columns meant by a heading, by "A,B,C" or by "A..C"."""
        if found := self.headed(text):
            return found
        if "," in text:
            parts = [self._listed(part.strip()) for part in text.split(",")]
            return list(chain(*parts)) if all(parts) else []
        ends = [self.headed(end.strip()) for end in text.split("..")]
        return list(range(ends[0][0], ends[1][-1] + 1)) if len(ends) == 2 and all(ends) else []

    def candidates(self, role: str, also: Iterable[str] = ()) -> list[int]:
        """The columns with the best claim to a role."""
        if named := self.named(role):
            return named
        free = [c for c in self.free() if c not in self._spoken_for]
        # "Capacity (seats)" is a capacity, but "Rank (5 is best)" is not what we call a rank.
        words = self._plain if role in headings.ORDERED else self._plain_without_remarks
        for pattern in (*headings.ROLES[role], *also):
            if found := [c for c in free if re.fullmatch(pattern, words[c])]:
                return found
        return []

    @cached_property
    def _spoken_for(self) -> set[int]:
        """The columns that the user gave a role, which no guess may give another."""
        # Plain school=Name is about the schools' table, though the students' has a Name too.
        foreign = {"students": ("", "school"), "schools": ("", "student")}.get(self.kind)
        return {
            c
            for key, given in self.reading.columns.items()
            if key[0] in ("", self.kind) and key != foreign
            for heading in given
            for c in self.headed(heading)
        }

    @cached_property
    def _plain(self) -> list[str]:
        return list(map(headings.plain, self.headings))

    @cached_property
    def _plain_without_remarks(self) -> list[str]:
        return [headings.plain(re.sub(r"\([^()]*\)$", "", heading)) for heading in self.headings]

    def take(self, role: str, also: Iterable[str] = ()) -> int | None:
        """The column with this role, if there is one. `also` holds weaker patterns to try."""
        found = self.candidates(role, also)
        if len(found) > 1:
            raise self.reading.fatal(
                f"{self.where}: columns {' and '.join(str(c + 1) for c in found[:5])} "
                f"({some(self.headings[c] for c in found)}) could each be {role!r}. Rename one, "
                f'or choose with columns (--column "{self.kind}.{role}=HEADING").'
            )
        self.used.update(found)
        return found[0] if found else None

    def require(self, role: str, also: Iterable[str] = ()) -> int:
        if (column := self.take(role, also)) is None:
            raise self.missing(role)
        return column

    def add_index(self) -> int:
        """Make a DataFrame's row numbers a column, when nothing else names its rows."""
        self.rows += [("",) * len(self.headings)] * len(self._blank_labels)
        self.labels += self._blank_labels
        self.rows = [(*row, str(n)) for row, n in zip(self.rows, self.labels, strict=True)]
        self.headings.append("")
        self.used.add(len(self.headings) - 1)
        self.reading.notice(f"{self.where}: its index was taken as the names of the rows.")
        return len(self.headings) - 1

    def finish(self) -> None:
        """Account for every column that was not read."""
        headed = [c for c, heading in enumerate(self.headings) if heading]
        ignored = []
        for c in self.free():
            if self.headings[c] or c < min(headed, default=0):
                ignored.append(self.column_name(c).removeprefix("column "))
                continue
            for r, cell in enumerate(self.cells(c)):
                if not is_padding(cell):
                    message = "stands under no heading. Add one, or quote a name with a comma."
                    self.fault(r, c, f"{shown(cell)} {message}")
        if ignored:
            noun = "column" if len(ignored) == 1 else "columns"
            self.reading.notice(f"{self.where}: ignored {noun} {listing(ignored, 30)}.")

    # Values: each is None for an empty cell, and after a fault

    def number(self, r: int, c: int, *, whole: bool = False) -> float | None:
        cell = self.rows[r][c]
        if cell.isdecimal() and len(cell) < 20:
            return int(cell)
        if type(cell) is Numeral:
            return float(cell)
        if is_padding(cell):
            return None
        decimal = self.reading.decimal
        if decimal is None and numbers.is_ambiguous(cell):
            decimal = None if whole else self._decimal(c, mark=cell.rstrip(" %")[-4])
            if decimal is None:
                message = "may be a fraction or thousands. Set decimal (--decimal) to '.' or ','."
                self.fault(r, c, f"{shown(cell)} {message}")
                return None
        if (number := numbers.parse(cell, decimal or ".")) is None:
            self.fault(r, c, f"{shown(cell)} is not a number.")
        return number

    def refuse_ordinal(self, r: int, c: int) -> None:
        """Where higher is better, "1st choice" would come last."""
        if (cell := self.rows[r][c])[-1].isalpha():
            self.fault(r, c, f"{shown(cell)} is a rank, but higher is better here. Read ranks.")

    def column_numbers(self, c: int) -> list[float | None]:
        """A whole column's numbers, with each plain integer parsed only once."""
        cells = self.cells(c)
        plain = {
            cell: numbers.parse(cell) for cell in set(cells) if cell.isdecimal() and len(cell) < 20
        }
        return [plain.get(cell) or self.number(r, c) for r, cell in enumerate(cells)]

    def _decimal(self, c: int, mark: str) -> str | None:
        """The decimal mark for a cell such as 1,234, if other cells or the delimiter prove it."""
        if proven := self._proven[c]:
            return next(iter(proven)) if len(proven) == 1 else None
        usual = mark == "." and self._point_is_decimal
        return mark if usual or self._proven_anywhere == {mark} else None

    @cached_property
    def _proven(self) -> list[set[str | None]]:
        columns = (set(self.cells(c)) for c in range(len(self.headings)))
        return [set(map(numbers.decimal_mark, cells)) - {None} for cells in columns]

    @cached_property
    def _proven_anywhere(self) -> set[str | None]:
        return set().union(*self._proven)

    def truth(self, r: int, c: int) -> bool | None:
        cell = self.rows[r][c]
        if (truth := _TRUTH.get(folded(cell))) is None and not is_padding(cell):
            self.fault(r, c, f"{shown(cell)} must be yes or no.")
        return truth

    def share(self, columns: Sequence[int], test: Callable[[str], bool]) -> float:
        """The share of the first rows' values in these columns that pass a test; 0 if none."""
        cells = Counter(row[c] for row in self.rows[:200] for c in columns)
        values = Counter({cell: n for cell, n in cells.items() if not is_padding(cell)})
        return sum(n for cell, n in values.items() if test(cell)) / (values.total() or 1)

    def is_numeric(self, columns: Sequence[int]) -> bool:
        return self.share(columns, lambda cell: numbers.parse(cell) is not None) > 0.5


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def _header_row(rows: list[Row], named: set[str]) -> int:
    """The first row that has two known headings, or else the first that is not a title."""
    top = rows[:_HEADER_WITHIN]
    roles = [sum(folded(c) in named or headings.is_role(c) for c in row[:50] if c) for row in top]
    for r, row in enumerate(top):
        # "1st choice" alone proves nothing, since a form also writes it in the cells of a matrix.
        if roles[r] > 1 or (roles[r] and sum(map(headings.is_known, row[:50])) > 1):
            return r
    widest = max(map(_filled, top))
    for r, row in enumerate(top):
        above_names = _filled(row) == widest - 1 and not row[0]  # a matrix's corner may be empty
        best_known = roles[r] and _filled(row) > 1 and not any(roles[r + 1 :])
        if _filled(row) == widest or above_names or best_known:
            one_short = r > 0 and _filled(top[r - 1]) == widest - 1 > 1
            # R writes no heading for the names, so that the first row of data is the widest.
            return r - (one_short and not roles[r] and numbers.parse(row[-1]) is not None)
    return 0
