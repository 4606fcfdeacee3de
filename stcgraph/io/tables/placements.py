"""A matching from a table: by student, by school, or as a matrix of ones."""

from __future__ import annotations

from collections.abc import Iterator

from stcgraph.io.cells import is_padding
from stcgraph.io.tables import headings, lists, matrix
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.priorities import student_columns
from stcgraph.io.tables.schools import Schools
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown, some
from stcgraph.model.market import Market
from stcgraph.model.school import group_name

_NOWHERE = ("unassigned", "unmatched", "unplaced", "not assigned", "no school")
_ASSIGNED = headings.ROLES["school"][0]
Seat = tuple[int, int, str | None, str | None]  # a row, a column, the student and her school


def read_placements(table: Table, market: Market) -> dict[str, str | None]:
    students = Names("student", market.parts.students_by_text)
    schools = Schools(
        Names("school", {**market.parts.schools_by_text, **market.per_group.parts.schools_by_text}),
        groups={str(s): Names("seat group", own) for s, own in market.parts.groups.items()},
    )
    has_school = table.candidates("school", headings.PLACEMENT)
    by_student = has_school and table.candidates("student", headings.OWN_NAME)
    shape = _by_student if by_student else _by_school if table.candidates("school") else _matrix
    placed: dict[str, str | None] = {}
    first: dict[str, int] = {}
    for r, c, i, s in shape(table, students, schools):
        if i in placed:
            both = f"{table.row_name(first[i])} and {table.row_name(r)}"
            table.fault(r, c, f"student {shown(i)} appears twice, in {both}.")
        elif i is not None:
            placed[i], first[i] = s, r
    if shape is not _by_school and (absent := [i for i in students.known if i not in placed]):
        table.reading.notice(f"{table.where} has no row for {some(absent)}: read as unassigned.")
    table.finish()
    table.reading.finish()
    return placed


def _by_student(table: Table, students: Names, schools: Schools) -> Iterator[Seat]:
    student = table.require("student", headings.OWN_NAME)
    school, group = table.require("school", headings.PLACEMENT), table.take("seat group")
    if not (table.named("school") or headings.matches(_ASSIGNED, table.headings[school])):
        _refuse_rival(table, school)
    table.used.update(table.candidates("rank"))  # we write it, and it follows from the school
    for r, row in enumerate(table.rows):
        nowhere = row[school].lower() in _NOWHERE and row[school] not in schools.names
        s = None if nowhere else schools.names.optional(table, r, school)
        if s is not None and (name := schools.place(table, r, group, s)[1]):
            s = group_name(s, name)
        yield r, student, students.find(table, r, student), s


def _refuse_rival(table: Table, school: int) -> None:
    """Beside "Assigned", a column headed "School" may be her present one, or one she applied to."""
    for c in table.free():
        if headings.matches(headings.PLACEMENT[0], table.headings[c]):
            raise table.reading.fatal(
                f"{table.where}: {some(table.headings[k] for k in (school, c))} could each say "
                "where a student is placed. Choose with columns "
                '(--column "matching.school=HEADING").'
            )


def _by_school(table: Table, students: Names, schools: Schools) -> Iterator[Seat]:
    school = table.require("school")
    columns = student_columns(table, students)
    for r, enrolled in enumerate(lists.read_lists(table, columns, students)):
        s = schools.names.find(table, r, school)
        yield from ((r, school, i, s) for i in enrolled)


def _matrix(table: Table, students: Names, schools: Schools) -> Iterator[Seat]:
    key = matrix.row_names(table, schools.names)
    across = [table.headings[c] for c in table.free()]
    if not any(heading in schools.names or heading in students for heading in across):
        raise table.missing("school")
    columns = matrix.school_columns(table, key, schools.names, students)
    for r, row in enumerate(table.rows):
        ticked = [
            s
            for s, c in columns.items()
            if not is_padding(row[c]) and (row[c].lower() == "x" or table.truth(r, c))
        ]
        if len(ticked) > 1:
            table.fault(r, key, f"a student has one school, but {some(ticked)} are all marked.")
        yield r, key, students.find(table, r, key), ticked[0] if ticked else None
