"""Reading values of uncertain type while collecting everything that is wrong with them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Container, Iterable, Mapping, MappingView, Set
from functools import cached_property
from numbers import Real
from typing import Any

from stcgraph.model.errors import FAULTS_SHOWN, MarketError, shown, suggestion
from stcgraph.model.names import Name, in_order, is_name

# A label that counts the places in a list, as "choice 1" and "2nd" do and "North" and "s1" do not.
_A_PLACE = re.compile(
    r"(?i)^\d+(st|nd|rd|th)?$|^(first|second|third|(four|fif|six|seven|eigh|nin|ten)th|top|last)$"
    r"|choice|pref|wish|pick|option|rank|^(?!school|project|hospital|college)[^\W\d]{3,}\W?\d+$"
    r"|^\d+\.? |^[cp]\d+$"
)


class Faults:
    """A list of faults, so that the user can mend them all in one go."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, fault: str) -> None:
        self.found.append(fault)

    def hint(self, name: object, known: Collection[object]) -> str:
        """A suggestion, unless this fault will not be shown: the search is slow."""
        budget = FAULTS_SHOWN if len(known) < 2_000 else 2
        return suggestion(name, known) if len(self.found) < budget else ""

    def raise_any(self) -> None:
        if self.found:
            raise MarketError(*self.found)

    def mapping(self, value: Any, what: str, shape: str) -> Mapping[Any, Any]:
        if isinstance(value, Mapping):
            return value
        if hasattr(value, "columns"):
            self.add(f"{what} must be a dictionary, {shape}. Give tables to Market.from_tables.")
        elif hasattr(value, "index") and hasattr(value, "items"):  # a pandas Series
            self.repeats(list(value.index), what)
            return dict(value.items())
        else:
            self.add(f"{what} must be a dictionary, {shape}, not {shown(value)}.")
        return {}

    def sequence(
        self, value: Any, what: str, *, ordered: bool = True, known: Container[Any] | None = None
    ) -> tuple[Any, ...]:
        """The entries of a list. `known` are the names declared, where a list may add others."""
        if type(value) in (list, tuple):
            return tuple(value)
        if isinstance(value, str):
            self.add(f"{what} must be a list, not the text {shown(value)}. Write [{shown(value)}].")
        elif ordered and isinstance(value, Set) and not isinstance(value, MappingView):
            self.add(f"{what} must be a list: a set has no order.")
        elif ordered and _may_be_ranks(value, known):
            self.add(
                f"{what}: this Series may hold ranks under the names in its index. If so, pass "
                "list(series.sort_values().index). If its values are the names, pass list(series)."
            )
        elif isinstance(value, Iterable) and not isinstance(value, Mapping | bytes):
            return tuple(value)
        else:
            self.add(f"{what} must be a list, not {shown(value)}.")
        return ()

    def keys(self, spec: Mapping[Any, Any], what: str, allowed: Collection[str]) -> None:
        for key in sorted(spec.keys() - allowed, key=str):
            hint = self.hint(key, allowed) or f" The keys are {', '.join(allowed)}."
            self.add(f"{what} has the unknown key {shown(key)}.{hint}")

    def repeats(self, names: Iterable[Name], what: str) -> None:
        for name, count in Counter(names).items():
            if count > 1:
                self.add(f"{what}: {shown(name)} appears {count} times.")


def _may_be_ranks(value: Any, known: Container[Any] | None) -> bool:
    """Whether this is a pandas Series of numbers whose labels are names, as in a matrix's row."""
    if not hasattr(value, "iloc") or value.ndim != 1 or list(value.index) == [*range(len(value))]:
        return False
    if not all(isinstance(number, Real) for number in value):
        return False
    labels = list(map(str, value.index))
    if len(value) > 1 and {*map(str, value)} <= {*labels}:
        return True
    if known is None or all(number in known for number in value):
        return False
    return not all(_A_PLACE.search(label) for label in labels)


class Roster:
    """The declared students, or schools, against which every other mention is checked."""

    def __init__(self, kind: str, names: Iterable[Any], faults: Faults) -> None:
        self.kind, self.faults = kind, faults
        self.by_text: dict[str, Name] = {}
        for name in names:
            if not is_name(name):
                faults.add(f"{shown(name)} cannot name a {kind}: use text or an integer.")
            elif self.by_text.setdefault(str(name), name) != name:
                faults.add(self._two_spellings(name))
        self.names = tuple(in_order(self.by_text.values()))
        self._set = frozenset(self.names)

    def _two_spellings(self, name: Name) -> str:
        return (
            f"The {self.kind} {name} is written both as a number and as text. "
            "A name is its text, so use one form throughout."
        )

    @cached_property
    def _all_text(self) -> bool:
        return all(isinstance(name, str) for name in self.names)

    def has_all(self, mentions: Iterable[Any]) -> bool:
        """A quick test at C speed. It may say no wrongly; `find` then settles each name."""
        try:
            # 1.0 and True equal 1, so numbers always take the careful way.
            return self._all_text and self._set.issuperset(mentions)
        except TypeError:
            return False

    def find(self, mention: Any, what: str) -> Name | None:
        if not is_name(mention):
            self.faults.add(f"{what}: {shown(mention)} is not the name of a {self.kind}.")
        elif (name := self.by_text.get(str(mention))) is None:
            hint = self.faults.hint(mention, self.names)
            self.faults.add(f"{what}: there is no {self.kind} {shown(mention)}.{hint}")
        elif name != mention:
            self.faults.add(f"{what}: {self._two_spellings(name)}")
        else:
            return name
        return None

    def keyed(self, given: Mapping[Any, Any], what: str) -> Mapping[Name, Any]:
        """`given` without the keys that name nobody, each of which is a fault."""
        if self.has_all(given):
            return given
        found = ((self.find(key, what), value) for key, value in given.items())
        return {name: value for name, value in found if name is not None}
