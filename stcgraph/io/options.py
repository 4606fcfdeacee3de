"""What the user says about her files. It overrides every guess."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from stcgraph.io.cells import cell_text
from stcgraph.io.tables.headings import ROLES, plain
from stcgraph.model.errors import MarketError, option, shown, suggestion
from stcgraph.model.faults import Faults
from stcgraph.model.names import is_integer
from stcgraph.model.seat_specs import read_capacity

KINDS = ("students", "schools", "priorities", "matching")
LIST_ROLES = ("choices", "ignore", "student")  # each may be several columns
LAYOUTS = ("rows", "columns", "bare-rows", "bare-columns")
_WORDS = {
    "cells": ("ranks", "scores"),
    "priority_cells": ("ranks", "scores"),
    "decimal": (".", ","),
    "repeats": ("first", "last"),
    "zero": ("first", "unranked"),
}


@dataclass(frozen=True)
class Options:
    """The keywords of `Market.from_tables`, checked."""

    cells: str | None = None
    priority_cells: str | None = None
    preference_seed: int = 0
    merit: str | None = None
    columns: Any = None
    unlisted: Any = None
    constrained: Any = None
    encoding: str | None = None
    decimal: str | None = None
    capacity: int | None = None
    repeats: str | None = None
    zero: str | None = None
    scale: Any = None
    unacceptable: Any = None
    orient: Any = None

    def __post_init__(self) -> None:
        for name, allowed in _WORDS.items():
            if (word := getattr(self, name)) is not None:
                option(name, word, allowed)
        if not is_integer(seed := self.preference_seed):
            raise MarketError(f"preference_seed must be an integer, not {shown(seed)}.")
        if self.capacity is not None:
            read_capacity(self.capacity, "a school (--capacity)", faults := Faults())
            faults.raise_any()
        _ = self.named, self.layouts

    @cached_property
    def named(self) -> Mapping[tuple[str, str], list[str]]:
        """From (table or "", role) to the headings that the user gave that role."""
        named, faults, roles = {}, Faults(), (*ROLES, "choices", "ignore")
        given = {} if self.columns is None else self.columns
        for key, value in faults.mapping(given, "columns", "{role: heading}").items():
            kind, _, role = str(key).casefold().rpartition(".")
            role = plain(role)
            if role not in roles or kind not in ("", *KINDS):
                faults.add(
                    f"columns (--column) has the unknown role {shown(key)}."
                    f"{suggestion(role, roles)}"
                    f" The roles are {', '.join(roles)}; 'schools.school' means one table's."
                )
            named[kind, role] = texts(value) if role in LIST_ROLES else [cell_text(value)]
        faults.raise_any()
        return named

    @cached_property
    def layouts(self) -> Mapping[str, str]:
        """Each table's layout. A lone word is that of the students."""
        if self.orient is None:
            return {}
        given = self.orient if isinstance(self.orient, Mapping) else {"students": self.orient}
        return {
            option("A table in orient (--orient)", kind, KINDS[:3]): option("orient", word, LAYOUTS)
            for kind, word in given.items()
        }

    def refuse_those_for_tables(self, where: object, form: str) -> None:
        """A form that says everything for itself would leave these options without effect."""
        general = ("unlisted", "constrained", "encoding", "capacity")
        names = [name for name in self.__dataclass_fields__ if name not in general]
        if given := [name for name in names if getattr(self, name)]:
            raise MarketError(
                f"{where} is read as {form}, but some options are for tables: {', '.join(given)}."
            )


def texts(value: object) -> list[str]:
    """One value or several, each as a cell would hold it."""
    if isinstance(value, Iterable) and not isinstance(value, str):
        return list(map(cell_text, value))
    return [cell_text(value)]


def flag(name: str, value: object) -> str:
    """An option as it is typed in a shell.

    >>> print(flag("capacity", 2), flag("column", "student=Your name"))
    --capacity 2 --column "student=Your name"
    """
    text = str(value)
    if re.fullmatch(r"[\w-]+", text):
        return f"--{name} {text}"
    return f"--{name} " + (shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"')
