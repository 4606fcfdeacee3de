"""Schools that no file declares, among which a misspelling becomes a school of its own."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import combinations

from stcgraph.io.cells import letters
from stcgraph.io.options import flag
from stcgraph.io.reading import Reading
from stcgraph.model.errors import shown, some
from stcgraph.model.names import in_order
from stcgraph.words import count, grouped


def note_made_up(reading: Reading, schools: Collection[str], lists: Iterable[list[str]]) -> None:
    """Say which schools were taken from the lists, and which of them may be one."""
    if not schools:
        return
    seats = reading.options.capacity
    each = "one seat (--capacity)" if seats is None else count(int(seats), "seat")
    reading.notice(
        f"There is no table of schools (--schools), so each of those named has {each}: "
        f"{some(in_order(schools), 12)}."
    )
    if seats is None:
        reading.confirmed_by(flag("capacity", 1))
    twins = set(_near_twins(schools))
    suspects = {name for pair in twins for name in pair}
    for ranked in lists if twins else ():  # whoever lists both knows them to be two
        twins.difference_update(combinations(sorted(suspects.intersection(ranked))[:20], 2))
    for one, other in sorted(twins):
        message = "Names that are nearly the same were read as different schools."
        reading.notice(message, f"{shown(one)} and {shown(other)}")


def _near_twins(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Pairs that differ in punctuation, in accents, or by one slip in a long word."""
    for alike in grouped((key, name) for name in names for key in _slips(name)).values():
        yield from combinations(sorted(alike)[:10], 2)


def _slips(name: str) -> set[str]:
    """The name's letters, whole and without each letter of a word. Digits are never slips."""
    words = [letters(word) for word in re.findall(r"\d+|\D[^\d\s]*", name[:200])]
    variants = [words] + [
        [*words[:w], word[:k], word[k + 1 :], *words[w + 1 :]]
        for w, word in enumerate(words)
        for k in range(len(word) if len(word) > 3 and word.isalpha() else 0)
    ]
    numbers = " ".join(filter(str.isdecimal, words))  # so that 1.12 is no twin of 11.2
    keys = {"".join(variant) + numbers for variant in variants}
    return keys - {""}
