"""English for names, lists and counts. A long list is cut short and the rest are counted."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

K = TypeVar("K")
T = TypeVar("T")

NAMES_SHOWN = 6
SENTENCES_SHOWN = 10
_A_CLASSROOM = 8  # names: a market worked by hand is never told as "and 2 other students"


def count(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def ordinal(number: int) -> str:
    """
    >>> [ordinal(k) for k in (1, 3, 11, 22)]
    ['first', 'third', '11th', '22nd']
    """
    words = "first second third fourth fifth sixth seventh eighth ninth tenth".split()  # noqa: SIM905
    if number <= len(words):
        return words[number - 1]
    ending = "th" if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(number % 10)
    return f"{number}{ending or 'th'}"


def agree(subjects: Collection[object], one: str, several: str) -> str:
    """The wording that agrees in number with its subjects."""
    return one if len(subjects) == 1 else several


def joined(parts: Sequence[str], word: str = "and") -> str:
    return f"{', '.join(parts[:-1])} {word} {parts[-1]}" if len(parts) > 1 else "".join(parts)


def cut(items: Collection[T], most: int | None) -> tuple[list[T], int]:
    """The first items, and how many are left out. That is never one, which would save nothing."""
    shown = list(items if most is None or len(items) <= most + 1 else islice(items, most))
    return shown, len(items) - len(shown)


def listing(names: Collection[object], most: int | None = 12, *, empty: str = "nobody") -> str:
    """
    >>> listing("abcde", 3), listing([])
    ('a, b, c and 2 more', 'nobody')
    """
    shown, rest = cut(names, most)
    return ", ".join(map(str, shown)) + f" and {rest:,} more" * (rest > 0) or empty


def shortened(lines: Collection[object], most: int = 20) -> list[str]:
    shown, rest = cut(lines, most)
    return [*map(str, shown), *[f"and {rest:,} more"] * (rest > 0)]


def is_numbered(name: object) -> bool:
    """Whether this is a bare number, or a seat group of a school that is."""
    return re.fullmatch(r"\d+( \(.+\))?", str(name)) is not None


def _with_kind(kind: str, names: Collection[object], text: str) -> str:
    """Bare numbers would read as counts, so their kind goes before them."""
    if names and all(map(is_numbered, names)):
        return f"{kind.title()}{'s' * (len(names) > 1)} {text}"
    return text


def labelled(kind: str, names: Collection[object], most: int = 12, *, empty: str = "nobody") -> str:
    """A `listing` of students or of schools, for a table."""
    return _with_kind(kind, names, listing(names, most, empty=empty))


def _named(kind: str, names: Collection[object], most: int) -> str:
    shown, rest = cut(names, most if len(names) > _A_CLASSROOM else None)
    parts = [*map(str, shown), *[count(rest, f"other {kind}")] * (rest > 0)]
    return _with_kind(kind, shown, joined(parts))


def students(names: Collection[object], most: int = NAMES_SHOWN) -> str:
    """
    >>> students("abcdefgh", most=2), students("abcdefghi", most=2)
    ('a, b, c, d, e, f, g and h', 'a, b and 7 other students')
    >>> students([4, 7])
    'Students 4 and 7'
    """
    return _named("student", names, most)


def schools(names: Collection[object], most: int = NAMES_SHOWN) -> str:
    return _named("school", names, most)


def student(name: object) -> str:
    return students([name])


def school(name: object) -> str:
    return "no school" if name is None else schools([name])


class Pronouns(NamedTuple):
    they: str
    them: str
    their: str
    theirs: str

    def verb(self, singular: str) -> str:
        plural = {"is": "are", "was": "were", "has": "have", "does": "do", "applies": "apply"}
        return singular if self is SHE else plural.get(singular, singular.removesuffix("s"))

    def do(self, verb: str) -> str:
        """The subject with a verb, which is given as it follows "she"."""
        return f"{self.they} {self.verb(verb)}"


SHE, THEY = Pronouns("she", "her", "her", "hers"), Pronouns("they", "them", "their", "theirs")


def pronouns(*names: object) -> Pronouns:
    """A symbol such as i1 is "she", as in the paper. A person's name tells us nothing.

    >>> [pronouns(*names).do("is") for names in (["i1"], [7], ["Ben"], ["i1", "i2"])]
    ['she is', 'she is', 'they are', 'they are']
    """
    is_symbol = len(names) == 1 and re.fullmatch(r"[A-Za-z]?_?[0-9]*", str(names[0]))
    return SHE if is_symbol else THEY


def each(
    items: Collection[T], tell: Callable[[T], str], noun: str, most: int = SENTENCES_SHOWN
) -> list[str]:
    """A sentence for each of the first items, and one that counts the others."""
    shown, rest = cut(items, most)
    return [*map(tell, shown), *[f"And so on for {rest:,} more {noun}."] * (rest > 0)]


def grouped(pairs: Iterable[tuple[K, T]]) -> dict[K, list[T]]:
    """The second members of the pairs, by their first."""
    groups: dict[K, list[T]] = {}
    for key, member in pairs:
        groups.setdefault(key, []).append(member)
    return groups
