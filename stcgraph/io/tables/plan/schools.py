"""The plan of the schools' table."""

from __future__ import annotations

from stcgraph.io.cells import UNCOMPUTED
from stcgraph.io.options import flag
from stcgraph.io.tables import headings
from stcgraph.io.tables.plan.plan import Clues, Plan
from stcgraph.model.errors import some

OPTIONAL = ("constrained", "constrained levels", "empty levels", "unlisted", "own priorities")


def plan_schools(plan: Plan, clues: Clues) -> None:
    plan.shape = "schools"
    # A blank heading is how a DataFrame's index comes, unless its numbers only count the rows.
    unheaded = [c for c in plan.free() if not plan.table.headings[c]]
    is_index = len(unheaded) == 1 and not plan.table[unheaded[0]].is_numeric
    plan.take("school", (*headings.OWN_NAME[:2], *[""] * is_index))
    for role in ("capacity", "seat group", "group order", *OPTIONAL):
        plan.take(role)
    missing = [] if "school" in plan.roles or _names_by_cells(plan, clues) else ["school"]
    if not missing:
        plan.name_rows_by(plan.roles["school"])
    if "capacity" not in plan.roles and not _capacity_by_cells(plan):
        missing.append("capacity")
    if missing:
        alike = " If all schools have the same number of seats, give capacity (--capacity N)."
        raise plan.missing(*missing, advice=alike * ("capacity" in missing))


def _names_by_cells(plan: Plan, clues: Clues) -> bool:
    """The column whose cells the students list, or else the first in which none repeats."""
    table, listed = plan.table, clues.mentions("students")
    able = [
        c
        for c in plan.free()
        if table[c].counts
        and not table[c].is_email
        and not (table[c].is_numeric and headings.mentions(headings.A_CAPACITY, table.headings[c]))
        and (table[c].tells_rows_apart or "seat group" in plan.roles)
    ]
    texts = [c for c in able if not table[c].is_numeric]
    for columns in (texts, able):
        shares = {c: table[c].share(listed.__contains__) for c in columns}
        if any(shares.values()):
            # Any small number is mentioned somewhere, so among numbers the first column wins.
            best = max(columns, key=lambda c: shares[c] if columns is texts else shares[c] > 0)
            if table.is_bare and best == 0:
                plan.assign("school", [best], "the students list its names")
            else:
                plan.guess("school", [best], "the students list its names")
            return True
    if texts:
        plan.guess("school", texts[:1], "it is the first column of text")
    return bool(texts)


def _capacity_by_cells(plan: Plan) -> bool:
    """Take the one column of numbers that could be seats. False if it is unclear which."""
    table, given = plan.table, plan.options.capacity
    numeric = [
        c
        for c in plan.free()
        if (table[c].is_numeric or UNCOMPUTED in table[c].counts)
        and (table.headings[c] or table.is_bare or c > plan.key)
    ]
    able = [c for c in numeric if not headings.mentions(headings.NO_CAPACITY, table.headings[c])]
    said = [c for c in able if headings.mentions(headings.A_CAPACITY, table.headings[c])]
    said = [c for c in said if headings.mentions("max", table.headings[c])] or said
    found = said or ([] if given is not None else able)
    if len(found) > 1:
        raise plan.rivals("capacity", found)
    if said:
        plan.guess("capacity", found, "its heading suggests seats")
    elif found and table.is_bare and len(table.headings) == 2:
        plan.assign("capacity", found, "it is the only column of numbers")
    elif found:
        plan.guess("capacity", found, "no other column could be")
    elif given is None and not numeric:
        schools = some(table[plan.key].cells, 3) if plan.key >= 0 else "the schools"
        message = f"{table.where} gives no capacities, so each of {schools} has one seat."
        plan.reading.guess(message, flag("capacity", 1))
    return bool(found) or given is not None or not numeric
