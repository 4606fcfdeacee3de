"""From what a file says, and what the user says on top of it, to a `Market`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from stcgraph.io.spelling import seat_groups
from stcgraph.model.market import Market, _restore
from stcgraph.model.names import ReadOnlyDict, is_integer


def build(arguments: dict[str, Any], unlisted: Any, constrained: Any) -> Market:
    """The market of these arguments, with the user's options in place of the file's."""
    for key, given in (("unlisted", unlisted), ("constrained", constrained)):
        if given is None:
            continue
        given = _with_text_names(given)
        by_school = isinstance(given, dict)
        arguments[key] = arguments[key] | given if by_school and key == "unlisted" else given
        for group in seat_groups(arguments, given if by_school else None):
            group.pop(key, None)
    merit = arguments.pop("merit", None)
    return _sharing(merit, arguments) if merit else Market(**arguments)


def _with_text_names(given: Any) -> Any:
    """Names from a file are text, so school 7 in an option is school "7"."""

    def text(name: object) -> object:
        return str(name) if is_integer(name) else name

    if hasattr(given, "items"):
        return {text(s): value for s, value in given.items()}
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(text, given))
    return given


def _sharing(merit: list[Any], arguments: dict[str, Any]) -> Market:
    """Check and store one merit order once, not once for each of a city's schools."""
    constrained = arguments["constrained"]
    alike = [
        s
        for s, order in arguments["priorities"].items()
        if order is merit
        and s not in arguments["seat_groups"]
        and (not isinstance(constrained, dict) or isinstance(constrained.get(s), bool))
    ]
    arguments["priorities"] |= dict.fromkeys(alike[1:], ())
    parts = Market(**arguments)._parts
    seats = dict(parts.seats)
    for s in alike[1:]:
        seats[s] = replace(seats[s], levels=seats[alike[0]].levels, depth=seats[alike[0]].depth)
    return _restore(replace(parts, seats=ReadOnlyDict(seats)), {})
