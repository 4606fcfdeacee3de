"""Every list that a student or a school could report, those nearest the truth first."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias, TypeVar

from stcgraph.model.names import School, Student, in_order

T = TypeVar("T")
Ranking: TypeAlias = tuple[School, ...]
Levels: TypeAlias = tuple[tuple[Student, ...], ...]


def nearest_first(
    truth: T, edits: Callable[[T], Iterable[T]], likely: Iterable[T] = ()
) -> Iterator[T]:
    """All that edits can make of `truth`, each once: the `likely` ones, then by fewest edits."""
    seen, queue = {truth}, deque([truth])
    candidates = likely
    while True:
        for report in candidates:
            if report not in seen:
                seen.add(report)
                queue.append(report)
                yield report
        if not queue:
            return
        candidates = edits(queue.popleft())


def list_edits(ranked: Ranking, schools: Iterable[School]) -> Iterator[Ranking]:
    """Put one of `schools` at any place in the list, cut the list short, or drop one school."""
    for s in schools:
        rest = tuple(other for other in ranked if other != s)
        yield from ((*rest[:k], s, *rest[k:]) for k in range(len(rest) + 1))
    yield from (ranked[:k] for k in reversed(range(len(ranked))))
    yield from (ranked[:k] + ranked[k + 1 :] for k in range(len(ranked)))


def level_edits(levels: Levels, students: Sequence[Student]) -> Iterator[Levels]:
    """Drop one student, cut the list short, or put one student at any level, alone or tied."""
    yield from (without(levels, i) for level in levels for i in level)
    yield from (levels[:k] for k in reversed(range(len(levels))))
    for i in students:
        rest = without(levels, i)
        yield from ((*rest[:k], (i,), *rest[k:]) for k in range(len(rest) + 1))
        for k, level in enumerate(rest):
            yield (*rest[:k], tuple(in_order([*level, i])), *rest[k + 1 :])


def without(levels: Levels, *students: Student) -> Levels:
    gone = set(students)
    kept = (tuple(i for i in level if i not in gone) for level in levels)
    return tuple(filter(None, kept))
