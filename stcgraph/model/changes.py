"""The arguments for a changed copy of a market."""

from __future__ import annotations

from collections.abc import Mapping, Set
from typing import Any

from stcgraph.model.arguments import named
from stcgraph.model.errors import MarketError, shown, some
from stcgraph.model.faults import Faults
from stcgraph.model.names import Name, School
from stcgraph.model.parts import Parts, is_by_school
from stcgraph.model.school import group_name

Arguments = Mapping[str, Any]

ARGUMENTS = (
    "preferences",
    "priorities",
    "capacities",
    "constrained",
    "unlisted",
    "lottery",
    "seat_groups",
)
_OF_SCHOOLS = {"priorities": "priorities", "capacities": "capacity", "constrained": "constrained"}


def changed_arguments(old: Arguments, changes: Mapping[str, Any]) -> dict[str, Any]:
    """`changes`, and whatever of the old arguments still applies beside them."""
    faults = Faults()
    faults.keys(changes, "replace()", ARGUMENTS)
    faults.raise_any()
    new = {**old, **changes}
    keyed = [new[name] for name in ("capacities", "priorities") if hasattr(new[name], "keys")]
    schools = {s for given in keyed for s in dict(given)} or set(old["capacities"])
    _refuse_stray_schools(old, changes)

    def kept(name: str) -> dict[School, Any]:
        return {s: value for s, value in old[name].items() if s in schools}

    for name in {"constrained", "unlisted"} - changes.keys():
        values = set(old[name].values())
        alike = len(values) == 1 and not isinstance(next(iter(values)), tuple)
        new[name] = values.pop() if alike else kept(name)  # one rule covers new schools
    for name in ("capacities", "unlisted"):
        if isinstance(changes.get(name), Mapping):
            new[name] = kept(name) | dict(changes[name])
    if "seat_groups" not in changes:
        new["seat_groups"] = _following_groups(old, changes, schools)
    elif "capacities" not in changes:  # new groups bring their own totals
        grouped = new["seat_groups"] if isinstance(new["seat_groups"], Mapping) else {}
        new["capacities"] = {s: q for s, q in old["capacities"].items() if s not in grouped}
    if "lottery" not in changes and is_by_school(old["lottery"]):
        new["lottery"] = kept("lottery")
    return new


def edited_arguments(
    old: Arguments, parts: Parts, preferences: Any, *of_schools: Any
) -> dict[str, Any]:
    """The old arguments with some entries changed: of priorities, capacities and constrained."""
    new = {name: dict(old[name]) for name in ARGUMENTS if name != "lottery"}
    new["preferences"] |= _entries("student", parts.students_by_text, preferences, "preferences")
    groups = new["seat_groups"] = {s: list(map(dict, own)) for s, own in old["seat_groups"].items()}
    specs = {group_name(s, spec["name"]): spec for s in groups for spec in groups[s]}
    known = {**parts.schools_by_text, **{name: name for name in specs}}
    for s in groups:  # their totals follow from their groups
        del new["capacities"][s]
    for (name, key), given in zip(_OF_SCHOOLS.items(), of_schools, strict=True):
        entries = _entries("school", known, given, name)
        for s in sorted(entries, key=specs.__contains__):  # a group's own entry has the last word
            if s in specs:
                specs[str(s)][key] = entries[s]
                continue
            new[name][s] = entries[s]
            if s in groups and name == "capacities" and entries[s] != old[name][s]:
                example = group_name(s, groups[s][0]["name"])
                raise MarketError(
                    f"edit(), in capacities: school {shown(s)} has seat groups. "
                    f"Name the group whose seats change, as in {shown(example)}."
                )
            for spec in groups.get(s, ()):
                if name == "constrained" or (name == "priorities" and spec[key] == old[name][s]):
                    del spec[key]
    return {**new, "lottery": old["lottery"]}


def _entries(kind: str, known: Mapping[str, Name], given: Any, argument: str) -> dict[Name, Any]:
    if given is None:
        return {}
    faults, what = Faults(), f"edit(), in {argument}"
    if argument == "constrained" and isinstance(given, list | tuple | Set):
        return dict.fromkeys(named(kind, known, given, what), True)
    entries = faults.mapping(given, f"edit(): {argument}", f"{{{kind}: new value}}")
    faults.raise_any()
    return dict(zip(named(kind, known, list(entries), what), entries.values(), strict=True))


def with_advice(error: MarketError, old: Arguments, changes: Mapping[str, Any]) -> MarketError:
    """Explain the faults that follow from passing only the lists that change."""
    given = changes.get("preferences")
    if not isinstance(given, Mapping) or not (
        lost := [i for i in old["preferences"] if i not in given]
    ):
        return error
    return MarketError(
        f"replace() takes preferences as a whole, and these leave out {some(lost)}. "
        "To change one list, use market.edit(preferences={student: schools}).",
        *error.faults,
    )


def _refuse_stray_schools(old: Arguments, changes: Mapping[str, Any]) -> None:
    """A misspelt key would add a school that nobody lists, and leave the real one unchanged."""
    faults = Faults()
    for name in ("capacities", "priorities"):
        given = changes.get(name)
        if isinstance(given, Mapping) and "preferences" not in changes:
            absent = [s for s in old["capacities"] if s not in given]
            for s in given if absent else ():
                if s not in old["capacities"]:
                    hint = faults.hint(s, absent)
                    faults.add(f"replace(), in {name}: there is no school {shown(s)}.{hint}")
    faults.raise_any()


def _following_groups(
    old: Arguments, changes: Mapping[str, Any], schools: Set[School]
) -> dict[School, list[dict[str, Any]]]:
    """The seat groups, without the settings that they must now take from their school."""

    def follows(school: School, key: str, value: Any) -> bool:
        if key not in changes:
            return False
        given, own = changes[key], old[key][school]
        if value == own:
            return True
        if key == "priorities":  # a group's own list is the reason that it exists
            return False
        return not isinstance(given, Mapping) or bool(given.get(school, own) != own)

    return {
        s: [{k: v for k, v in group.items() if not follows(s, k, v)} for group in groups]
        for s, groups in old["seat_groups"].items()
        if s in schools
    }
