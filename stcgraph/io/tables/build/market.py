"""Joining the three tables into the arguments of `Market`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from stcgraph import gc_pause
from stcgraph.io.reading import Reading
from stcgraph.io.tables.build.priorities import Priorities, read_priorities
from stcgraph.io.tables.build.schools import Levels, SchoolRow, Schools, read_schools
from stcgraph.io.tables.build.students import Students, read_students
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.io.tables.plan.market import aliases, plan_market
from stcgraph.io.tables.plan.plan import Plan
from stcgraph.io.twins import note_made_up


@gc_pause.paused
def market_arguments(grids: Mapping[str, Grid], reading: Reading) -> dict[str, Any]:
    """Read the "students" grid, and "schools" and "priorities" where there are such."""
    plans, names = plan_market(grids, reading)
    schools = read_schools(plans["schools"], names) if "schools" in plans else Schools(names)
    students = read_students(plans["students"], names)
    students.names.aliases = aliases(plans["students"], "student")
    priorities = students.priorities
    if "priorities" in plans:
        read_priorities(plans["priorities"], students.names, schools, priorities)
    if "schools" not in plans:
        schools.rows = {(s, ""): SchoolRow(reading.options.capacity) for s in names.known}
        note_made_up(reading, names.known, students.preferences.values())
    _note_idle_options(plans, reading)
    if students.lottery and priorities.lotteries:
        reading.fault("Both the students and the priorities have a lottery column. Keep one.")
    if priorities.only_applicants_drew:
        _complete_lotteries(students, schools, reading)
    arguments = _Seats(schools, priorities, reading).arguments()
    lottery = priorities.lotteries if students.lottery is None else students.lottery
    return arguments | {"preferences": students.preferences, "lottery": lottery}


def _note_idle_options(plans: Mapping[str, Plan], reading: Reading) -> None:
    options = reading.options
    matrices = [kind for kind, plan in plans.items() if plan.shape == "matrix"]
    shared = "priorities" in matrices and not options.priority_cells
    if options.cells and not ("students" in matrices or shared):
        reading.notice("cells (--cells) had no effect: the students' table is not a matrix.")
    if options.priority_cells and "priorities" not in matrices:
        reading.notice("priority_cells (--priority-cells) had no effect: there is no such matrix.")
    if options.repeats and plans["students"].shape == "long":
        reading.notice("repeats (--repeats) had no effect: each student has a row for each choice.")
    if options.scale and not plans["students"].cells:
        reading.notice("scale (--scale) had no effect: the students' table holds no ratings.")


def _complete_lotteries(students: Students, schools: Schools, reading: Reading) -> None:
    """Every eligible student needs a number, and only those who applied have drawn one.

    Where nothing says that the others are eligible they are not, which changes no matching and
    spares a number for each student at each school.
    """
    priorities, said = students.priorities, reading.options.unlisted
    drawn = priorities.lotteries or {}
    priorities.lotteries = {s: drawn.get(s, {}) for s in schools.names.known}
    for s, numbers in priorities.lotteries.items():
        row, values = schools.rows.get((s, "")), priorities.values[s, ""]
        if said or not row or row.unlisted or priorities.merit or s in schools.groups:
            are_barred = (said or (row and row.unlisted)) == "ineligible"
            eligible = values or priorities.merit or () if are_barred else students.names.known
        else:
            row.unlisted, eligible = "ineligible", values
            values |= dict.fromkeys(numbers.keys() - values.keys(), math.inf * priorities.sign)
            reading.notice(
                "Each application has its own lottery number, so a student is eligible only where "
                "she applied or has a priority. To make all eligible, use --unlisted last."
            )
        after = math.floor(max(numbers.values(), default=0)) + 1
        others = sorted(i for i in eligible if i not in numbers)
        numbers |= {i: number for number, i in enumerate(others, after)}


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
