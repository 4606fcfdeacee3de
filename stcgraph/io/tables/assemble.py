"""Joining the three tables into the arguments of `Market`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from stcgraph import gc_pause
from stcgraph.io.cells import cell_text
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.priorities import Priorities, is_long, is_matrix, read_priorities
from stcgraph.io.tables.reading import Reading
from stcgraph.io.tables.schools import Levels, SchoolRow, Schools, read_schools
from stcgraph.io.tables.sources import read_table
from stcgraph.io.tables.students import read_students
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.model.names import is_integer


@gc_pause.paused
def market_arguments(
    sources: Mapping[str, Any],
    reading: Reading,
    *,
    cells: str | None,
    priority_cells: str | None,
    preference_seed: int,
    merit: str | None,
    constrained_is_given: bool,
) -> dict[str, Any]:
    """Read the "students" source, and "schools" and "priorities" where they are not None."""
    for name, word in (("cells", cells), ("priority_cells", priority_cells)):
        if word is not None:
            option(name, word, ("ranks", "scores"))
    if not is_integer(preference_seed):
        raise MarketError(f"preference_seed must be an integer, not {shown(preference_seed)}.")
    tables = {
        kind: read_table(source, kind, reading)
        for kind, source in sources.items()
        if source is not None or kind == "students"
    }
    if "schools" in tables:
        schools = read_schools(tables["schools"], constrained_is_given=constrained_is_given)
    else:
        schools = _undeclared(tables.get("priorities"), reading)
    merit = None if merit is None else cell_text(merit)
    by_matrix = "priorities" in tables and is_matrix(tables["priorities"])
    shared = bool(cells and by_matrix and not priority_cells)
    students = read_students(
        tables.pop("students"), schools.names, cells, preference_seed, merit, cells_shared=shared
    )
    if cells and not (students.is_matrix or shared):
        reading.notice("cells (--cells) had no effect: the students' table is not a matrix.")
    if priority_cells and not by_matrix:
        reading.notice("priority_cells (--priority-cells) had no effect: there is no such matrix.")
    priorities = students.priorities
    if "priorities" in tables:
        cells = priority_cells or cells
        read_priorities(tables["priorities"], students.names, schools, cells, priorities)
    if students.lottery and priorities.lotteries:
        reading.fault("Both the students and the priorities have a lottery column. Keep one.")
    arguments = _Seats(schools, priorities, reading).arguments()
    reading.finish()
    lottery = priorities.lotteries if students.lottery is None else students.lottery
    return arguments | {"preferences": students.preferences, "lottery": lottery}


def _undeclared(priorities: Table | None, reading: Reading) -> Schools:
    """With no table of their own, the schools are those with priorities, or those listed."""
    reading.notice("There is no table of schools (--schools), so every school has one seat.")
    names = Names("school")
    if priorities is not None and priorities.rows and is_long(priorities):
        names.admit(priorities.cells(priorities.candidates("school")[0]))
        names.is_declared = True
    return Schools(names)


class _Seats:
    """Turns each school's priority values into numbered levels."""

    def __init__(self, schools: Schools, priorities: Priorities, reading: Reading) -> None:
        self.schools, self.priorities, self.reading = schools, priorities, reading
        self.merit_tiers = _tiers(priorities.merit or {})
        self.merit_order = self._in_order(self.merit_tiers)
        self.in_use = {v for own in priorities.values.values() for v in own.values()}
        self.in_use.update(self.merit_tiers)

    def arguments(self) -> dict[str, Any]:
        specs = {s: self._spec(s, "") for s in self.schools.names.known}

        def given(key: str) -> dict[str, Any]:
            return {s: spec[key] for s, spec in specs.items() if key in spec}

        return {
            "priorities": given("priorities"),
            "capacities": given("capacity"),
            "constrained": given("constrained"),
            "unlisted": given("unlisted"),
            "seat_groups": {
                s: [{"name": name, **self._spec(s, name)} for name in groups.known]
                for s, groups in self.schools.groups.items()
            },
        }

    def _spec(self, school: str, group: str) -> dict[str, Any]:
        row, values = self._inherited(school, group)
        empty = row.empty.values if row.empty else set()
        named = row.constrained.values if isinstance(row.constrained, Levels) else set()
        tiers = _tiers(values) or self.merit_tiers
        if absent := (empty | named) - tiers.keys():
            tiers = tiers | {value: [] for value in absent}
        spec: dict[str, Any] = {
            "priorities": self.merit_order if tiers is self.merit_tiers else self._in_order(tiers),
            "constrained": row.constrained is not False,
            "capacity": row.capacity,
            "unlisted": row.unlisted,
        }
        if isinstance(row.constrained, Levels):
            self._check_named(row.constrained, empty)
            order = sorted(tiers, reverse=self.priorities.sign < 0)
            levels = [level for level, value in enumerate(order, 1) if value in named]
            spec["constrained"] = levels + [len(order) + 1] * row.constrained.unlisted
        return {key: value for key, value in spec.items() if value is not None}

    def _inherited(self, school: str, group: str) -> tuple[SchoolRow, Mapping[str, float]]:
        """A seat group takes from its school whatever it does not give itself."""
        rows, values = self.schools.rows, self.priorities.values
        whole, own = rows.get((school, ""), SchoolRow()), rows.get((school, group), SchoolRow())
        has_own = own.own_priorities or (school, group) in values
        row = replace(
            own,
            constrained=whole.constrained if own.constrained is None else own.constrained,
            unlisted=own.unlisted or whole.unlisted,
            empty=own.empty if has_own else own.empty or whole.empty,
        )
        return row, values.get((school, group if has_own else ""), {})

    def _in_order(self, tiers: Mapping[float, list[str]]) -> list[str | list[str]]:
        order = sorted(tiers, reverse=self.priorities.sign < 0)
        return [tiers[value][0] if len(tiers[value]) == 1 else tiers[value] for value in order]

    def _check_named(self, levels: Levels, empty: set[float]) -> None:
        if levels.as_fractions & self.in_use:
            self.reading.fault(
                f"{levels.where}: a comma may part two values or be a decimal mark. "
                "Separate values with spaces, and set decimal (--decimal)."
            )
        for value in sorted(levels.values - self.in_use - empty):
            self.reading.notice(
                "A constrained level names a priority value that no student has at any school, so "
                "it protects nobody. Separate values with spaces; 'unlisted' is the last level.",
                f"{value} in {levels.where}",
            )


def _tiers(values: Mapping[str, float]) -> dict[float, list[str]]:
    tiers: dict[float, list[str]] = {}
    for student, value in values.items():
        tiers.setdefault(value, []).append(student)
    return tiers
