"""Tie-breaking: the lottery, and the strict order that it gives each school.

A drawn number depends only on the seed and the names, so it is the same on every platform and in
every release, and adding a student changes nobody else's. With H(text) the first 8 bytes of the
SHA-256 of the UTF-8 text, read as a big-endian integer:

    single:    H("{seed}:student:{student}")
    multiple:  mix(H("{seed}:student:{student}") XOR H("{seed}:school:{school}"))

`mix` is the SplitMix64 finalizer. It spares a city one SHA-256 for each student and school.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from contextlib import suppress
from copy import copy
from functools import cache, cached_property
from itertools import chain, filterfalse, groupby, pairwise, starmap, tee
from operator import lt
from typing import Any

from stcgraph.model.errors import MarketError, option, shown
from stcgraph.model.market import Market, require_market, with_parts
from stcgraph.model.names import ReadOnlyDict, School, Student, is_integer

_MASK = 2**64 - 1
_MANY = 2_000  # students: from here on, NumPy draws a multiple lottery


def digest(text: str) -> int:
    """H in the formulas above."""
    return int.from_bytes(hashlib.sha256(text.encode("utf-8", "surrogatepass")).digest()[:8])


def mix(x: int) -> int:
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & _MASK
    x = (x ^ x >> 27) * 0x94D049BB133111EB & _MASK
    return x ^ x >> 31


def _by_level_and_number(
    levels: Mapping[Student, int], number: Callable[[Student], float]
) -> list[Student]:
    """The keys of `levels` in a school's order. Two plain sorts are quicker than one on pairs."""
    if all(starmap(lt, pairwise(levels.values()))):  # strict, and in order already
        return list(levels)
    return sorted(sorted(levels, key=number), key=levels.__getitem__)


class Lottery:
    """The lottery of one run. `seed` is None when it is the market's own.

    `market` is the market per seat group; the groups of a school share that school's numbers.
    """

    def __init__(
        self, market: Market, seed: int | None = None, tie_breaking: str | None = None
    ) -> None:
        self.market = require_market(market).per_group
        if seed is not None and not is_integer(seed):
            raise MarketError(f"seed must be an integer, not {shown(seed)}.")
        if tie_breaking is not None:
            option("tie_breaking", tie_breaking, ("single", "multiple"))
        if (
            seed is None and market.parts.drawn
        ):  # the same numbers, and whatever else the seed gives
            seed, tie_breaking = market.parts.drawn[0], tie_breaking or market.parts.drawn[1]
        self.seed: int | None
        if seed is None and market.lottery is not None:
            if tie_breaking is not None:
                raise MarketError(
                    "tie_breaking is for drawn lotteries, but this market has its own. "
                    "Pass a seed as well to draw a new one."
                )
            self.seed = None
            self.tie_breaking = "multiple" if market.parts.has_school_lotteries else "single"
        else:
            self.seed = int(seed or 0)
            self.tie_breaking = tie_breaking or "single"
        self._listed: dict[School, list[Student]] = {}

    def __repr__(self) -> str:
        return f"<Lottery: {self.tie_breaking}, {self.source}>"

    @property
    def source(self) -> str:
        """Where the numbers come from, in words."""
        return "the market's own" if self.seed is None else f"seed {self.seed}"

    @cached_property
    def base(self) -> Mapping[Any, Any]:
        """The market's own numbers, or else each student's hash."""
        if self.seed is None:
            return self.market.lottery or {}
        return {i: digest(f"{self.seed}:student:{i}") for i in self.market.students}

    def salt(self, school: School) -> int:
        """The school's hash, for a drawn multiple lottery."""
        owner = self.market.parts.owner(school)
        return digest(f"{self.seed}:school:{owner}")

    def numbers(self, school: School) -> Callable[[Student], float]:
        """A function from a student to her number at this school. Lower is better."""
        base = self.base
        if self.tie_breaking == "single":
            return base.__getitem__
        if self.seed is None:
            own: Mapping[Student, float] = base[school]
            return own.__getitem__
        salt = self.salt(school)
        return lambda student: mix(base[student] ^ salt)

    def written_into(self, market: Market) -> Market:
        """The market with these numbers as its own lottery."""
        if self.seed is None:
            return market
        numbers: Any = ReadOnlyDict(self.base)
        if self.tie_breaking == "multiple":
            draws = ((s, self.numbers(s)) for s in market.schools)
            numbers = ReadOnlyDict((s, ReadOnlyDict({i: f(i) for i in numbers})) for s, f in draws)
        return with_parts(market, lottery=numbers, drawn=(self.seed, self.tie_breaking))

    def number(self, school: School, student: Student) -> float:
        """The student's number at this school or seat group."""
        groups = (
            part for part, (s, _) in self.market.parts.owners.items() if str(s) == str(school)
        )
        school, student = (
            self.market.parts.school(next(groups, school)),
            self.market.parts.student(student),
        )
        try:
            return self.numbers(school)(student)
        except KeyError:
            raise MarketError(
                f"The lottery of school {shown(school)} has no number for {shown(student)}."
            ) from None

    def key(self, school: School) -> Callable[[Student], tuple[int, float]]:
        """The sort key of the school's order: by level, then by number. For eligible students."""
        seats, number = self.market.parts.seats[school], self.numbers(school)
        level, last = seats.levels.get, seats.depth + 1
        return lambda student: (level(student, last), number(student))

    def listed(self, school: School) -> Iterator[Student]:
        """The students whom the school lists, in its order."""
        return self._in_order(school, self._by_level(school))

    def _by_level(self, school: School) -> list[Student]:
        """One list for all schools with these priorities, in the order of the first of them."""
        parts = self.market.parts
        if (first := parts.alike[school]) not in self._listed:
            levels = parts.seats[first].levels
            self._listed[first] = _by_level_and_number(levels, self.numbers(first))
        return self._listed[first]

    def _in_order(self, school: School, by_level: Iterable[Student]) -> Iterator[Student]:
        """Break the ties anew, as far as they are read, if the school has numbers of its own."""
        parts = self.market.parts
        if self.tie_breaking == "single" or parts.alike[school] == school:
            return iter(by_level)
        number, tiers = self.numbers(school), groupby(by_level, parts.seats[school].levels.get)
        return chain.from_iterable(sorted(tier, key=number) for _, tier in tiers)

    @cached_property
    def by_number(self) -> list[Student]:
        """All students in the order of a single lottery."""
        return sorted(self.market.students, key=self.base.__getitem__)

    def order(self, school: School) -> Iterator[Student]:
        """Every eligible student in the school's order. The unlisted are found only if reached."""
        seats = self.market.parts.seats[school]
        yield from self.listed(school)
        if seats.unlisted_level is not None:
            yield from filterfalse(seats.levels.__contains__, self._everyone(school))

    def _everyone(self, school: School) -> Iterable[Student]:
        """All students by their numbers at this school."""
        if self.tie_breaking == "single":
            return self.by_number
        if self.seed is None or len(self.market.students) < _MANY:
            return sorted(self.market.students, key=self.numbers(school))
        return self._in_batches(school)

    def _in_batches(self, school: School) -> Iterator[Student]:
        """A drawn multiple lottery, sorted only as far as it is read, since each school has one."""
        students, done = self.market.students, 0
        while done < len(students):
            stop = min(4 * done + 256, len(students))
            yield from map(students.__getitem__, self.best(school, stop)[done:])
            done = stop

    def best(self, school: School, count: int) -> list[int]:
        """The indices of the `count` students with the best drawn numbers at this school."""
        salt, count = self.salt(school), min(count, len(self.base))
        if isinstance(self._hashes, list):
            drawn = [mix(hashed ^ salt) for hashed in self._hashes]
            return sorted(range(len(drawn)), key=drawn.__getitem__)[:count]
        numbers: Any = mix(self._hashes ^ salt)
        best = numbers.argpartition(count - 1)[:count]
        return list(best[numbers[best].argsort()].tolist())

    @cached_property
    def _hashes(self) -> Any:
        with suppress(ImportError):  # a browser has no NumPy
            if len(self.base) >= _MANY:
                import numpy as np

                return np.fromiter(self.base.values(), np.uint64)
        return list(self.base.values())

    def first_among(self, among: Set[Student]) -> Callable[[School, Set[Student]], Student | None]:
        """A function from a school to the first in its order of those in `among`, but for some.

        The schools share one pass through a single lottery, and through priorities in common.
        """
        shared = cache(lambda: sorted(among, key=self.base.__getitem__))
        # Each copy of a `tee` reads the same items, which are found only once.
        listed = cache(lambda s: tee(filter(among.__contains__, self._by_level(s)), 1)[0])

        def candidates(school: School) -> Iterator[Student]:
            yield from self._in_order(school, copy(listed(self.market.parts.alike[school])))
            if self.market.parts.seats[school].unlisted_level is None:
                return
            if self.tie_breaking == "single":
                yield from shared()
            elif len(among) < _MANY:
                yield from sorted(among, key=self.numbers(school))
            else:
                yield from filter(among.__contains__, self._everyone(school))

        return lambda school, but: next(filterfalse(but.__contains__, candidates(school)), None)
