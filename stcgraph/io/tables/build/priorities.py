"""The schools' priorities, from a long table, lists or a matrix."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from stcgraph.io.cells import is_padding
from stcgraph.io.tables.build import lists, rows
from stcgraph.io.tables.build.schools import UNLISTED, Place, Schools
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.plan.plan import Plan
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown


class Priorities:
    """The numbers that schools give students, as written. `sign` is -1 if higher is better."""

    def __init__(self) -> None:
        self.values: dict[Place, dict[str, float]] = defaultdict(dict)
        self.merit: dict[str, float] | None = None
        self.lotteries: dict[str, dict[str, float]] | None = None
        self.only_applicants_drew = False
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
        if (first := self.values[place].setdefault(student, number)) != number:
            both = "two places" if table.grid.form else f"both {first} and {number}"
            table.fault(r, c, f"school {shown(place[0])} gives {shown(student)} {both}.")


def read_priorities(plan: Plan, students: Names, schools: Schools, into: Priorities) -> None:
    if plan.shape == "long":
        _long(plan, students, schools, into)
    elif plan.shape == "matrix":
        _matrix(plan, students, schools.names, into)
    else:
        _lists(plan, students, schools.names, into)
    plan.note_ignored()


def _long(plan: Plan, students: Names, schools: Schools, into: Priorities) -> None:
    table, school, group = plan.table, plan.roles["school"][0], plan.column("seat group")
    level = (plan.roles.get("priority") or plan.roles["score"])[0]
    if table.grid.form:  # an empty list has a row, which only declares its school
        schools.names.admit(table[school].cells)
        table.keep([r for r, row in enumerate(table.rows) if row[level]])
    if table.rows:
        into.come_from(table, table.where, plan.sign)
    schools.names.admit(table[school].cells)
    table.refuse_some_percent([level], table[school].cells)
    of_school, of_student = (
        schools.names.find_all(table, school),
        students.find_all(table, plan.key),
    )
    plain = {cell: int(cell) for cell in table[level].counts if cell.isdecimal() and len(cell) < 20}
    whole = {s: into.values[s, ""] for s in dict.fromkeys(of_school) if s and group is None}
    for r, (s, i, cell) in enumerate(zip(of_school, of_student, table[level].cells, strict=True)):
        number: float | None = plain.get(cell)
        if number is None:
            number = _level(table, r, level)
        elif i and s in whole and whole[s].setdefault(i, number) == number:
            continue  # as nearly every row does
        if s is not None and i is not None and number is not None:
            into.add(table, r, level, schools.place(table, r, group, s), i, number)
    if (c := plan.column("lottery")) is not None and not table[c].is_unfilled:
        if into.lotteries is not None:
            table.reading.fault("Both the students and the priorities have a lottery column.")
        drawn = read_lotteries(table, c, of_school, of_student, table.column_numbers(c))
        into.lotteries = {s: drawn.get(s, {}) for s in schools.names.known}


def _level(table: Table, r: int, c: int) -> float | None:
    if is_padding(table.rows[r][c]):
        message = "A student with no priority at a school is unlisted there."
        table.reading.notice(message, table.place(r, c))
    return None if table.rows[r][c].lower() == UNLISTED else table.number(r, c)


def read_lotteries(
    table: Table,
    c: int,
    schools: Sequence[str | None],
    students: Sequence[str | None],
    numbers: Sequence[float | None],
    *,
    needed: bool = False,
) -> dict[str, dict[str, float]]:
    """Each school's own lottery, from a number on each row."""
    drawn: dict[str, dict[str, float]] = defaultdict(dict)
    places: dict[str, dict[str, int]] = defaultdict(dict)
    for r, (s, i, number) in enumerate(zip(schools, students, numbers, strict=True)):
        if s is None or i is None:
            continue
        if number is not None:
            places[s][i] = r
            if drawn[s].setdefault(i, number) != number:
                table.fault(r, c, f"{shown(i)} has two numbers at school {shown(s)}.")
        elif needed and is_padding(table.rows[r][c]):
            table.fault(r, c, f"{shown(i)} has no number here. Every application needs one.")
    for s, own in places.items():
        check_lottery(table, c, drawn[s], own)
    return dict(drawn)


def _lists(plan: Plan, students: Names, schools: Names, into: Priorities) -> None:
    table, key = plan.table, plan.key
    into.come_from(table, table.where, 1)
    rows.declare_rows(plan, "school")
    schools.admit(table[key].cells)
    for r, ranked in enumerate(lists.read_lists(plan, students)):
        if (s := schools.find(table, r, key)) is not None:
            if (s, "") in into.values:
                table.fault(r, key, f"school {shown(s)} has a second row.")
            into.values[s, ""] = dict(lists.levels(ranked))


def _matrix(plan: Plan, students: Names, schools: Names, into: Priorities) -> None:
    table, zero = plan.table, plan.options.zero if plan.cells == "ranks" else None
    rows.declare_rows(plan, "student")
    columns = lists.school_columns(plan, schools)
    into.come_from(table, table.where, plan.sign)
    for c in columns.values():
        table.refuse_some_percent([c], None)
    for r in range(len(table.rows)):
        if (i := students.find(table, r, plan.key)) is not None:
            for s, number in lists.entries(plan, r, columns):
                if number or zero != "unranked":
                    into.add(table, r, columns[s], (s, ""), i, number)
    if (
        plan.cells == "ranks"
        and not zero
        and any(0 in own.values() for own in into.values.values())
    ):
        message = f"{table.where}: rank 0 was read as the best."
        otherwise = "If it leaves a student unlisted, use --zero unranked instead."
        table.reading.guess(message, "--zero first", otherwise=otherwise)


def check_lottery(
    table: Table, c: int, numbers: Mapping[str, float], places: Mapping[str, int]
) -> None:
    holders: dict[float, str] = {}
    for i, number in numbers.items():
        if (other := holders.setdefault(number, i)) != i:
            holder = f"{shown(other)} in {table.row_name(places[other])}"
            table.fault(places[i], c, f"the lottery has a tie: {holder} also has {number}.")
