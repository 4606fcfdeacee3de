"""The schools' priorities, from a long table, a wide one or a matrix."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from stcgraph.io.cells import is_padding
from stcgraph.io.tables import headings, lists, matrix
from stcgraph.io.tables.names import Names, declare_rows
from stcgraph.io.tables.schools import UNLISTED, Place, Schools
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown


class Priorities:
    """The numbers that schools give students, as written. `sign` is -1 if higher is better."""

    def __init__(self) -> None:
        self.values: dict[Place, dict[str, float]] = defaultdict(dict)
        self.merit: dict[str, float] | None = None
        self.lotteries: dict[str, dict[str, float]] | None = None
        self.sign = 1
        self._source: str | None = None

    def come_from(self, table: Table, source: str, sign: int) -> None:
        if self._source is not None:
            raise table.reading.fatal(
                f"Priorities are given both by {self._source} and by {source}. Keep one."
            )
        self._source, self.sign = source, sign

    def add(self, table: Table, r: int, c: int, place: Place, student: str, number: float) -> None:
        if self.sign < 0:
            table.refuse_ordinal(r, c)
        if self.values[place].setdefault(student, number) != number:
            both = f"{self.values[place][student]} and {number}"
            table.fault(r, c, f"school {shown(place[0])} gives {shown(student)} both {both}.")


def is_long(table: Table) -> bool:
    return bool(table.candidates("school") and table.candidates("student", headings.OWN_NAME))


def is_matrix(table: Table) -> bool:
    return not table.candidates("school")


def read_priorities(
    table: Table, students: Names, schools: Schools, cells: str | None, into: Priorities
) -> None:
    if is_matrix(table):
        _matrix(table, students, schools.names, cells, into)
    elif is_long(table):
        _long(table, students, schools, into)
    else:
        _wide(table, students, schools.names, into)
    table.finish()


def _long(table: Table, students: Names, schools: Schools, into: Priorities) -> None:
    school, student = table.require("school"), table.require("student", headings.OWN_NAME)
    group, lottery = table.take("seat group"), table.take("lottery")
    level, sign = _level_column(table)
    if table.rows:
        into.come_from(table, table.where, sign)
    if lottery is not None and table.is_unfilled(lottery):
        lottery = None
    drawn: dict[str, dict[str, float]] = {s: {} for s in schools.names.known}
    rows: dict[str, dict[str, int]] = defaultdict(dict)
    for r, row in enumerate(table.rows):
        s, i = schools.names.find(table, r, school), students.find(table, r, student)
        if is_padding(row[level]):
            message = "A student with no priority at a school is unlisted there."
            table.reading.notice(message, table.place(r, level))
        if s is None or i is None:
            continue
        if row[level].lower() != UNLISTED and (number := table.number(r, level)) is not None:
            into.add(table, r, level, schools.place(table, r, group, s), i, number)
        if lottery is not None and (number := table.number(r, lottery)) is not None:
            rows[s][i] = r
            if drawn[s].setdefault(i, number) != number:
                table.fault(r, lottery, f"{shown(i)} has two numbers at school {shown(s)}.")
    if lottery is not None:
        into.lotteries = drawn
        for s in rows:
            check_lottery(table, lottery, drawn[s], rows[s])


def _level_column(table: Table) -> tuple[int, int]:
    low, high = table.candidates("priority", headings.SCHOOL_RANK), table.candidates("score")
    if low and high and bool(table.named("priority")) == bool(table.named("score")):
        raise table.reading.fatal(
            f"{table.where} has both a priority and a score. Choose with columns "
            '(--column "priority=HEADING" or "score=HEADING").'
        )
    if table.named("score") or (high and not low):
        return table.require("score"), -1
    if not low:
        raise table.missing("priority", " If higher is better in it, call it 'score'.")
    return table.require("priority", headings.SCHOOL_RANK), 1


def _wide(table: Table, students: Names, schools: Names, into: Priorities) -> None:
    key = table.require("school")
    columns = student_columns(table, students)
    into.come_from(table, table.where, 1)
    declare_rows(table, key, "school")
    schools.admit(table.cells(key))
    for r, ranked in enumerate(lists.read_lists(table, columns, students)):
        if (s := schools.find(table, r, key)) is not None:
            if (s, "") in into.values:
                table.fault(r, key, f"school {shown(s)} has a second row.")
            into.values[s, ""] = {i: level for level, i in enumerate(ranked, 1)}


def student_columns(table: Table, students: Names) -> list[int]:
    """The columns of a table that has a row for each school and a list of students in it."""
    if named := table.named("choices") if table.kind == "matching" else _own_choices(table):
        return named
    places = lists.numbered(table, headings.STUDENT_WORDS) or lists.bare_numbers(table)
    across = [c for alike in places.values() for c in alike] or table.free()
    headed_by_students = across and all(table.headings[c] in students for c in across)
    if headed_by_students and table.is_numeric(across):
        raise matrix.wrong_way_round(table, " If its rows are lists, head them 'student 1', ...")
    if not places:
        raise table.missing("student")
    return lists.in_sequence(table, places)


def _own_choices(table: Table) -> list[int]:
    """Plain "choices" means the students' table, so only "priorities.choices" counts here."""
    return table.named("choices") if (table.kind, "choices") in table.reading.columns else []


def _matrix(
    table: Table, students: Names, schools: Names, cells: str | None, into: Priorities
) -> None:
    key = matrix.row_names(table, schools)
    if not table.is_numeric(table.free()) and not any(h in schools for h in table.headings):
        raise table.missing("school")
    declare_rows(table, key, "student")
    columns = matrix.school_columns(table, key, schools, students)
    if cells is None:
        keyword = "cells or priority_cells (--cells, --priority-cells)"
        raise matrix.cells_unsaid(table, keyword, "A long table needs a 'school' column.")
    into.come_from(table, table.where, 1 if cells == "ranks" else -1)
    for r in range(len(table.rows)):
        if (i := students.find(table, r, key)) is not None:
            for s, number in matrix.entries(table, r, columns):
                into.add(table, r, columns[s], (s, ""), i, number)
    if cells == "ranks" and any(0 in own.values() for own in into.values.values()):
        table.reading.notice(
            f"{table.where}: rank 0 was read as the best. A blank leaves a student unlisted."
        )


def check_lottery(
    table: Table, c: int, numbers: Mapping[str, float], rows: Mapping[str, int]
) -> None:
    holders: dict[float, str] = {}
    for i, number in numbers.items():
        if (other := holders.setdefault(number, i)) != i:
            holder = f"{shown(other)} in {table.row_name(rows[other])}"
            table.fault(rows[i], c, f"the lottery has a tie: {holder} also has {number}.")
