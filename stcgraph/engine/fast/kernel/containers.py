"""Two sets of small integers, each in one array."""

from __future__ import annotations

from array import array

from stcgraph.engine.fast.tables import NONE, Ints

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


def new_marks(size: int, *, marked: bool) -> Ints:
    """An ordered set: a binary tree in which a node says whether a leaf below it is marked.

    The leaves are the second half. Leaf `size` is always marked, which ends every search.
    """
    marks = array("b", [marked]) * (2 << size.bit_length())
    mark(marks, size)
    return marks


def mark(marks: Ints, item: int) -> None:
    node = len(marks) // 2 + item
    while node and not marks[node]:
        marks[node] = True
        node //= 2


def unmark(marks: Ints, item: int) -> None:
    node = len(marks) // 2 + item
    marks[node] = False
    while not marks[node ^ 1]:
        node //= 2
        marks[node] = False


def next_marked(marks: Ints, item: int) -> int:
    """The least marked item that is not below this one."""
    leaves = len(marks) // 2
    node = leaves + item
    while not marks[node]:
        node = (node + 1) // 2 if node & 1 else node + 1
    while node < leaves:
        node = 2 * node if marks[2 * node] else 2 * node + 1
    return node - leaves
