"""A market as the plain dictionary that its JSON file holds."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from stcgraph.model.errors import MarketError, shown
from stcgraph.model.faults import Faults
from stcgraph.model.names import is_integer
from stcgraph.model.parts import Parts
from stcgraph.model.seat_specs import SEAT_KEYS

FORMAT = 1


def arguments(document: Any) -> dict[str, Any]:
    """The arguments of `Market` that a document stands for."""
    faults = Faults()
    document = faults.mapping(document, "A market", "with the keys 'students' and 'schools'")
    faults.raise_any()
    if document.get("kind") == "run":
        raise MarketError("This is a saved run, not a market. Open it with stcgraph.load_run.")
    version = document.get("format", FORMAT)
    if not is_integer(version) or version != FORMAT:
        raise MarketError(
            f"This market has format {shown(version)}, and this stcgraph reads format {FORMAT}."
        )
    faults.keys(document, "The market", ("format", "students", "schools", "lottery"))
    for key in ("students", "schools"):
        if key not in document:
            faults.add(f"The market has no '{key}'.")
    students = faults.mapping(document.get("students", {}), "'students'", "{student: [schools]}")
    specs = {}
    for s, spec in faults.mapping(document.get("schools", {}), "'schools'", "{school: {}}").items():
        specs[s] = faults.mapping(spec, f"School {shown(s)}", 'such as {"capacity": 2}')
        faults.keys(specs[s], f"School {shown(s)}", (*SEAT_KEYS, "seat_groups"))
    if not (specs or faults.found) and any(students.values()):
        faults.add("'schools' is empty, but students list schools. Declare each of them.")
    faults.raise_any()

    def given(key: str) -> dict[Any, Any]:
        return {s: spec[key] for s, spec in specs.items() if key in spec}

    return {
        "preferences": students,
        "priorities": {s: spec.get("priorities", ()) for s, spec in specs.items()},
        "capacities": given("capacity"),
        "constrained": {s: spec.get("constrained", True) for s, spec in specs.items()},
        "unlisted": given("unlisted"),
        "lottery": document.get("lottery"),
        "seat_groups": given("seat_groups"),
    }


def document(parts: Parts) -> dict[str, Any]:
    """The document for a market, with every name as text and every default spelt out."""
    schools = {str(s): seats.to_dict() for s, seats in parts.seats.items()}
    for s, groups in parts.groups.items():
        schools[str(s)]["seat_groups"] = [
            {"name": name, **seats.to_dict()} for name, seats in groups.items()
        ]
    students = {str(i): list(map(str, ranked)) for i, ranked in parts.preferences.items()}
    result = {"format": FORMAT, "students": students, "schools": schools}
    if parts.lottery is not None:
        result["lottery"] = _with_text_keys(parts.lottery)
    return result


def _with_text_keys(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _with_text_keys(inner) for key, inner in value.items()}
    return value
