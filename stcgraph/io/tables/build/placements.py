"""A matching from a table: by student, by school, or as a matrix of ones."""

from __future__ import annotations

from collections.abc import Iterator

from stcgraph.io.cells import is_padding
from stcgraph.io.reading import Reading
from stcgraph.io.tables.build import lists
from stcgraph.io.tables.build.schools import Schools
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.plan.layout import lay_out
from stcgraph.io.tables.plan.plan import Clues, Plan
from stcgraph.io.tables.plan.priorities import plan_matching
from stcgraph.model.errors import shown, some
from stcgraph.model.market import Market
from stcgraph.model.school import group_name

_NOWHERE = ("unassigned", "unmatched", "unplaced", "not assigned", "no school")
Seat = tuple[int, str | None, str | None]  # a row, the student and her school


def read_placements(grid: Grid, market: Market, reading: Reading) -> dict[str, str | None]:
    students = Names("student", market.parts.students_by_text)
    schools = Schools(
        Names("school", {**market.parts.schools_by_text, **market.per_group.parts.schools_by_text}),
        groups={str(s): Names("seat group", own) for s, own in market.parts.groups.items()},
    )
    clues = Clues({}, schools.names, students)
    plan = lay_out(grid, "matching", reading, clues)
    plan_matching(plan, clues)
    table, shape = plan.table, {"long": _by_student, "matrix": _matrix}.get(plan.shape, _by_school)
    placed: dict[str, str | None] = {}
    first: dict[str, int] = {}
    for r, i, s in shape(plan, students, schools):
        if i in placed:
            both = f"{table.row_name(first[i])} and {table.row_name(r)}"
            table.fault(r, plan.key, f"student {shown(i)} appears twice, in {both}.")
        elif i is not None:
            placed[i], first[i] = s, r
    if shape is not _by_school and (absent := [i for i in students.known if i not in placed]):
        reading.notice(f"{table.where} has no row for {some(absent)}: read as unassigned.")
    plan.note_ignored()
    reading.finish()
    return placed


def _by_student(plan: Plan, students: Names, schools: Schools) -> Iterator[Seat]:
    table, school, group = plan.table, plan.roles["school"][0], plan.column("seat group")
    for r, row in enumerate(table.rows):
        nowhere = row[school].lower() in _NOWHERE and row[school] not in schools.names
        s = None if nowhere else schools.names.optional(table, r, school)
        if s is not None and (name := schools.place(table, r, group, s)[1]):
            s = group_name(s, name)
        yield r, students.find(table, r, plan.key), s


def _by_school(plan: Plan, students: Names, schools: Schools) -> Iterator[Seat]:
    for r, enrolled in enumerate(lists.read_lists(plan, students)):
        s = schools.names.find(plan.table, r, plan.key)
        yield from ((r, i, s) for i, _ in lists.levels(enrolled))


def _matrix(plan: Plan, students: Names, schools: Schools) -> Iterator[Seat]:
    table, columns = plan.table, lists.school_columns(plan, schools.names)
    for r, row in enumerate(table.rows):
        ticked = [
            s
            for s, c in columns.items()
            if not is_padding(row[c]) and (row[c].lower() == "x" or table.truth(r, c))
        ]
        if len(ticked) > 1:
            table.fault(
                r, plan.key, f"a student has one school, but {some(ticked)} are all marked."
            )
        yield r, students.find(table, r, plan.key), ticked[0] if ticked else None
