"""Rules that tell data from headings, and rows from columns, by the cells alone."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain, pairwise, zip_longest

from stcgraph.io.cells import is_padding
from stcgraph.io.tables import headings
from stcgraph.io.tables.column import Column, is_email, is_number, share, share_with_repeats
from stcgraph.io.tables.grid.grid import Row
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.plan.plan import Clues
from stcgraph.io.tables.times import is_time

_FIGURE = re.compile(r"\d|@")
_LIST_MARK = re.compile(r"^\[|[>;]")


def is_data(row: Row, below: list[Row], kind: str, clues: Clues, *, is_matrix: bool) -> bool:
    """Whether a row is like those below it, as headings never are."""
    columns = _columns(below, len(row))
    if not row[0] and not columns[0].is_empty:
        return False  # the blank corner of a matrix
    (name, names), *later = [pair for pair in zip(row, columns, strict=False) if pair[0]]
    values = _values(columns[1:])
    if any(_is_unlike(cell, column, values) for cell, column in [(name, names), *later]):
        return False
    if (is_time(name) and names.is_time) or any(map(is_email, row)):
        return True
    if kind == "schools":
        return any(map(is_number, row)) or _is_listed(name, below, clues)
    ranked = clues.mentions("priorities") if kind == "students" else set()
    is_stranger = name not in ranked and bool(names.counts) and ranked.issuperset(names.counts)
    if is_stranger and len(row) > 1 and _counts_up(row[1:]):
        return False  # "Project 1, Project 2" could be a list, but the priorities lack its owner
    if name in names.counts and not is_number(name):
        return True  # as in a long table
    members = clues.students if kind == "priorities" else clues.schools
    later = [(cell, column) for cell, column in later if not is_padding(cell)]
    if is_matrix and kind == "students" and not any(is_number(cell) for cell, _ in later):
        return False
    if words := [(cell, column) for cell, column in later if not is_number(cell)]:
        ends_in_rank = len(words) < len(later) and later[-1][0] in later[-1][1].counts
        is_long = ends_in_rank and not any(column.is_numeric for _, column in words)
        return is_long or any(_is_entry(cell, column, values, members) for cell, column in words)
    numbers = [cell for cell, _ in later]
    if not numbers or _is_like(name, names) or len(set(numbers)) < len(numbers):
        return bool(numbers) and not _counts_columns([name, *numbers], names)
    if name in (clues.schools if kind == "priorities" else ranked):
        return True
    if names.is_numeric or (is_matrix and _could_head_matrix(numbers, clues.schools)):
        return False
    if _counts_up(numbers) and any(_has_gap(other[1:]) for other in below):
        return False  # lists have no gaps, so these are the columns of a matrix
    return _recur(numbers, values, members)


def _columns(rows: list[Row], width: int) -> list[Column]:
    columns = list(map(Column, zip_longest(*rows, fillvalue="")))
    return columns + [Column(())] * (width - len(columns))


def _values(columns: Sequence[Column]) -> set[str]:
    return set(chain.from_iterable(column.counts for column in columns))


def _is_unlike(cell: str, column: Column, values: set[str]) -> bool:
    """Whether a cell is a word over numbers, times or addresses, or a number over words."""
    if cell in values or is_padding(cell) or column.counts.keys() <= {"0"}:
        return False
    if is_number(cell):
        return not column.share(is_number) and cell != "0" and "," not in cell
    is_plain = not _FIGURE.search(cell) and len(column.counts) > 1
    return column.share(is_number) == 1 or (is_plain and column.share(_FIGURE.search) == 1)


def _is_listed(name: str, below: list[Row], clues: Clues) -> bool:
    """Whether the students list this school. "Kurs" may just head a column of theirs too."""
    if name not in clues.mentions("students"):
        return False
    top, *rest = clues.grids["students"].rows
    is_heading = name in top and not any(name in row for row in rest)
    return not is_heading or any(row[0] in top for row in below)


def _is_entry(cell: str, column: Column, values: set[str], members: Names) -> bool:
    """Whether a word is one more entry of the lists below it."""
    if members.is_declared and cell in members:
        return column.share(members.__contains__) > 0.5 or any(v in members for v in values)
    if cell in values or (not members.is_declared and _is_like(cell, column)):
        return True
    # A whole list in one cell has the marks, or the words, of the others.
    if _LIST_MARK.search(cell) and column.share(_LIST_MARK.search) > 0.5:
        return True
    words = set(re.findall(r"\w+", cell))
    return len(words) > 1 and words <= set(re.findall(r"\w+", " ".join(column.sample)))


def _is_like(cell: str, column: Column) -> bool:
    """Whether a name such as s1 differs from those below only in its number."""
    pattern = re.sub(r"\d+", "0", cell)
    return "0" in pattern and column.share(lambda x: re.sub(r"\d+", "0", x) == pattern) > 0.5


def _counts_up(cells: Sequence[str]) -> bool:
    return len(cells) < 1000 and headings.series(dict(enumerate(cells))) == [*range(len(cells))]


def _counts_columns(row: Sequence[str], first: Column) -> bool:
    """pandas heads a table 0, 1, 2, which no student 0 is likely to list if another is below."""
    return row[0] == "0" and _counts_up(row) and ("0" in first.counts or "1" not in first.counts)


def _could_head_matrix(numbers: list[str], schools: Names) -> bool:
    if not all(map(str.isdecimal, numbers)):
        return False
    is_sorted = numbers == sorted(numbers, key=lambda number: (len(number), number))
    return is_sorted or all(number in schools for number in numbers)


def _has_gap(cells: Sequence[str]) -> bool:
    return any(not before and after for before, after in pairwise(cells))


def _recur(numbers: list[str], values: set[str], members: Names) -> bool:
    if not all(map(str.isdecimal, numbers)):
        return True
    if all(value in members for value in (*numbers, *values)):
        return True
    is_heading = _counts_up(numbers) and not values.issuperset(numbers)
    return not is_heading and 2 * len(values.intersection(numbers)) >= len(numbers)


def are_schools_across(rows: list[Row], clues: Clues) -> bool:
    """Whether the schools are in the first row, over their capacities."""
    listed = clues.mentions("students")
    across = sum(cell in listed and not is_number(cell) for cell in rows[0])
    down = any(row[0] in listed and not is_number(row[0]) for row in rows[1:])
    return across > 1 and not down and all(map(is_number, rows[1][1:]))


def are_owners_across(rows: list[Row], clues: Clues) -> bool:
    """Whether the first row, and not the first column, is the schools, with students under each."""
    columns = _columns(rows[1:], len(rows[0]))
    if rows[0][0] not in clues.schools or all(row[0] in clues.schools for row in rows):
        return False
    has_repeats = any(column.has_repeats for column in columns)
    return not has_repeats and share(columns, clues.students.__contains__) > 0.9


def are_lists_down(rows: list[Row], members: Names, *, is_matrix: bool, has_corner: bool) -> bool:
    """Whether each column is a list. A list has no repeats, whereas first choices soon do."""
    head = rows[0]
    first, *others = _columns(rows[1:], len(head))
    if len(others) >= len(head) or share_with_repeats(column.cells for column in others) > 0.2:
        return False
    values = _values(others)
    known: Names | set[str] = members if members.is_declared else values
    are_numbers = share(others, is_number) > 0.5
    if (are_numbers and is_matrix) or share(others, known.__contains__) <= 0.5:
        return False
    repeats_across = share_with_repeats(row[1:] for row in rows[1:]) >= 0.5
    is_list = bool(head[0]) and not first.has_repeats and first.share(known.__contains__) > 0.5
    is_side = _counts_up(first.cells) and not first.is_email
    if is_side and (are_numbers or not is_list):  # "Choice 1" down the side
        is_labelled = all(map(headings.is_known, first.cells))
        cells = [[cell for cell in row[1:] if not is_padding(cell)] for row in rows[1:]]
        are_many = sum(map(len, cells)) - sum(map(len, map(set, cells))) >= len(cells) > 1
        stem = headings.numbered(first.cells[0])[1]
        is_worded = not (len(stem) < 3 and stem.isascii()) and not headings.mentions(
            headings.A_NAME, stem
        )
        is_numbered = any(map(str.isdecimal, head[1:])) and not _counts_up(head[1:])
        is_doubtful = not is_worded and (is_numbered or (are_numbers and has_corner))
        return is_labelled or (are_many and not is_doubtful)
    has_corner = has_corner or (is_number(head[1]) and not is_number(head[0]))
    return (
        is_list and not has_corner and (repeats_across if are_numbers else values.isdisjoint(head))
    )
