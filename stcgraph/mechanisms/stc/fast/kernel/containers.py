"""Worklists and sorted lists of small integers, inside arrays that never grow."""

from __future__ import annotations

from array import array

from stcgraph.mechanisms.stc.fast.tables import NONE, Ints

_ABSENT = -2


def new_worklist(size: int) -> Ints:
    """A stack without repeats. Each item links to the one below, and the last entry to the top."""
    return array("i", [_ABSENT]) * size + array("i", [NONE])


def add(worklist: Ints, item: int) -> None:
    if worklist[item] == _ABSENT:
        worklist[item] = worklist[-1]
        worklist[-1] = item


def pending(worklist: Ints) -> bool:
    return worklist[-1] != NONE


def take(worklist: Ints) -> int:
    item = worklist[-1]
    worklist[-1] = worklist[item]
    worklist[item] = _ABSENT
    return item


def insert(items: Ints, first: int, end: int, item: int) -> None:
    """Add to the sorted `items[first:end]`, which becomes one longer."""
    while end > first and items[end - 1] > item:
        items[end] = items[end - 1]
        end -= 1
    items[end] = item


def remove(items: Ints, first: int, end: int, item: int) -> None:
    """Take a member out of `items[first:end]`, which becomes one shorter."""
    while items[first] != item:
        first += 1
    for k in range(first, end - 1):
        items[k] = items[k + 1]
