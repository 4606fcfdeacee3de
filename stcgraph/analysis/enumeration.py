"""Every matching of a kind, for markets small enough to list them."""

from __future__ import annotations

from collections.abc import Iterator

from stcgraph.checks.stability import check
from stcgraph.model.arguments import positive
from stcgraph.model.errors import MarketError, option
from stcgraph.model.market import Market, require_market
from stcgraph.model.matching import Matching, matching_from
from stcgraph.model.names import Assignment, School, Student

KINDS = ("pseudo-stable", "stable", "student-optimal")


def all_matchings(
    market: Market, kind: str = "stable", *, limit: int = 1_000_000
) -> list[Matching]:
    """All the "pseudo-stable", "stable" or "student-optimal" (stable) matchings of a market.

    A market's size is the number of ways to give each student one of her choices or none. Above
    `limit` it is refused at once; the default allows 7 students who each list 6 schools. The
    first student's best school comes first. Seatings that differ only in seat groups are distinct.

    >>> import stcgraph as sg
    >>> for matching in sg.all_matchings(sg.example("example-8"), "student-optimal"):
    ...     print(matching)
    Matching({'i1': 's2', 'i2': 's1', 'i3': 's3'})
    Matching({'i1': 's3', 'i2': 's2', 'i3': 's1'})
    """
    split = require_market(market).per_group
    if isinstance(kind, str):  # as `check` and the paper spell them, too
        kind = kind.replace("_", "-").replace(" ", "-").replace("optimal-stable", "optimal")
    option("kind", kind, KINDS)
    _require_small(split, positive("limit", limit))
    found = _pseudo_stable(split)
    if kind != "pseudo-stable":
        found = (mu for mu in found if not _wastes_a_seat(split, mu))
    nobody: Assignment = dict.fromkeys(market.students)
    matchings = (matching_from(market, nobody | mu) for mu in found)
    return [mu for mu in matchings if kind != "student-optimal" or check(market, mu)]


def _require_small(market: Market, limit: int) -> None:
    size = 1
    for i, ranked in market.preferences.items():
        size *= 1 + sum(market.parts.seats[s].is_eligible(i) for s in ranked)
        if size > limit:
            raise MarketError(
                f"This market is too large to list its matchings: there are more than {limit:,} "
                "ways to give each student one of her choices or none. Use a smaller market, "
                "raise limit=, or judge a single matching with check."
            )


def _pseudo_stable(market: Market) -> Iterator[Assignment]:
    """Seat the students one by one, turning back at a full school or a violated priority."""
    choices = market.parts.choices
    students = [i for i in market.students if choices[i]]
    mu: Assignment = {}
    free = dict(market.capacities)

    def envies(i: Student, j: Student) -> bool:
        """Whether i prefers j's school, and has a better and constrained level there."""
        if (s := mu[j]) is None or s not in _preferred(choices[i], mu[i]):
            return False
        seats = market.parts.seats[s]
        hers, other = (seats.levels.get(k, seats.depth + 1) for k in (i, j))
        return hers < other and seats.is_constrained(hers)

    def extend() -> Iterator[Assignment]:
        if len(mu) == len(students):
            yield dict(mu)
            return
        i = students[len(mu)]
        for s in [*filter(free.__getitem__, choices[i]), None]:
            mu[i] = s
            if any(envies(i, j) or envies(j, i) for j in mu):
                continue
            if s is None:
                yield from extend()
            else:
                free[s] -= 1
                yield from extend()
                free[s] += 1
        del mu[i]

    return extend()


def _preferred(choices: tuple[School, ...], school: School | None) -> tuple[School, ...]:
    return choices if school is None else choices[: choices.index(school)]


def _wastes_a_seat(market: Market, mu: Assignment) -> bool:
    seated = list(mu.values())
    wanted = (s for i in mu for s in _preferred(market.parts.choices[i], mu[i]))
    return any(seated.count(s) < market.capacities[s] for s in wanted)
