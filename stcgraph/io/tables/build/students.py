"""The students' lists, and the lottery and the priorities that their table may hold."""

from __future__ import annotations

from dataclasses import dataclass, field

from stcgraph.io.cells import by_fold, folded, is_padding, letters
from stcgraph.io.options import flag
from stcgraph.io.tables import times
from stcgraph.io.tables.build import lists, rows
from stcgraph.io.tables.build.preferences import Ratings
from stcgraph.io.tables.build.priorities import Priorities, check_lottery, read_lotteries
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.plan.plan import Plan
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown, some
from stcgraph.words import grouped


@dataclass
class Students:
    names: Names
    of_row: list[str]
    preferences: dict[str, list[str]]
    priorities: Priorities = field(default_factory=Priorities)
    lottery: dict[str, float] | None = None
    applied: list[str | None] | None = None  # in a long table, each row's school


def read_students(plan: Plan, schools: Names) -> Students:
    table = plan.table
    students = _long(plan, schools) if plan.shape == "long" else _wide(plan, schools)
    if (c := plan.column("lottery")) is not None and not table[c].is_unfilled:
        _lottery(table, c, students)
    if (c := plan.column("merit")) is not None:
        table.refuse_some_percent([c], None)
        numbers = _moments(plan, c) if table[c].is_time else table.column_numbers(c)
        values = _each_students(table, students, c, numbers, needed=False)
        students.priorities.come_from(table, "merit (--merit)", plan.sign)
        students.priorities.merit = values
    plan.note_ignored()
    return students


def _wide(plan: Plan, schools: Names) -> Students:
    table, names = plan.table, rows.declare_rows(plan, "student")
    of_row = list(map(str, table[plan.key].cells))
    ratings = Ratings(table, scores=plan.cells == "scores")
    if plan.shape == "lists":
        ranked = lists.read_lists(plan, schools)
        return Students(names, of_row, dict(zip(of_row, ranked, strict=True)))  # type: ignore[arg-type]
    if plan.shape == "packed":
        for r, entries in enumerate(lists.read_lists(plan, schools)):
            for school, level in lists.levels(entries):
                ratings.add(of_row[r], school, level, r, plan.roles["choices"][0])
    else:
        columns = lists.school_columns(plan, schools)
        rows.refuse_summary_rows(table, plan.key)
        table.refuse_some_percent(list(columns.values()), of_row)
        for r, i in enumerate(of_row):
            for school, number in lists.entries(plan, r, columns):
                ratings.add(i, school, number, r, columns[school])
    return Students(names, of_row, ratings.lists(of_row))


def _long(plan: Plan, schools: Names) -> Students:
    table, key, school = plan.table, plan.key, plan.roles["school"][0]
    order = (plan.roles.get("rank") or plan.roles["rating"])[0]
    rows.drop_nameless(table, key, "student")
    names = _long_names(table, key, order)
    students = Students(names, [i or "" for i in names.find_all(table, key)], {})
    schools.admit(table[school].cells)
    students.applied = applied = schools.find_all(table, school, optional=True)
    table.refuse_some_percent([order], students.of_row)
    ratings = Ratings(table, scores=plan.cells == "scores")
    if plan.words:
        numbers = [lists.rating(plan, r, order) for r in range(len(table.rows))]
    else:
        numbers = table.column_numbers(order)
    for r, (i, s, number) in enumerate(zip(students.of_row, applied, numbers, strict=True)):
        if s is not None and number is not None:
            ratings.add(i, s, number, r, order)
        elif s is not None and is_padding(table.rows[r][order]):
            table.reading.notice("A school with no rank is not a choice.", table.place(r, order))
        elif number is not None:
            table.reading.notice("A row with no school is no choice.", table.place(r, school))
    students.preferences = ratings.lists(names.known)
    _long_priorities(plan, students, applied)
    return students


def _long_priorities(plan: Plan, students: Students, applied: list[str | None]) -> None:
    table, sign = plan.table, -1 if "score" in plan.roles else 1
    c = plan.column("score" if sign < 0 else "priority")
    if c is None or not table.rows or table[c].is_unfilled:
        return
    students.priorities.come_from(table, table.place(None, c), sign)
    table.refuse_some_percent([c], applied)
    triples = zip(students.of_row, applied, table.column_numbers(c), strict=True)
    for r, (i, s, number) in enumerate(triples):
        if s is not None and number is not None:
            students.priorities.add(table, r, c, (s, ""), i, number)


def _long_names(table: Table, key: int, order: int) -> Names:
    """Two spellings are one student, unless both give a school the same rank."""
    names = Names("student", map(str, table[key].cells))
    similar = [alike for alike in by_fold(names.known, letters).values() if len(alike) > 1]
    ranks: dict[str, set[str]] = {name: set() for alike in similar for name in alike}
    if not ranks or table.grid.form:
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
    rows.note_lookalikes(table, names)
    return names


def _lottery(table: Table, c: int, students: Students) -> None:
    numbers = table.column_numbers(c)
    if students.applied is not None and _is_drawn_by_school(students, numbers):
        students.priorities.lotteries = read_lotteries(
            table, c, students.applied, students.of_row, numbers, needed=True
        )
        students.priorities.only_applicants_drew = True
        return
    students.lottery = _each_students(table, students, c, numbers, needed=True)
    check_lottery(table, c, students.lottery, {i: r for r, i in enumerate(students.of_row)})


def _is_drawn_by_school(students: Students, numbers: list[float | None]) -> bool:
    """Whether each application has its own number. One student with two is more likely a slip."""
    own = grouped(
        pair for pair in zip(students.of_row, numbers, strict=True) if pair[1] is not None
    )
    several = [drawn for drawn in own.values() if len(drawn) > 1]
    differing = sum(len(set(drawn)) > 1 for drawn in several)
    return 2 * differing > len(several) and (differing > 1 or bool(students.priorities.values))


def _moments(plan: Plan, c: int) -> list[float | None]:
    """A column of times as numbers, unless their order depends on which part is the day."""
    table, cells = plan.table, sorted(plan.table[c].counts)
    readings = {
        order: {cell: times.seconds(cell, day_first=order == "dmy") for cell in cells}
        for order in ([plan.date_order] if plan.date_order else ["dmy", "mdy"])
    }
    whole = [own for own in readings.values() if None not in own.values()]
    if len(whole) == 2 and len({tuple(sorted(cells, key=own.get)) for own in whole}) == 2:  # type: ignore[arg-type]
        unclear = next(cell for cell in cells if whole[0][cell] != whole[1][cell])
        merit = f"{table.reference(c)}:{'low' if plan.sign > 0 else 'high'}"
        raise table.reading.fatal(
            f"{table.place(None, c)}: in {shown(unclear)} either the day or the month comes first, "
            f"and the order of the students depends on it. For the day, use "
            f"{flag('merit', merit + ':dmy')}. For the month, use {flag('merit', merit + ':mdy')}."
        )
    best = min(readings.values(), key=lambda own: list(own.values()).count(None))
    for r, cell in enumerate(table[c].cells):
        if cell in best and best[cell] is None:
            table.fault(
                r, c, f"{shown(cell)} is not a time like the others. Write 2026-03-25 14:30."
            )
    return list(map(best.get, table[c].cells))


def _each_students(
    table: Table, students: Students, c: int, numbers: list[float | None], *, needed: bool
) -> dict[str, float]:
    """One number for each student, which a long table may give once or on each of her rows."""
    values: dict[str, float] = {}
    for r, (i, number) in enumerate(zip(students.of_row, numbers, strict=True)):
        if number is not None and values.setdefault(i, number) != number:
            first = students.of_row.index(i)
            both = f"{table.rows[first][c] or values[i]} and {table.rows[r][c]}"
            message = "Numbers that differ by school belong in the priorities table."
            table.fault(r, c, f"student {shown(i)} has both {both}. {message}")
    for r, i in enumerate(students.of_row):
        if i in values or not is_padding(table.rows[r][c]):
            continue
        if needed:
            table.fault(r, c, f"student {shown(i)} has no number. Everyone needs one.")
        else:
            message = "A student with no merit value is unlisted at every school."
            table.reading.notice(message, table.place(r, c))
    return values
