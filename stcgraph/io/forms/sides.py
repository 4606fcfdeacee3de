"""Lists from any form as the standard tables, so that one builder checks them all."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from stcgraph.io.tables.grid.grid import Grid
from stcgraph.model.errors import MarketError, shown

Tiers = Sequence[Sequence[str]]
Entry = tuple[object, str, Tiers]  # where it stands in its file, whose list it is, and the list
_HEADINGS = {
    "students": ("student", "school", "rank"),
    "priorities": ("school", "student", "priority"),
}


def lists_grid(where: str, form: str, unit: str, kind: str, entries: Iterable[Entry]) -> Grid:
    """The students' or the schools' lists as a long table."""
    grid = Grid(where, unit=unit, form=form)
    grid.add("", _HEADINGS[kind])
    first: dict[str, object] = {}
    for label, owner, tiers in entries:
        if owner in first:
            raise MarketError(
                f"{where}, {unit} {shown(label)}: {_HEADINGS[kind][0]} {shown(owner)} already has "
                f"a list, in {unit} {shown(first[owner])}."
            )
        first[owner] = label
        if not any(tiers):
            grid.add(label, (owner, "", ""))
        for place, tier in enumerate(tiers, 1):
            rank = str(place)
            for name in tier:
                grid.add(label, (owner, name, rank))
    return grid


def schools_grid(
    where: str, form: str, unit: str, schools: Iterable[tuple[object, str, Mapping[str, str]]]
) -> Grid:
    """The schools' table, from each school's label, name and {heading: cell}."""
    rows = list(schools)
    headings = list(dict.fromkeys(heading for _, _, cells in rows for heading in cells))
    grid = Grid(where, unit=unit, form=form)
    grid.add("", ("school", *headings))
    for label, name, cells in rows:
        grid.add(label, (name, *(cells.get(heading, "") for heading in headings)))
    return grid
