"""English for names, lists and counts. A long list is cut short and the rest are counted."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import islice
from typing import TypeVar

from stcgraph.model.names import Name, School, Student, is_numbered

T = TypeVar("T")

NAMES_SHOWN = 6
SENTENCES_SHOWN = 10


class Text(str):
    """A string that shows as itself, without quotes, when left at the end of a notebook cell."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str.__str__(self)

    def _repr_html_(self) -> str:
        from stcgraph.display.markup import text_html

        return text_html(self)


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


def _named(kind: str, names: Collection[Name], most: int) -> str:
    # "And 1 other" would save nothing.
    shown = list(map(str, names if len(names) <= most + 1 else islice(names, most)))
    rest = [count(len(names) - len(shown), f"other {kind}")] if len(shown) < len(names) else []
    return with_kind(kind, shown, joined(shown + rest))


def with_kind(kind: str, names: Collection[Name], text: str) -> str:
    """A list of names, headed by their kind if they are bare numbers, which read as counts."""
    if names and all(map(is_numbered, names)):
        return f"{kind.title()}{'s' * (len(names) > 1)} {text}"
    return text


def students(names: Collection[Student], most: int = NAMES_SHOWN) -> str:
    """
    >>> students(["Ana", "Ben", "Cy", "Dev"], most=2)
    'Ana, Ben and 2 other students'
    >>> students([4, 7])
    'Students 4 and 7'
    """
    return _named("student", names, most)


def schools(names: Collection[School], most: int = NAMES_SHOWN) -> str:
    return _named("school", names, most)


def student(name: Student) -> str:
    return students([name])


def school(name: School) -> str:
    return schools([name])


def each(
    items: Collection[T], tell: Callable[[T], str], noun: str, most: int = SENTENCES_SHOWN
) -> list[str]:
    """A sentence for each of the first items, and one that counts the others."""
    if len(items) <= most + 1:
        return list(map(tell, items))
    return [*map(tell, islice(items, most)), f"And so on for {len(items) - most:,} more {noun}."]


def grouped(pairs: Iterable[tuple[Name, Name]]) -> dict[Name, list[Name]]:
    """The second members of the pairs, by their first."""
    groups: dict[Name, list[Name]] = {}
    for key, member in pairs:
        groups.setdefault(key, []).append(member)
    return groups
