"""The arguments for a changed copy of a market."""

from __future__ import annotations

from collections.abc import Mapping, Set
from typing import Any

from stcgraph.model.errors import MarketError, shown, some
from stcgraph.model.faults import Faults
from stcgraph.model.names import School
from stcgraph.model.parts import is_by_school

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


def with_advice(error: MarketError, old: Arguments, changes: Mapping[str, Any]) -> MarketError:
    """Explain the faults that follow from passing only the lists that change."""
    given = changes.get("preferences")
    if not isinstance(given, Mapping) or not (
        lost := [i for i in old["preferences"] if i not in given]
    ):
        return error
    return MarketError(
        f"replace() takes preferences as a whole, and these leave out {some(lost)}. "
        "To change one list, pass {**market.preferences, student: schools}.",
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
