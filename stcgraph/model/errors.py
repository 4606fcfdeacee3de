"""The one error and the one warning that bad input can cause."""

from __future__ import annotations

import difflib
import os
import sys
import warnings
from collections.abc import Collection, Iterable
from types import FrameType

from stcgraph.words import listing

FAULTS_SHOWN = 20
_NAMES_COMPARED = 20_000  # difflib takes about a second for this many
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class MarketError(ValueError):
    """Input that cannot be used. `faults` has one sentence for each thing wrong with it.

    >>> import stcgraph as sg
    >>> try:
    ...     sg.Market({"Ana": ["Nort"]}, capacities={"North": 1})
    ... except sg.MarketError as error:
    ...     error.faults
    ("The preferences of student 'Ana': there is no school 'Nort'. Did you mean 'North'?",)
    """

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return self.faults[0]
        lines = [f"{len(self.faults)} problems:"]
        lines += [f"- {fault}" for fault in self.faults[:FAULTS_SHOWN]]
        if len(self.faults) > FAULTS_SHOWN:
            lines.append(f"- and {len(self.faults) - FAULTS_SHOWN} more")
        return "\n".join(lines)


class MarketWarning(UserWarning):
    """Input that was read with an assumption.

    >>> import warnings
    >>> warnings.simplefilter("error", MarketWarning)  # refuse whatever needs an assumption
    """


def warn(message: str) -> None:
    """Issue a `MarketWarning` that points at the user's own line, however deep we are."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MarketWarning, stacklevel=level)


def shown(value: object) -> str:
    """A value as a message quotes it, cut short if it is long."""
    text = repr(str(value)) if isinstance(value, str) else " ".join(str(value).split())
    return text if len(text) <= 80 else text[:77] + "..."


def suggestion(name: object, known: Collection[object]) -> str:
    """' Did you mean ...?' with the nearest known name, or nothing if none is near."""
    wanted = str(name)[:200].casefold().strip()
    folded = {text.casefold(): text for text in sorted(map(str, known), reverse=True)}
    if wanted in folded:
        near = [wanted]
    elif len(folded) <= _NAMES_COMPARED:
        near = difflib.get_close_matches(wanted, folded, n=1, cutoff=0.5)
    else:
        near = []
    return f" Did you mean {shown(folded[near[0]])}?" if near else ""


def some(names: Iterable[object], most: int = 5) -> str:
    """The first few names, quoted, and a count of the rest."""
    return listing(list(map(shown, names)), most, empty="")


def option(name: str, value: object, allowed: Collection[str]) -> str:
    """`value` if it is one of the allowed words for the option `name`."""
    if isinstance(value, str) and value in allowed:
        return value
    words = " or ".join(map(repr, allowed))
    raise MarketError(f"{name} must be {words}, not {shown(value)}.{suggestion(value, allowed)}")


def missing_extra(what: str, extra: str) -> ImportError:
    """The error for a feature whose optional dependency is not installed."""
    return ImportError(f"{what} needs the '{extra}' extra. {install_hint(extra)}")


def install_hint(extra: str) -> str:
    """How to install an extra. stcgraph is not on PyPI, so the command names a path."""
    return f'In your copy of the stcgraph repository, run: pip install ".[{extra}]"'
