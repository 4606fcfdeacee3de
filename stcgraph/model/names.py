"""Names of students and schools, their fixed order, and read-only collections of them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Any, NoReturn, TypeAlias, TypeVar

from stcgraph.words import is_numbered

Name: TypeAlias = str | int
Student: TypeAlias = Name
School: TypeAlias = Name
Node: TypeAlias = tuple[str, Name]  # ("student", name) or ("school", name)
Pair: TypeAlias = tuple[Student, School]
Assignment: TypeAlias = dict[Student, School | None]  # the paper's μ, as engines hold it

K = TypeVar("K")
V = TypeVar("V")

_DIGITS = re.compile("[0-9]+")


def is_integer(value: object) -> bool:
    """Whether this is an integer, Python's or NumPy's, and not a truth value."""
    return isinstance(value, Integral) and not isinstance(value, bool)


def is_name(value: object) -> bool:
    return bool(value.strip()) if isinstance(value, str) else is_integer(value)


def _by_length(digits: re.Match[str]) -> str:
    number = digits[0].lstrip("0")
    return f"0{len(number):05}{number}"


def reading_order(name: Name) -> str:
    """A sort key made from the name's text alone, which puts i2 before i10."""
    text = str(name)
    return f"{_DIGITS.sub(_by_length, text.casefold())}\0{text}"


def in_order(names: Iterable[Name]) -> list[Name]:
    return sorted(names, key=reading_order)


def told_apart(*nodes: Node) -> list[str]:
    """The names, each with its kind if a reader could take a school for a student.

    >>> told_apart(("school", "a"), ("student", 1)), told_apart(("school", 2), ("student", 1))
    (['a', '1'], ['School 2', 'Student 1'])
    """
    students, schools = (
        {"0" if is_numbered(name) else str(name) for kind, name in nodes if kind == side}
        for side in ("student", "school")
    )
    clash = not students.isdisjoint(schools)
    return [f"{kind.title()} {name}" if clash else str(name) for kind, name in nodes]


class NameSet(frozenset[Name]):
    """A frozenset that keeps the order it was given, so that no output depends on hashing."""

    _order: tuple[Name, ...]

    def __new__(cls, names: Iterable[Name] = ()) -> NameSet:
        order = tuple(names)
        self = super().__new__(cls, order)
        self._order = order
        return self

    def __iter__(self) -> Iterator[Name]:
        return iter(self._order)

    def __repr__(self) -> str:
        return "{" + ", ".join(map(repr, self)) + "}" if self else "set()"

    def __reduce__(self) -> tuple[Any, ...]:
        return NameSet, (self._order,)


class ReadOnlyDict(dict[K, V]):
    """Unlike a mapping proxy, this pickles, prints and converts to JSON as a dict does."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("This mapping is read-only: change a copy, made with dict(...).")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return ReadOnlyDict, (dict(self),)
