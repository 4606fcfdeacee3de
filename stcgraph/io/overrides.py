"""From what a file says, and what the user says on top of it, to a `Market`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from stcgraph.io.options import Options
from stcgraph.io.spelling import seat_groups
from stcgraph.model.market import Market
from stcgraph.model.names import is_integer


def build(arguments: dict[str, Any], options: Options) -> Market:
    """The market of these arguments, with the user's options in place of the file's."""
    for key, given in (("unlisted", options.unlisted), ("constrained", options.constrained)):
        if given is None:
            continue
        given = _with_text_names(given)
        by_school = isinstance(given, dict)
        arguments[key] = arguments[key] | given if by_school and key == "unlisted" else given
        for group in seat_groups(arguments, given if by_school else None):
            group.pop(key, None)
    return Market(**arguments)


def _with_text_names(given: Any) -> Any:
    """Names from a file are text, so school 7 in an option is school "7"."""

    def text(name: object) -> object:
        return str(name) if is_integer(name) else name

    if hasattr(given, "items"):
        return {text(s): value for s, value in given.items()}
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(text, given))
    return given
