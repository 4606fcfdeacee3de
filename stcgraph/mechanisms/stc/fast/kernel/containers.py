"""Worklists and sets of small integers, inside arrays that never grow."""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.tables import NONE, Ints, NewInts

ABSENT = -2
STUDENT = 2**32 - 1  # the part of a ticket that is its student


def new_worklist(ints: NewInts, size: int) -> Ints:
    """A stack without repeats. Entry 0 links to the top, and entry k + 1 to the item below k."""
    return ints("i", [NONE] + [ABSENT] * size)


def add(worklist: Ints, item: int) -> None:
    if worklist[item + 1] == ABSENT:
        worklist[item + 1] = worklist[0]
        worklist[0] = item


def pending(worklist: Ints) -> bool:
    return worklist[0] != NONE


def take(worklist: Ints) -> int:
    item = worklist[0]
    worklist[0] = worklist[item + 1]
    worklist[item + 1] = ABSENT
    return item


def new_bitset(ints: NewInts, size: int) -> Ints:
    """A set with every number up to `size`, 32 to a word."""
    return ints("I", [2**32 - 1] * (size // 32 + 1))


def include(bitset: Ints, item: int) -> None:
    bitset[item >> 5] |= 1 << (item & 31)


def exclude(bitset: Ints, item: int) -> None:
    bitset[item >> 5] &= ~(1 << (item & 31))


def next_member(bitset: Ints, first: int, end: int) -> int:
    """The least member from `first` on, or `end` if that is less."""
    k = first >> 5
    word = bitset[k] & (-1 << (first & 31))
    while not word and k < end >> 5:
        k += 1
        word = bitset[k]
    return min(32 * k + trailing_zeros(word), end) if word else end


def trailing_zeros(word: int) -> int:
    return (word & -word).bit_length() - 1


def ticket(grade: int, i: int) -> int:
    """A student and her grade in one number, so that a search reads memory in sequence."""
    return grade << 32 | i
