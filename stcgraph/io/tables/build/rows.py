"""The names that a table's rows declare, and rows that are repeats or no data."""

from __future__ import annotations

import re
from collections.abc import Sequence

from stcgraph.io.cells import Unreadable, folded, is_padding
from stcgraph.io.tables import headings
from stcgraph.io.tables.names import Names, no_name
from stcgraph.io.tables.plan.plan import Plan
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown, some
from stcgraph.words import grouped

_FOOTER = re.compile(
    r"(grand |sub)?totals?\b|sum$|\W+$|[#*] |(source|notes?):|(generated|exported|printed) ", re.I
)
_SUMMARY = re.compile(
    rf"((grand |sub)?totals?|average|capacities|(?!cap$)({headings.ROLES['capacity'][0]})):?", re.I
)
_CHOOSE = "say which row counts with repeats (--repeats first or --repeats last)"


def drop_nameless(table: Table, c: int, kind: str) -> None:
    """Check a column that declares names, and keep the rows that have one."""
    kept = []
    for r, cell in enumerate(table[c].cells):
        if not cell.strip() or type(cell) is Unreadable:
            table.fault(r, c, no_name(table, kind, cell))
        else:
            kept.append(r)
    if len(kept) < len(table.rows):
        table.keep(kept)
    if table.grid.form:
        return
    if len(kept) > 1 and _ends_in_footer(table, c):
        table.reading.notice(
            f"{table.place(len(kept) - 1, c)}: {shown(table.rows[-1][c])} was read as a {kind}. "
            "If it is a total or a note, delete its row."
        )
    marked = [r for r, name in enumerate(table[c].cells) if name[0] == "#" and name[1:2].isalpha()]
    for r in marked if 2 * len(marked) < len(kept) else ():
        message = f"A row that starts with # and no space was read as a {kind}, not as a comment."
        table.reading.notice(message, table.place(r, c))


def _ends_in_footer(table: Table, c: int) -> bool:
    """Whether the last row reads like a total, or stands alone below an empty row."""
    last, (before, label) = table.rows[-1], table.labels[-2:]
    apart = not table.is_frame and int(str(label)) > int(str(before)) + 1
    return bool(_FOOTER.match(last[c])) or (apart and last.count("") == len(last) - 1)


def declare_rows(plan: Plan, kind: str) -> Names:
    """The names in a table that has one row for each."""
    table, key = plan.table, plan.key
    drop_nameless(table, key, kind)
    if plan.person:
        _settle_second_answers(plan)
    if len(set(table[key].cells)) < len(table.rows):
        _settle_repeats(plan, table[key].cells, key, kind)
    names = Names(kind, map(str, table[key].cells))
    note_lookalikes(table, names)
    return names


def _repeats(names: Sequence[str]) -> list[list[int]]:
    rows = grouped((name, r) for r, name in enumerate(names) if name)
    return [own for own in rows.values() if len(own) > 1]


def _settle_second_answers(plan: Plan) -> None:
    table, c = plan.table, plan.person[0]
    people = [folded(" ".join(parts)) for parts in table.across(plan.person)]
    people = ["" if is_padding(person) else person for person in people]
    if plan.person_is_sure:
        _settle_repeats(plan, people, c, "student")
        return
    for rows in _repeats(people):
        if len({table.rows[r][plan.key] for r in rows}) > 1:
            table.reading.notice(
                f"{table.place(None, c)}: rows that agree here were read as different students. "
                f"If they are second answers, use {plan.option('student', plan.person)} "
                f"and {_CHOOSE}.",
                f"{shown(table.rows[rows[0]][c])} in {' and '.join(map(table.row_name, rows[:2]))}",
            )


def _settle_repeats(plan: Plan, names: Sequence[str], c: int, kind: str) -> None:
    table, dropped = plan.table, set[int]()
    counts = plan.options.repeats if table.kind == "students" else None
    for first, *later in _repeats(names):
        name = shown(table.rows[first][c])
        if counts is None:
            for r in later:
                both = f"{table.row_name(first)} and {table.row_name(r)}"
                table.fault(r, c, f"{kind} {name} appears twice, in {both}. {_mend(plan, c)}")
            continue
        kept = first if counts == "first" else later[-1]
        dropped.update({first, *later} - {kept})
        table.reading.notice(
            f"{table.where}: of a student's several rows, only the {counts} was read.",
            f"{name} in {table.row_name(kept)}",
        )
        if any(len({table.rows[r][k] for r in (first, *later)}) > 1 for k in plan.person if k != c):
            message = f"{table.place(None, plan.person[0])} differs in rows read as one student's."
            way_out = f"To keep them apart: {plan.option('student', plan.person)}."
            table.reading.notice(f"{message} {way_out}", name)
    if dropped:
        table.keep([r for r in range(len(table.rows)) if r not in dropped])


def _mend(plan: Plan, c: int) -> str:
    if plan.table.kind != "students":
        return "Keep one."
    table = plan.table
    if c != plan.key:
        apart = f"use {plan.option('ignore', plan.roles.get('identity', plan.person))}"
    elif unique := [k for k in plan.free() if table[k].counts.total() == len(table[k].counts)]:
        named = [k for k in unique if all(table[k].cells) and not table[k].is_time]
        apart = f"use {plan.option('student', named[:1])}" if named else "make their names differ"
    else:
        apart = "make their names differ"
    return f"If she answered twice, {_CHOOSE}. If they are two people, {apart}."


def note_lookalikes(table: Table, names: Names) -> None:
    for alike in names.lookalikes():
        table.reading.notice(
            f"{table.where}: names that differ only in case or spacing were kept as different "
            f"{names.kind}s.",
            some(alike),
        )


def refuse_summary_rows(table: Table, key: int) -> None:
    """In a matrix, a row of totals or capacities has the look of a student's ratings."""
    names = table[key].cells
    for r, name in enumerate(names):
        # Sum and Mean are also people's names, so they count only where a total would stand.
        if _SUMMARY.fullmatch(name) or (r == len(names) - 1 and name.lower() in ("sum", "mean")):
            message = "would take a seat. Delete the row, or rename it if it is a student's."
            table.fault(r, key, f"{shown(name)} {message}")
