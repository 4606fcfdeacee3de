"""One reading of a market's files: the user's options, and all that must be told to her."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from stcgraph.io.options import Options
from stcgraph.model.errors import MarketError, shown, warn
from stcgraph.model.faults import Faults

_MOST_FAULTS = 1_000


class Account(NamedTuple):
    """How one file or sheet was read. A column has a heading, a role, evidence and first cells."""

    where: str
    summary: str
    columns: tuple[tuple[str, str, str, str], ...] = ()


class Reading:
    def __init__(self, options: Options | None = None, *, is_inspected: bool = False) -> None:
        self.options = options or Options()
        self.faults = Faults()
        self.unused = set(self.options.named)
        self.accounts: list[Account] = []
        self._is_inspected = is_inspected
        self.confirmations: list[str] = []  # the options that would leave nothing to guess
        self.encodings: set[str] = set()  # of the files for which it matters
        self._notices: dict[str, list[str]] = {}

    def fault(self, message: str) -> None:
        self.faults.add(message)
        if len(self.faults.found) >= _MOST_FAULTS:
            raise MarketError(*self.faults.found, "Reading stopped here.")

    def fatal(self, *messages: str) -> MarketError:
        """Faults past which nothing can be read, together with those before them."""
        return MarketError(*dict.fromkeys([*self.faults.found, *messages]))

    def notice(self, message: str, case: str | None = None) -> None:
        """Keep a notice for the end. All the cases of one message make one notice."""
        cases = self._notices.setdefault(message, [])
        if case is not None:
            cases.append(case)

    def record(self, account: Callable[[], Account]) -> None:
        """An account takes a look at every column, so it is made only for whoever inspects."""
        if self._is_inspected:
            self.accounts.append(account())

    def confirmed_by(self, *flags: str) -> None:
        self.confirmations += [flag for flag in flags if flag not in self.confirmations]

    def guess(self, message: str, *flags: str, otherwise: str = "") -> None:
        """A notice of a guess, with the options that would confirm it."""
        self.confirmed_by(*flags)
        self.notice(f"{message} To confirm this: {' '.join(flags)}. {otherwise}".rstrip())

    def take_notices(self) -> list[str]:
        told = []
        for message, cases in self._notices.items():
            if len(cases) > 1:
                message += f" There are {len(cases):,} cases; the first is {cases[0]}."
            elif cases:
                message += f" See {cases[0]}."
            told.append(message)
        self._notices.clear()
        return told

    def unused_columns(self) -> list[str]:
        """A fault for each column that the user named and no table has."""
        return [
            f"columns (--column): no table has {shown(', '.join(self.options.named[key]))} "
            f"to serve as {'.'.join(filter(None, key))}."
            for key in sorted(self.unused)
        ]

    def finish(self) -> None:
        """Raise every fault found, or else issue the notices."""
        for fault in self.unused_columns():
            self.fault(fault)
        self.faults.raise_any()
        for message in self.take_notices():
            warn(message)
