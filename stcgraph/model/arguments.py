"""Checks on the arguments that name students or schools, or give a count."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from stcgraph.model.errors import MarketError, shown
from stcgraph.model.faults import Faults
from stcgraph.model.names import Name, is_integer, is_name


def named(
    kind: str, known: Mapping[str, Name], given: Any, what: str, *, ordered: bool = False
) -> list[Name]:
    """The students or schools in the argument `what`. Each must exist and appear once."""
    faults, names = Faults(), []
    for name in faults.sequence(given, what, ordered=ordered):
        if is_name(name) and str(name) in known:
            names.append(known[str(name)])
        else:
            faults.add(f"{what}: there is no {kind} {shown(name)}.{faults.hint(name, known)}")
    faults.repeats(names, what)
    faults.raise_any()
    return names


def positive(name: str, value: Any) -> int:
    if is_integer(value) and value > 0:
        return int(value)
    raise MarketError(f"{name} must be a whole number, 1 or more, not {shown(value)}.")
