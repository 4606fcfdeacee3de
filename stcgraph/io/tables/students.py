"""The students' table, whether wide, long or a matrix."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from stcgraph.io.cells import by_fold, folded, is_padding, letters
from stcgraph.io.tables import headings, lists, matrix, shape
from stcgraph.io.tables.names import Names, declare_rows, drop_nameless, note_lookalikes
from stcgraph.io.tables.preferences import Ratings
from stcgraph.io.tables.priorities import Priorities, check_lottery
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown, some


@dataclass
class Students:
    names: Names
    of_row: list[str]
    preferences: dict[str, list[str]]
    priorities: Priorities = field(default_factory=Priorities)
    lottery: dict[str, float] | None = None
    is_matrix: bool = False


def read_students(
    table: Table,
    schools: Names,
    cells: str | None,
    seed: int,
    merit: str | None,
    *,
    cells_shared: bool,
) -> Students:
    by_merit = None if merit is None else _merit_column(table, merit)
    lottery = table.take("lottery")
    students = _read_any_shape(table, schools, cells, seed, cells_shared)
    if lottery is not None and not table.is_unfilled(lottery):
        students.lottery = _each_students(table, students, lottery, needed=True)
        rows = {i: r for r, i in enumerate(students.of_row)}
        check_lottery(table, lottery, students.lottery, rows)
    if by_merit is not None:
        column, sign = by_merit
        values = _each_students(table, students, column, needed=False)
        students.priorities.come_from(table, "merit (--merit)", sign)
        students.priorities.merit = values
    table.finish()
    return students


def _read_any_shape(
    table: Table, schools: Names, cells: str | None, seed: int, cells_shared: bool
) -> Students:
    choices = table.named("choices")
    table.used.update(choices)
    if not choices and shape.is_long(table, schools):
        return _long(table, schools, seed)
    key = matrix.row_names(table, schools)
    choices = choices or shape.choice_columns(table, key, schools, cells, cells_shared=cells_shared)
    names = declare_rows(table, key, "student")
    of_row = list(map(str, table.cells(key)))
    if choices:
        ranked = lists.read_lists(table, choices, schools)
        return Students(names, of_row, dict(zip(of_row, ranked, strict=True)))
    columns = matrix.school_columns(table, key, schools)
    if cells is None:
        raise matrix.cells_unsaid(table, "cells (--cells)", f"Not a matrix? {lists.NAME_THEM}")
    matrix.refuse_summary_rows(table, key)
    ratings = Ratings(table, scores=cells == "scores")
    for r, i in enumerate(of_row):
        for school, number in matrix.entries(table, r, columns):
            ratings.add(i, school, number, r, columns[school])
    return Students(names, of_row, ratings.lists(of_row, seed), is_matrix=True)


def _long(table: Table, schools: Names, seed: int) -> Students:
    key, school = table.require("student", headings.OWN_NAME), table.require("school")
    order, scores = _order_column(table)
    drop_nameless(table, key, "student")
    names = _long_names(table, key, order)
    names.keep_aliases(table, key)
    students = Students(names, [i or "" for i in names.find_all(table, key)], {})
    schools.admit(table.cells(school))
    applied = schools.find_all(table, school, optional=True)
    ratings = Ratings(table, scores=scores)
    for r, (i, s, number) in enumerate(
        zip(students.of_row, applied, table.column_numbers(order), strict=True)
    ):
        if s is not None and number is not None:
            ratings.add(i, s, number, r, order)
        elif s is not None:
            table.reading.notice("A school with no rank is not a choice.", table.place(r, order))
        elif number is not None:
            table.reading.notice("A row with no school is no choice.", table.place(r, school))
    students.preferences = ratings.lists(names.known, seed)
    _long_priorities(table, students, applied)
    return students


def _long_priorities(table: Table, students: Students, applied: list[str | None]) -> None:
    # A bare "score" beside the ranks could be hers or the school's, so it must be named.
    c, sign = (table.take("score"), -1) if table.named("score") else (table.take("priority"), 1)
    if c is None or not table.rows or table.is_unfilled(c):
        return
    students.priorities.come_from(table, table.place(None, c), sign)
    rows = zip(students.of_row, applied, table.column_numbers(c), strict=True)
    for r, (i, s, number) in enumerate(rows):
        if s is not None and number is not None:
            students.priorities.add(table, r, c, (s, ""), i, number)


def _order_column(table: Table) -> tuple[int, bool]:
    """The column that orders each student's rows, and whether higher is better in it."""
    if not table.named("rating") and (column := table.take("rank")) is not None:
        if folded(table.headings[column]) in ("preference", "pref") and not table.named("rank"):
            table.reading.notice(
                f"{table.place(None, column)} was read with the lowest as best. "
                "Head it 'rank' to confirm this, or 'rating' if higher is better."
            )
        return column, False
    if (column := table.take("rating")) is not None:
        return column, True
    if not table.named("score") and (column := table.take("score")) is not None:
        table.reading.notice(
            f"{table.place(None, column)} was read as each student's rating of the school, "
            "higher being better. Head it 'rating' to confirm this."
        )
        return column, True
    raise table.missing("rank", " The order of the rows is never taken as a preference.")


def _long_names(table: Table, key: int, order: int) -> Names:
    """Two spellings are one student, unless both give a school the same rank."""
    names = Names("student", map(str, table.cells(key)))
    similar = [alike for alike in by_fold(names.known, letters).values() if len(alike) > 1]
    ranks: dict[str, set[str]] = {name: set() for alike in similar for name in alike}
    if not ranks:
        return names
    for row in table.rows:
        if row[key] in ranks:
            ranks[row[key]].add(row[order])

    def make_one_list(alike: list[str]) -> bool:
        sets = [ranks[name] for name in alike]
        return len(set().union(*sets)) == sum(map(len, sets))

    merged = set()
    for alike in filter(make_one_list, names.lookalikes()):
        merged.update(sorted(alike, key=lambda name: (-len(ranks[name]), name))[1:])
    for alike in filter(make_one_list, similar):
        if len(set(map(folded, alike))) > 1:
            table.reading.notice(
                f"{table.where}: names that differ only in accents or punctuation were kept as "
                "different students, though their rows would make one list.",
                some(sorted(alike)),
            )
    names = Names("student", (name for name in names.known if name not in merged))
    note_lookalikes(table, names)
    return names


def _merit_column(table: Table, merit: str) -> tuple[int, int]:
    """The column, and 1 if lower is better in it or -1 if higher is."""
    said = None if table.headed(merit) else re.fullmatch("(.*):(low|high)", merit, re.DOTALL)
    heading = said[1] if said else merit
    if len(found := table.headed(heading)) != 1:
        raise table.reading.fatal(
            f"{table.where}: merit (--merit) must name one column, and {shown(heading)} names "
            f"{len(found)}. The headings are {some(table.headings, 8)}."
        )
    low = said[2] == "low" if said else headings.is_lower_better(heading)
    if low is None:
        raise table.reading.fatal(
            f"{table.place(None, found[0])}: say which end is best, by setting merit (--merit) "
            f"to {shown(heading + ':low')} or {shown(heading + ':high')}."
        )
    if not said and folded(heading) not in ("rank", "priority", "score"):
        end = "low" if low else "high"
        table.reading.notice(
            f"{table.place(None, found[0])} was read with the {end}est as best. "
            f"Set merit (--merit) to {shown(f'{heading}:{end}')} to confirm this."
        )
    table.used.update(found)
    return found[0], 1 if low else -1


def _each_students(table: Table, students: Students, c: int, *, needed: bool) -> dict[str, float]:
    """One number for each student, which a long table may give once or on each of her rows."""
    values: dict[str, float] = {}
    for r, (i, number) in enumerate(zip(students.of_row, table.column_numbers(c), strict=True)):
        if number is not None and values.setdefault(i, number) != number:
            table.fault(
                r,
                c,
                f"student {shown(i)} has both {values[i]} and {number}. "
                "Numbers that differ by school belong in the priorities table.",
            )
    for r, i in enumerate(students.of_row):
        if i in values or not is_padding(table.rows[r][c]):
            continue
        if needed:
            table.fault(r, c, f"student {shown(i)} has no number. Everyone needs one.")
        else:
            message = "A student with no merit value is unlisted at every school."
            table.reading.notice(message, table.place(r, c))
    return values
