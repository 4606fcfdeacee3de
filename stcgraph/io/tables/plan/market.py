"""The plans of a market's tables, each made with what the earlier ones have shown."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain

from stcgraph.io.reading import Reading
from stcgraph.io.tables import headings
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.plan.choices import may_be_choices
from stcgraph.io.tables.plan.layout import lay_out
from stcgraph.io.tables.plan.plan import Clues, Plan
from stcgraph.io.tables.plan.priorities import is_long, plan_priorities
from stcgraph.io.tables.plan.schools import plan_schools
from stcgraph.io.tables.plan.students import plan_students
from stcgraph.model.errors import MarketError


def plan_market(grids: Mapping[str, Grid], reading: Reading) -> tuple[dict[str, Plan], Names]:
    """A plan for each grid, and the schools. One error tells what is missing from any of them."""
    clues, plans = Clues(grids), dict[str, Plan]()
    refusals: list[str] = []

    @contextmanager
    def planning(kind: str) -> Iterator[Plan]:
        plan = plans[kind] = lay_out(grids[kind], kind, reading, clues)
        try:
            yield plan
        except MarketError as error:
            refusals.extend(error.faults)
        reading.record(plan.account)

    if "schools" in grids:
        with planning("schools") as plan:
            plan_schools(plan, clues)
        clues.schools = _declared(plan, "school")
        clues.schools.aliases = aliases(plan, "school")
    if "priorities" in grids:
        _glance_at_priorities(reading, clues)
    with planning("students") as plan:
        plan_students(plan, clues)
    if "priorities" in grids:
        clues.students = _declared(plan, "student")
        clues.students.aliases = aliases(plan, "student")
        listed = clues.schools if clues.schools.is_declared else _listed(plan)
        with planning("priorities") as plan:
            plan_priorities(plan, clues, listed)
    if refusals:
        for plan in plans.values():
            for _, role in reading.options.named:
                plan.named(role)  # planning stopped before it had asked for them all
        raise reading.fatal(*reading.unused_columns(), *refusals)
    if "schools" in plans and "priorities" not in plans:
        _note_lists(plans["schools"], _declared(plans["students"], "student"))
    return plans, clues.schools


def _note_lists(plan: Plan, students: Names) -> None:
    """A table of schools often holds their lists too, which must not be lost as mere remarks."""
    table = plan.table
    columns = [c for c in plan.free() if students.is_declared and may_be_choices(plan, students, c)]
    if len(columns) > 1 or any(not table[c].is_numeric for c in columns):
        plan.reading.notice(
            f"{table.place(None, columns[0])} holds students' names, but no priorities were read. "
            "If the schools' lists are in this table, give it as priorities (--priorities) too."
        )


def _declared(plan: Plan, kind: str) -> Names:
    if plan.key < 0:
        return Names(kind)
    return Names(kind, (str(name) for name in plan.table[plan.key].cells if name.strip()))


def aliases(plan: Plan, kind: str) -> dict[str, Collection[str]]:
    """The other columns that could have named a table's rows, by the option that would do it."""
    table, pattern = plan.table, "|".join([*headings.ROLES[kind], *headings.OWN_NAME])
    return {
        plan.option(kind, [c]): table[c].cells
        for c in (*plan.free(), *plan.roles.get("identity", ()))
        if headings.matches(pattern, table.headings[c]) or not table[c].is_numeric
    }


def _glance_at_priorities(reading: Reading, clues: Clues) -> None:
    """What the students' plan needs to know of a table that can only be planned after it."""
    options = reading.options
    may_share = bool(options.cells and not options.priority_cells)
    if not may_share and "schools" in clues.grids:
        return
    plan = lay_out(clues.grids["priorities"], "priorities", Reading(options), clues)
    table, school = plan.table, plan.candidates("school")
    clues.cells_are_shared = may_share and not school and table.is_numeric(plan.free()[1:])
    if "schools" not in clues.grids and table.rows and is_long(plan):
        clues.schools.admit(table[school[0]].cells)
        clues.schools.is_declared = True


def _listed(plan: Plan) -> Names:
    columns = plan.roles.get("choices") or plan.roles.get("school", [])
    cells = set(chain.from_iterable(plan.table[c].counts for c in columns))
    if plan.packing:
        cells = set(chain.from_iterable(map(plan.packing.names, cells)))
    return Names("school", sorted(cells.union(plan.schools.values())))
