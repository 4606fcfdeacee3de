"""From the arguments of `Market` to checked, private copies of them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import count
from numbers import Real
from typing import Any

from stcgraph.model.errors import MarketError, option, shown, some, suggestion, warn
from stcgraph.model.faults import Faults, Roster
from stcgraph.model.names import ReadOnlyDict, School, Student, in_order, is_integer, is_name
from stcgraph.model.school import Seats, group_name

Numbers = ReadOnlyDict[Student, float]
SEAT_KEYS = ("capacity", "priorities", "constrained", "unlisted")
_NO_PRIORITIES = Seats(1, ReadOnlyDict(), 0, True, "last")


@dataclass(frozen=True)
class Parts:
    """Everything a market stores. Students and schools are in reading order."""

    preferences: ReadOnlyDict[Student, tuple[School, ...]]
    seats: ReadOnlyDict[School, Seats]
    groups: ReadOnlyDict[School, ReadOnlyDict[str, Seats]]
    lottery: Numbers | ReadOnlyDict[School, Numbers] | None


def validate(
    preferences: Any,
    priorities: Any,
    capacities: Any,
    constrained: Any,
    unlisted: Any,
    lottery: Any,
    seat_groups: Any,
) -> Parts:
    """Check the arguments of `Market`, raising one error with every fault found."""
    faults = Faults()
    lists = {
        i: tuple(choices)
        if type(choices) is list
        else faults.sequence(choices, f"The preferences of student {shown(i)}")
        for i, choices in faults.mapping(preferences, "preferences", "{student: [schools]}").items()
    }
    priorities = _optional(priorities, "priorities", "{school: [students]}", faults)
    seat_groups = _optional(seat_groups, "seat_groups", "{school: [groups]}", faults)
    sized = _optional(capacities if _is_keyed(capacities) else None, "capacities", "", faults)
    faults.raise_any()  # without the right shapes, every name would look unknown

    students = Roster("student", lists, faults)
    named = [*sized, *priorities] or [s for ranked in lists.values() for s in ranked if is_name(s)]
    schools = Roster("school", dict.fromkeys([*named, *seat_groups]), faults)
    checked = {i: _preferences(i, lists[i], schools) for i in students.names}

    specs: dict[School, dict[str, Any]] = {s: {} for s in schools.names}
    for key, given in (
        ("capacity", sized if _is_keyed(capacities) else _for_all(capacities, schools)),
        ("priorities", priorities),
        ("constrained", _constraints(constrained, schools)),
        ("unlisted", _unlisted(unlisted, schools)),
    ):
        for s in specs.keys() & given.keys():
            specs[s][key] = given[s]
    seats = {s: _seats(f"school {shown(s)}", spec, students) for s, spec in specs.items()}

    groups: dict[School, ReadOnlyDict[str, Seats]] = {}
    unsaid = {s: [seats[s]] for s in seats if "unlisted" not in specs[s]}
    for s in filter(seat_groups.__contains__, schools.names):
        groups[s], silent = _groups(s, seat_groups[s], seats[s], students)
        total = sum(group.capacity for group in groups[s].values())
        if s in sized and seats[s].capacity != total:
            faults.add(
                f"School {shown(s)} has capacity {seats[s].capacity}, "
                f"but its seat groups add up to {total}."
            )
        seats[s] = replace(seats[s], capacity=total)
        if s in unsaid:
            unsaid[s] = silent
    if groups:
        parts = [group_name(s, name) for s in groups for name in groups[s]]
        faults.repeats([*schools.by_text, *parts], "The names of schools and seat groups")

    numbers = _lottery(lottery, students, schools, seats, groups)
    faults.raise_any()
    _warn_of_unlisted(checked, unsaid)
    _warn_of_twins(sized, priorities, checked)
    return Parts(ReadOnlyDict(checked), ReadOnlyDict(seats), ReadOnlyDict(groups), numbers)


def _is_keyed(value: object) -> bool:
    return hasattr(value, "items")


def _is_bool(value: object) -> bool:
    return isinstance(value, bool) or type(value).__name__ in ("bool", "bool_")  # NumPy's


def _optional(value: Any, what: str, shape: str, faults: Faults) -> Mapping[Any, Any]:
    return {} if value is None else faults.mapping(value, what, shape or "{school: number}")


def _for_all(capacity: Any, schools: Roster) -> Mapping[School, Any]:
    if capacity is None:
        return {}
    return dict.fromkeys(schools.names, _capacity(capacity, "every school", schools.faults))


def _preferences(student: Student, ranked: tuple[Any, ...], schools: Roster) -> tuple[School, ...]:
    if schools.has_all(ranked) and len(set(ranked)) == len(ranked):
        return ranked
    what = f"The preferences of student {shown(student)}"
    found = []
    for entry in ranked:
        if isinstance(entry, list | tuple | set | frozenset):
            schools.faults.add(f"{what}: a student's list is strict and cannot hold a tie.")
        elif (school := schools.find(entry, what)) is not None:
            found.append(school)
    schools.faults.repeats(found, what)
    return tuple(found)


def _constraints(given: Any, schools: Roster) -> Mapping[School, Any]:
    faults = schools.faults
    if _is_bool(given):
        return dict.fromkeys(schools.names, given)
    if not _is_keyed(given):
        listed = faults.sequence(given, "constrained, unless True or False,", ordered=False)
        chosen = {schools.find(s, "constrained") for s in listed}
        return {s: s in chosen for s in schools.names}
    keyed = schools.keyed(faults.mapping(given, "constrained", "{school: bool}"), "constrained")
    if missing := [s for s in schools.names if s not in keyed]:
        faults.add(f"A constrained dictionary must cover every school: {some(missing)} missing.")
    return keyed


def _unlisted(given: Any, schools: Roster) -> Mapping[School, Any]:
    if given is None:
        return {}
    if not _is_keyed(given):
        return dict.fromkeys(schools.names, _policy(given, "unlisted", schools.faults))
    return schools.keyed(schools.faults.mapping(given, "unlisted", "{school: word}"), "unlisted")


def _policy(given: Any, what: str, faults: Faults) -> str:
    try:
        return option(what, given, ("last", "ineligible"))
    except MarketError as error:
        faults.add(str(error))
        return "last"


def _capacity(given: Any, who: str, faults: Faults) -> int:
    whole = is_integer(given) or (isinstance(given, float) and given.is_integer())
    if whole and given >= 0:
        return int(given)
    faults.add(f"The capacity of {who} must be a whole number, 0 or more, not {shown(given)}.")
    return 0


def _seats(
    who: str, spec: Mapping[str, Any], students: Roster, default: Seats = _NO_PRIORITIES
) -> Seats:
    faults = students.faults
    levels, depth = default.levels, default.depth
    if "priorities" in spec:
        levels, depth = _levels(spec["priorities"], f"The priorities of {who}", students)
    return Seats(
        _capacity(spec.get("capacity", 1), who, faults),
        levels,
        depth,
        _constrained_levels(spec.get("constrained", default.constrained), who, depth, faults),
        _policy(spec.get("unlisted", default.unlisted), f"unlisted, at {who},", faults),
    )


def _levels(given: Any, what: str, students: Roster) -> tuple[ReadOnlyDict[Student, int], int]:
    faults = students.faults
    entries = faults.sequence(given, what)
    listed: list[Any] = []
    numbers: Iterable[int]
    if students.has_all(entries):  # strict and clean: the common case of a long list
        listed += entries
        numbers = count(1)
    else:
        numbers = []
        for level, entry in enumerate(entries, 1):
            alone = isinstance(entry, str) or not isinstance(entry, Iterable)
            tier = (entry,) if alone else faults.sequence(entry, what, ordered=False)
            if not students.has_all(tier):
                tier = tuple(i for one in tier if (i := students.find(one, what)) is not None)
            listed += tier
            numbers += [level] * len(tier)
    levels = ReadOnlyDict(zip(listed, numbers, strict=False))
    if len(levels) < len(listed):
        faults.repeats(listed, what)
    return levels, len(entries)


def _constrained_levels(given: Any, who: str, depth: int, faults: Faults) -> bool | tuple[int, ...]:
    if _is_bool(given):
        return bool(given)
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        faults.add(
            f"constrained, at {who}, must be true, false or a list of levels, not {shown(given)}."
        )
        return True
    what = f"The constrained levels of {who}"
    levels = []
    for level in given:
        if is_integer(level) and 1 <= level <= depth + 1:
            levels.append(int(level))
        else:
            faults.add(
                f"{what}: there is no level {shown(level)}. "
                f"Levels run from 1 to {depth + 1}, the last being the unlisted."
            )
    faults.repeats(levels, what)
    return tuple(sorted(levels)) or False


def _groups(
    school: School, given: Any, default: Seats, students: Roster
) -> tuple[ReadOnlyDict[str, Seats], list[Seats]]:
    """A school's seat groups, and those of them that leave `unlisted` unsaid."""
    faults = students.faults
    what = f"The seat groups of school {shown(school)}"
    groups: dict[str, Seats] = {}
    silent = []
    specs = faults.sequence(given, what)
    if not specs:
        faults.add(f"{what}: give at least one group.")
    for number, entry in enumerate(specs, 1):
        where = f"Seat group {number} of school {shown(school)}"
        spec = faults.mapping(entry, where, '{"name": ..., "capacity": ...}')
        faults.keys(spec, where, ("name", *SEAT_KEYS))
        if not is_name(spec.get("name")) or "capacity" not in spec:
            faults.add(f"{where} needs a name and a capacity.")
        elif (name := str(spec["name"])) in groups:
            faults.add(f"{what}: {shown(name)} appears twice.")
        else:
            who = f"seat group {shown(name)} of school {shown(school)}"
            groups[name] = _seats(who, spec, students, default)
            if "unlisted" not in spec:
                silent.append(groups[name])
    return ReadOnlyDict(groups), silent


def _lottery(
    given: Any,
    students: Roster,
    schools: Roster,
    seats: Mapping[School, Seats],
    groups: Mapping[School, Mapping[str, Seats]],
) -> Numbers | ReadOnlyDict[School, Numbers] | None:
    if given is None:
        return None
    faults = students.faults
    given = faults.mapping(given, "lottery", "{student: number} or {school: {student: number}}")
    if not _is_keyed(next(iter(given.values()), None)):
        return _numbers(given, "The lottery", students, students.names)
    given = schools.keyed(given, "The lottery")
    if missing := [s for s in schools.names if s not in given]:
        faults.add(f"The lottery has no numbers for school {some(missing)}.")
    drawn = {}
    for s in filter(given.__contains__, schools.names):
        what = f"The lottery of school {shown(s)}"
        parts = groups[s].values() if s in groups else [seats[s]]
        eligible = [i for i in students.names if any(part.is_eligible(i) for part in parts)]
        numbers = faults.mapping(given[s], what, "{student: number}")
        drawn[s] = _numbers(numbers, what, students, eligible)
    return ReadOnlyDict(drawn)


def _numbers(
    given: Mapping[Any, Any], what: str, students: Roster, needed: Iterable[Student]
) -> Numbers:
    faults = students.faults
    given = students.keyed(given, what)
    if missing := [i for i in needed if i not in given]:
        faults.add(f"{what} has no number for {some(missing)}. Every eligible student needs one.")
    numbers: dict[Student, float] = {}
    for i in filter(given.__contains__, students.names):
        number = given[i]
        if type(number) is int or is_integer(number):
            numbers[i] = int(number)
        elif isinstance(number, Real) and not isinstance(number, bool) and math.isfinite(number):
            numbers[i] = float(number)
        else:
            faults.add(f"{what}: student {shown(i)} needs a number, not {shown(number)}.")
    if len(set(numbers.values())) < len(numbers):
        holders: dict[float, Student] = {}
        for i, number in numbers.items():
            if (first := holders.setdefault(number, i)) != i:
                faults.add(f"{what} has a tie: {shown(first)} and {shown(i)} both have {number}.")
    return ReadOnlyDict(numbers)


def _warn_of_unlisted(
    preferences: Mapping[Student, tuple[School, ...]], unsaid: Mapping[School, list[Seats]]
) -> None:
    partial = {
        s: lists
        for s, parts in unsaid.items()
        if (lists := [part.levels for part in parts if 0 < len(part.levels) < len(preferences)])
    }
    if not partial:
        return
    cases = [
        (i, s)
        for i, ranked in preferences.items()
        for s in ranked
        if s in partial and any(i not in levels for levels in partial[s])
    ]
    if cases:
        student, school = cases[0]
        warn(
            f"In {len(cases):,} case{'s' * (len(cases) > 1)} an applicant is missing from the "
            f"school's priorities (first: {shown(student)} at {shown(school)}) and was placed "
            "last. Set unlisted to 'last' to confirm this, or to 'ineligible' to bar them."
        )


def _warn_of_twins(
    capacities: Mapping[School, Any],
    priorities: Mapping[School, Any],
    preferences: Mapping[Student, tuple[School, ...]],
) -> None:
    """A misspelt key declares a second school and leaves the real one without its data."""
    sized, ranked = capacities.keys() - priorities.keys(), priorities.keys() - capacities.keys()
    if not (sized and ranked):
        return
    listed = {s for choices in preferences.values() for s in choices}
    for lone, others in ((sized, ranked), (ranked, sized)):
        for s in in_order(lone - listed)[:5]:
            if hint := suggestion(s, others & listed):
                warn(
                    f"No student lists school {shown(s)}, which only one of capacities and "
                    f"priorities names.{hint}"
                )
