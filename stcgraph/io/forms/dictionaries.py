"""Dictionaries of lists from JSON or YAML, as users of the `matching` package keep them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any

from stcgraph.io.cells import cell_text, tidy
from stcgraph.io.forms import notation
from stcgraph.io.forms.sides import Entry, Tiers, lists_grid, schools_grid
from stcgraph.io.reading import Reading
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.io.tables.headings import plain
from stcgraph.model.errors import MarketError, shown, some

FORM = "dictionaries of lists"
_LISTS = "pref(erence)?s?|rankings?|choices|priorities|lists?"
_SEATS = "capacit(y|ies)|caps|quotas?|seats|slots"
_STUDENTS = "student|resident|applicant|suitor|proposer|doctor|candidate|pupil|m[ae]n"
_SCHOOLS = "school|hospital|college|reviewer|receiver|program(me)?|project|course|wom[ae]n"
_KEYS = {
    "students": rf"({_STUDENTS})s?( ({_LISTS}))?|pref(erence)?s|choices",
    "priorities": rf"({_SCHOOLS})s?( ({_LISTS}))?|priorities",
    "schools": rf"(({_SCHOOLS})s? )?({_SEATS})",
}
_NOTHING = ("", "~", "null")  # YAML's ways to leave a list out


def is_own_format(data: Any) -> bool:
    """Whether JSON is meant as a saved market, whose reader then tells what is wrong with it."""
    if not isinstance(data, dict) or data.keys() & {"format", "kind", "lottery"}:
        return isinstance(data, dict)
    schools = data.get("schools")
    if "students" in data and isinstance(schools, dict):
        specs = [spec for spec in schools.values() if isinstance(spec, dict)]
        is_foreign = any("preferences" in spec for spec in specs) or "capacities" in data
        return len(specs) == len(schools) and not is_foreign
    return "students" in data and "schools" in data


def market_grids(data: Any, where: str, reading: Reading) -> dict[str, Grid]:
    """A whole market, under keys such as residents, hospitals and capacities."""
    sides = _sides(data, where)
    if "students" not in sides:
        raise MarketError(f"{where} {_looks(data)}")
    if others := [key for key in data if key not in sides.values() and key != "format"]:
        if "lottery" in others:
            raise MarketError(f"{where}: a lottery is read only from the JSON that stcgraph saves.")
        reading.notice(f"{where}: ignored the keys {some(others)}.")
    grids = {"students": side_grid(data[sides["students"]], where, "students")}
    schools: dict[str, dict[str, str]] = {}
    for kind in ("priorities", "schools"):
        own = data[sides[kind]] if kind in sides else {}
        for name, cells in _schools(own, where, are_lists=kind == "priorities"):
            schools.setdefault(name, {}).update(cells)
        if kind == "priorities" and isinstance(own, dict) and not _are_seats(own):
            grids[kind] = side_grid(own, where, kind)
    if schools:
        rows = ((name, name, cells) for name, cells in schools.items())
        grids["schools"] = schools_grid(where, FORM, "entry", rows)
    return grids


def _sides(data: Any, where: str) -> dict[str, str]:
    """The key of each side. In one side's own file, a student could be called Resident."""
    sides = {}
    for kind, pattern in _KEYS.items() if isinstance(data, dict) else ():
        keys = [key for key in data if re.fullmatch(pattern, plain(key))]
        keys = [key for key in keys if isinstance(data[key], dict)] or keys[:1] * (
            kind != "students"
        )
        if len(keys) > 1:
            keys = [key for key in keys if not _are_seats(data[key])] or keys
        if len(keys) > 1:
            raise MarketError(f"{where}: the keys {some(keys)} could each be the {kind}. Keep one.")
        if keys:
            sides[kind] = keys[0]
    if "schools" not in sides and isinstance(data, dict) and _are_seats(data.get("schools")):
        sides["schools"] = "schools"
    return sides


def _are_seats(given: Any) -> bool:
    values = given.values() if isinstance(given, dict) else ()
    return bool(values) and all(re.fullmatch(r"-?[\d.]+", str(value)[:40]) for value in values)


def _looks(data: Any) -> str:
    wanted = "A whole market has the keys 'students' and 'schools', or 'residents' and 'hospitals'."
    if not isinstance(data, dict):
        return f"holds {'a list' if isinstance(data, list) else 'a single value'}. {wanted}"
    if "matching" in data:
        return "looks like a matching, which load_matching and stcgraph check read beside a market."
    if "cells" in data and "nbformat" in data:
        return f"looks like a Jupyter notebook. {wanted}"
    if data and all(isinstance(value, list) for value in data.values()):
        return f"looks like one side's lists. Give it with --students or --priorities. {wanted}"
    if _are_seats(data):
        return f"looks like capacities. Give it with --schools. {wanted}"
    return f"has the keys {some(data) or 'of no market'}. {wanted}"


def side_grid(data: Any, where: str, kind: str) -> Grid:
    """One side: {student: [schools]}, {school: [students]} or {school: capacity}."""
    if kind == "schools":
        return schools_grid(where, FORM, "entry", ((s, s, own) for s, own in _schools(data, where)))
    if not isinstance(data, dict):
        owner, member = ("student", "schools") if kind == "students" else ("school", "students")
        raise MarketError(f"{where}: expected {{{owner}: [{member}]}}, not {shown(data)}.")
    return lists_grid(where, FORM, "entry", kind, _entries(data, where))


def side_grids(data: Any, where: str, kind: str) -> dict[str, Grid]:
    """A file that was given as one table. Where schools have lists, it is their priorities too."""
    if isinstance(data, dict) and len(sides := _sides(data, where)) == len(data) > 0:
        if "students" in sides and len(sides) > 1:
            raise MarketError(f"{where} holds a whole market. Give it alone, as MARKET or to load.")
        if len(sides) == 1 and isinstance(inner := next(iter(data.values())), dict):
            data = inner
    grids = {kind: side_grid(data, where, kind)}
    if kind == "schools" and isinstance(data, dict) and any(map(_has_list, data.values())):
        grids["priorities"] = side_grid(data, where, "priorities")
    return grids


def _has_list(value: Any) -> bool:
    return isinstance(value, list) or (isinstance(value, dict) and bool(_keyed(_LISTS, value)))


def _keyed(pattern: str, spec: Mapping[str, Any]) -> list[str]:
    return [key for key in spec if re.fullmatch(pattern, plain(key))]


def _entries(data: Mapping[str, Any], where: str) -> Iterator[Entry]:
    for owner, value in data.items():
        place = f"{where}, entry {shown(owner)}"
        if isinstance(value, dict):
            if not (keys := _keyed(_LISTS, value)) and not _keyed(_SEATS, value) and value:
                raise MarketError(f"{place}: expected a list, best first, not {shown(value)}.")
            value = value[keys[0]] if keys else []
        yield owner, tidy(owner), _tiers(value, place)


def _tiers(value: Any, place: str) -> Tiers:
    if value is None or value in _NOTHING:
        return []
    if isinstance(value, str):  # YAML takes "Ana: Oak > Elm" for text
        try:
            return notation.tiers(notation.tokens(value)[0])
        except notation.Slip as slip:
            raise MarketError(f"{place}: {slip}") from None
    if not isinstance(value, list):
        raise MarketError(f"{place}: expected a list, best first, not {shown(value)}.")
    tiers = (entry if isinstance(entry, list) else [entry] for entry in value)
    return [[_name(name, place) for name in tier] for tier in tiers]


def _name(value: Any, place: str) -> str:
    if type(value) not in (str, int, float) or not str(value).strip():
        raise MarketError(f"{place}: {shown(value)} is not a name.")
    return tidy(value) if isinstance(value, str) else cell_text(value)


def _schools(
    data: Any, where: str, *, are_lists: bool = False
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each school with the cells of its row, from a list of names or a dictionary by name."""
    if isinstance(data, list):
        yield from ((_name(name, where), {}) for name in data)
        return
    if not isinstance(data, dict):
        raise MarketError(f"{where}: expected {{school: capacity}}, not {shown(data)}.")
    are_seats = _are_seats(data) or not (are_lists or any(map(_has_list, data.values())))
    for name, value in data.items():
        if isinstance(value, dict):
            cells = {
                "capacity" if key in _keyed(_SEATS, value) else key: _cell(own)
                for key, own in value.items()
                if key not in _keyed(_LISTS, value)
            }
            if isinstance(value.get("constrained"), list) or "seat_groups" in value:
                raise MarketError(
                    f"{where}, entry {shown(name)}: constrained levels and seat groups are read "
                    "only from tables and from the JSON that stcgraph saves."
                )
        else:
            cells = {"capacity": _cell(value)} if are_seats else {}
        yield tidy(name), cells


def _cell(value: Any) -> str:
    return (
        ""
        if value is None
        else shown(value)
        if isinstance(value, list | dict)
        else cell_text(value)
    )
