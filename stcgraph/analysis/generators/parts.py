"""What the models share. Students and schools are numbers from 0 until they are named."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from stcgraph.analysis.generators.draws import Array, Draws, blend

Document: TypeAlias = dict[str, Any]  # a market, or one of its schools, as in a JSON file
Pull: TypeAlias = Callable[[Array], Array]  # from a column of students to a row for each

BARRED = -1000.0  # a pull that keeps a school off her list
_CELLS = 2**15  # utilities held at once: few enough for the processor's cache
_RESOLUTION = 2.0**30


@dataclass(frozen=True)
class Size:
    students: int
    schools: int
    seats: int
    choices: int

    @cached_property
    def everyone(self) -> Array:
        return np.arange(self.students)

    @cached_property
    def _names(self) -> Array:
        return np.array(numbered("i", self.students), dtype=object)

    def named(self, students: Array) -> list[str]:
        return list(self._names[students])


def nearest(value: float) -> int:
    return math.floor(value + 0.5)


def numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{k}" for k in range(1, count + 1)]


def spread(total: int, parts: int) -> list[int]:
    """Nearly equal shares, with the larger ones evenly spaced."""
    return [total * (k + 1) // parts - total * k // parts for k in range(parts)]


def submit_lists(draws: Draws, size: Size, correlation: float, pull: Pull | None = None) -> Array:
    """Each student's best schools by quality, taste and `pull`. Short lists end in -1."""
    lists = np.full((size.students, size.choices), -1)
    if not size.choices:
        return lists
    schools = np.arange(size.schools)
    quality = draws.bell("quality", schools)
    step = max(1, _CELLS // size.schools)
    for first in range(0, size.students, step):
        students = size.everyone[first : first + step, None]
        utility = blend(quality, draws.bell("taste", students, schools), correlation)
        if pull is not None:
            utility += pull(students)
        lists[first : first + step] = _best(utility, size.choices)
    return lists


def _best(utility: Array, count: int) -> Array:
    schools = utility.shape[1]
    # With the school in its last digits no two keys tie, so every sorting method agrees.
    keys = (utility * -_RESOLUTION).astype(np.int64) * schools + np.arange(schools)
    best = np.sort(np.partition(keys, count - 1, axis=1)[:, :count], axis=1)
    return np.where(best // schools < -BARRED / 2 * _RESOLUTION, best % schools, -1)


def students_of(table: Array, schools: int) -> list[Array]:
    """For each school, the students in whose row of `table` it stands."""
    cells = table.ravel()
    order = np.argsort(cells, kind="stable")
    bounds = np.searchsorted(cells[order], np.arange(schools + 1))
    width = max(1, math.prod(table.shape[1:]))
    return [order[bounds[s] : bounds[s + 1]] // width for s in range(schools)]


def best_first(students: Array, scores: Array) -> Array:
    return students[np.argsort(-scores, kind="stable")]


def assess(draws: Draws, school: int, students: Array, correlation: float) -> Array:
    """A school's scores for these students: their merit, and its own view of them."""
    view = draws.bell("view", students, np.array([school]))
    return blend(draws.bell("merit", students), view, correlation)


def exam_schools(draws: Draws, size: Size, sat: Array, capacities: Iterable[int]) -> list[Document]:
    """Schools that admit only those who sat the exam, all in the order of its score."""
    takers = size.everyone[sat]
    ranking = size.named(best_first(takers, draws.bell("merit", takers)))
    return [
        {"capacity": q, "priorities": ranking, "constrained": True, "unlisted": "ineligible"}
        for q in capacities
    ]


def halves(capacity: int, first: Document, second: Document) -> list[Document]:
    """Two seat groups. The first gets an odd seat."""
    return [first | {"capacity": capacity - capacity // 2}, second | {"capacity": capacity // 2}]


def document(
    size: Size, lists: Array, names: Sequence[str], schools: Sequence[Document]
) -> Document:
    ranked = ([names[s] for s in row if s >= 0] for row in lists.tolist())
    return {
        "students": dict(zip(size.named(size.everyone), ranked, strict=True)),
        "schools": dict(zip(names, schools, strict=True)),
    }
