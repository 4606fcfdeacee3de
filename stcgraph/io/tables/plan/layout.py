"""Rules for a table as a whole: which way it runs, and which row, if any, holds its headings."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import chain, islice

from stcgraph.io.cells import folded
from stcgraph.io.reading import Reading
from stcgraph.io.tables import headings
from stcgraph.io.tables.column import Column, is_number
from stcgraph.io.tables.grid import merged
from stcgraph.io.tables.grid.grid import Grid, Row, filled
from stcgraph.io.tables.plan import likeness, lines
from stcgraph.io.tables.plan.plan import Clues, Plan, layout_option
from stcgraph.io.tables.table import Table

_HEADINGS_WITHIN = 30  # rows


def lay_out(grid: Grid, kind: str, reading: Reading, clues: Clues) -> Plan:
    """The grid as a table, in a plan that gives no column a role yet."""
    if not grid.rows:
        raise reading.fatal(f"{grid.where} is empty: it needs at least a row of headings.")
    if grid.form:
        return Plan(Table(grid, kind, reading, grid.rows[0], 1))
    for doubt in grid.doubts:
        reading.notice(doubt)
    rules = _Rules(kind, reading, clues)
    grid = rules.tidied(grid)
    said = reading.options.layouts.get(kind, "")
    is_turned = said.endswith("columns") if said else rules.runs_down(grid.rows)
    if is_turned:
        grid = grid.turned()
    is_numbered = grid.unit == "index" and all(map(str.isdecimal, filter(None, grid.rows[0])))
    if is_numbered and (said.startswith("bare") or (not said and rules.has_names_first(grid.rows))):
        top, is_bare = 1, True  # pandas numbers the columns of a table that has no headings
    else:
        top, is_bare = rules.start(grid.rows, is_headed=is_numbered or said in ("rows", "columns"))
    if said.startswith("bare") and not is_bare:
        top, is_bare = rules.below_titles(grid.rows), True
    word = "bare-" * is_bare + ("columns" if is_turned else "rows")
    if not said and word != "rows":
        reading.guess(_told(grid, kind, is_turned, is_bare), layout_option(kind, word))
    for label, row in zip(grid.labels[:top], grid.rows, strict=False):
        if (filled(row) > 1 or is_bare) and grid.unit != "index":
            above = "data" if is_bare else "headings"
            reading.notice(
                f"{grid.where}: the rows above the {above} were skipped.", f"row {label}"
            )
    if is_bare:
        table, told = Table(grid, kind, reading, None, top), "no headings"
    else:
        top = merged.join_headings(grid.merged, grid.rows, grid.labels, top)
        table, told = (
            _headed(grid, kind, reading, top),
            f"headings in {grid.unit} {grid.labels[top]}",
        )
    told = "headings" if grid.unit == "index" and not is_bare else told
    return Plan(table, "turned so that its columns are rows; " * is_turned + told)


def _told(grid: Grid, kind: str, is_turned: bool, is_bare: bool) -> str:
    if is_turned:
        owner = "student" if kind == "students" else "school"
        return f"{grid.where} was read with a column for each {owner}, named in the first row."
    return f"{grid.where} was read without headings, since its first row is like the others."


def _headed(grid: Grid, kind: str, reading: Reading, top: int) -> Table:
    row = grid.rows[top]
    own = [re.sub(r"^Unnamed: \d+$", "", cell) for cell in row]  # from pandas
    if grid.unit == "column" and kind != "schools" and len(own) > 1:
        own[0] = "student" if kind == "students" or headings.corner_role(own[0]) else ""
    table = Table(grid, kind, reading, tuple(own), top + 1)
    if grid.merged:
        _unmerge(table, grid.merged)
    row += ("",) * (len(table.headings) - len(row))
    if len(row) > 1 and row in table.rows:  # two exports, one pasted under the other
        reading.notice(f"{table.where}: rows that repeat the headings were skipped.")
        table.keep([r for r, other in enumerate(table.rows) if other != row])
    return table


def _unmerge(table: Table, blocks: list[merged.Block]) -> None:
    banners, kept = merged.banners(blocks, table.headings), []
    for r, label in enumerate(table.labels):
        if label in banners:
            message = "A row merged right across the table was skipped as a title or a note."
            table.reading.notice(message, f"{table.where}, {table.row_name(r)}")
        else:
            kept.append(r)
    table.keep(kept)
    for r, c in merged.spread(table.where, blocks, table.headings, table.rows, table.labels):
        message = "A merged cell counts in each of its rows and columns."
        table.reading.notice(message, table.place(r, c))


class _Rules:
    def __init__(self, kind: str, reading: Reading, clues: Clues) -> None:
        self.kind, self.reading, self.clues = kind, reading, clues
        options = reading.options
        given = chain(*options.named.values())
        self.named = {folded(text) for text in given if not re.match(r"#\d", text)}
        self.members = clues.students if kind == "priorities" else clues.schools
        cells = options.cells or (kind == "priorities" and options.priority_cells)
        self.is_matrix = bool(cells) and not (kind == "students" and clues.cells_are_shared)

    def tidied(self, grid: Grid) -> Grid:
        """The grid with its lines cut rightly, and without its comments."""
        if grid.width == 1 and grid.unit == "row":
            grid = lines.split_at_spaces(grid, self.kind, self.clues)
        elif self.kind != "matching" and not lines.is_as_saved(self.clues):
            grid = lines.rejoin_brackets(grid)
        if not (skipped := lines.remarks(grid, self.kind, self.clues)):
            return grid
        others = [row for r, row in enumerate(grid.rows) if r not in skipped]
        if self._known_headings(others) is None:  # NumPy writes its headings as a comment
            skipped -= {self._known_headings(grid.rows)}
        if len(skipped) == len(grid.rows):
            raise self.reading.fatal(f"{grid.where} has only comments.")
        for r in sorted(skipped):
            message = f"{grid.where}: comments were skipped."
            self.reading.notice(message, f"{grid.unit} {grid.labels[r]}")
        rows = enumerate(zip(grid.labels, grid.rows, strict=True))
        return grid.refilled(pair for r, pair in rows if r not in skipped)

    # Where the table starts

    def start(self, rows: list[Row], *, is_headed: bool) -> tuple[int, bool]:
        """The table's first row, and whether that is already data."""
        if (top := self._known_headings(rows)) is not None:
            return top, False
        top = self._first_full_row(rows)
        if is_headed:
            return top, False
        first = next((r for r in range(top) if filled(rows[r]) > 1), top)
        for r in sorted({first, top}):
            if self._is_data(rows[r], rows[r + 1 :]):
                while r and self._belongs(rows[r - 1], rows[r:]):
                    r -= 1
                # A short row right above the data heads it, as "Name, Wishes" does.
                return (r - 1, False) if r > first and self._is_heading(rows[r - 1]) else (r, True)
        return top, False

    def has_names_first(self, rows: list[Row]) -> bool:
        """Whether the column numbered 0 holds names, and not first choices."""
        if rows[0][0] != "0" or len(rows) < 2 or self.is_matrix:
            return False
        names, later = Column([row[0] for row in rows[1:]]), [c for r in rows[1:] for c in r[1:]]
        if names.is_numeric or names.has_repeats or not names.counts.keys().isdisjoint(later):
            return False
        if self.members.is_declared:
            return not names.share(self.members.__contains__)
        return Column(later).has_repeats

    def below_titles(self, rows: list[Row]) -> int:
        r = next((r for r, row in enumerate(rows) if filled(row) > 1), 0)
        while r and self._belongs(rows[r - 1], rows[r:]):
            r -= 1
        return r

    def _roles(self, row: Iterable[str]) -> int:
        cells = filter(None, islice(row, 50))
        return sum(folded(cell) in self.named or headings.is_role(cell) for cell in cells)

    def _known_headings(self, rows: list[Row]) -> int | None:
        """The first row that has two known headings."""
        for r, row in enumerate(rows[:_HEADINGS_WITHIN]):
            roles = self._roles(cell for cell in row if not (r and cell in self.members))
            # "1st choice" alone proves nothing, since a form also writes it in a matrix's cells.
            if roles > 1 or (roles and sum(map(headings.is_known, row[:50])) > 1):
                return r
        return None

    def _first_full_row(self, rows: list[Row]) -> int:
        """The first row that is not a title."""
        top = rows[:_HEADINGS_WITHIN]
        roles, widest = list(map(self._roles, top)), max(map(filled, top))
        for r, row in enumerate(top):
            above_names = filled(row) == widest - 1 and not row[0]  # a matrix's corner may be empty
            best_known = roles[r] and filled(row) > 1 and not any(roles[r + 1 :])
            if filled(row) == widest or above_names or best_known:
                one_short = r > 0 and filled(top[r - 1]) == widest - 1 > 1
                # R writes no heading for the names, so that the first row of data is the widest.
                return r - (one_short and not roles[r] and is_number(row[-1]))
        return 0

    def _is_heading(self, row: Row) -> bool:
        is_corner = row[0] in ("#", "Nr", "Nr.", "No.") or headings.matches(headings.A_NAME, row[0])
        if is_corner or headings.corner_role(row[0]):
            return True
        return self._roles(cell for cell in row if cell not in self.members) > 0

    def _belongs(self, row: Row, below: list[Row]) -> bool:
        """Whether a row above the data is more of it. A title is longer than a name."""
        if filled(row) > 1:
            return self._is_data(row, below)
        names = Column([other[0] for other in below])
        longest = max((len(name.split()) for name in names.sample), default=1)
        is_alike = 0 < len(row[0].split()) <= longest and is_number(row[0]) == names.is_numeric
        return is_alike and row[0] not in names.counts and not self._is_heading(row)

    def _is_data(self, row: Row, below: list[Row]) -> bool:
        if self._is_heading(row):
            return False
        others = [other for other in below if other != row]
        return likeness.is_data(row, others, self.kind, self.clues, is_matrix=self.is_matrix)

    # Which way it runs

    def runs_down(self, rows: list[Row]) -> bool:
        """Whether the first row names the owners, each with a column."""
        if self.kind == "matching" or len(rows) < 2 or self._known_headings(rows) is not None:
            return False
        if self.kind == "schools":
            return likeness.are_schools_across(rows, self.clues)
        if not any(row[-1] for row in rows) and len(rows[0]) > 2:  # each line ends in a separator
            rows = [row[:-1] for row in rows]
        head, schools = rows[0], self.clues.schools
        if len(head) < 2 or len(set(head)) < len(head) or not all(head[1:]):
            return False
        is_matrix = self.is_matrix and all(map(is_number, filter(None, rows[1][1:50])))
        if is_matrix and (self.kind == "students" or head[0] not in schools):
            return False
        if any(map(headings.is_known, head[1:50])) or self.named & set(map(folded, head[1:])):
            return False
        words = "|".join(headings.CHOICE_WORDS)
        if self.kind == "students" and any(
            headings.position(h, words, within=True) for h in head[1:50]
        ):
            return False
        if self.kind == "priorities" and schools.is_declared:
            if not all(cell in schools for cell in head[1:]):
                return False
            if likeness.are_owners_across(rows, self.clues):
                return True
        return likeness.are_lists_down(
            rows, self.members, is_matrix=self.is_matrix, has_corner=self._is_heading(head)
        )
