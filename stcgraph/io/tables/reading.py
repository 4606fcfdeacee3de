"""What the tables of one market share: the user's options, and all that must be told to her."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from stcgraph.io.cells import cell_text
from stcgraph.io.tables.headings import ROLES, plain
from stcgraph.model.errors import MarketError, option, shown, suggestion, warn
from stcgraph.model.faults import Faults

KINDS = ("students", "schools", "priorities", "matching")
LIST_ROLES = ("choices", "ignore")
_MOST_FAULTS = 1_000


class Reading:
    def __init__(self, columns: Any, encoding: str | None, decimal: str | None = None) -> None:
        self.faults = Faults()
        self.encoding = encoding
        self.decimal = None if decimal is None else option("decimal", decimal, (".", ","))
        self.columns = self._columns({} if columns is None else columns)
        self.unused = set(self.columns)
        self._notices: dict[str, list[str]] = {}
        self.faults.raise_any()

    def _columns(self, given: Any) -> Mapping[tuple[str, str], list[str]]:
        """From (table or "", role) to headings."""
        named = {}
        roles = (*ROLES, *LIST_ROLES)
        for key, value in self.faults.mapping(given, "columns", "{role: heading}").items():
            kind, _, role = str(key).casefold().rpartition(".")
            role = plain(role)
            if role not in roles or kind not in ("", *KINDS):
                self.faults.add(
                    f"columns (--column) has the unknown role {shown(key)}."
                    f"{suggestion(role, roles)}"
                    f" The roles are {', '.join(roles)}; 'schools.school' means one table's."
                )
            several = role in LIST_ROLES and hasattr(value, "__iter__") and type(value) is not str
            named[kind, role] = list(map(cell_text, value if several else [value]))
        return named

    def fault(self, message: str) -> None:
        self.faults.add(message)
        if len(self.faults.found) >= _MOST_FAULTS:
            raise MarketError(*self.faults.found, "Reading stopped here.")

    def fatal(self, message: str) -> MarketError:
        """A fault past which nothing can be read, together with those before it."""
        return MarketError(*self.faults.found, message)

    def notice(self, message: str, case: str | None = None) -> None:
        """Keep a notice for the end. All the cases of one message make one notice."""
        cases = self._notices.setdefault(message, [])
        if case is not None:
            cases.append(case)

    def finish(self) -> None:
        """Raise every fault found, or else issue the notices."""
        for key in sorted(self.unused):
            heading, role = ", ".join(self.columns[key]), ".".join(filter(None, key))
            self.fault(f"columns (--column): no table has {shown(heading)} to serve as {role}.")
        self.faults.raise_any()
        for message, cases in self._notices.items():
            if len(cases) > 1:
                message += f" There are {len(cases):,} cases; the first is {cases[0]}."
            elif cases:
                message += f" See {cases[0]}."
            warn(message)
