"""Stability, student optimality and efficiency (sections 4, 5 and 8 of the paper)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from stcgraph.checks.verdict import Groups, Verdict
from stcgraph.checks.witnesses import (
    GroupImprovement,
    GroupViolation,
    GroupWastedSeat,
    Improvement,
    Unacceptable,
    Violation,
    WastedSeat,
    Witness,
)
from stcgraph.model.cycle import Cycle
from stcgraph.model.errors import MarketError
from stcgraph.model.market import Market
from stcgraph.model.matching import Matching, assignment_of
from stcgraph.model.names import Assignment, ReadOnlyDict, School, Student

# For each school, the eligible students who prefer it to their assignment, with their levels.
Demand = Mapping[School, Mapping[Student, int]]


def check(market: Market, matching: Mapping[Any, Any]) -> Verdict:
    """The `Verdict` on a matching: its stability, its efficiency and its blocking pairs.

    "Stable" is the paper's word, which protects constrained priorities only. A matching is stable
    in the textbook's sense if it is pseudo-stable and has no `blocking_pairs`.

    Students missing from `matching` are unassigned. A mapping with an unknown name or a school
    over capacity is no matching, and raises `MarketError`. Ties count as ties: no lottery is used.

    By Theorem 4, a pseudo-stable matching is student optimal exactly when it has no stable
    transfer cycle, so the time is linear in the length of the students' lists.

    >>> market = Market({"Ana": ["North"], "Ben": ["North"]}, {"North": ["Ana", "Ben"]})
    >>> print(check(market, {"Ben": "North"}).witnesses["stable"])
    Ana prefers North and has priority there (level 1, constrained) over Ben (level 2), who holds a seat.
    """  # noqa: E501
    mu = assignment_of(Matching(market, matching))
    by_school, market = bool(market.seat_groups), market.per_group
    owner = market.parts.owner if by_school else lambda place: place
    demand = _demand(market, mu)
    # With seat groups: the demand of those who are not at the school already.
    outside = demand
    if by_school:
        outside = {
            s: {i: k for i, k in demand[s].items() if owner(mu[i]) != owner(s)} for s in demand
        }
    inside = {
        s: {i: k for i, k in demand[s].items() if i not in outside[s]} for s in market.parts.owners
    }

    unacceptable = _unacceptable(market, mu)
    envy = _violations(market, mu, outside, Violation)
    within = _violations(market, mu, inside, GroupViolation)
    wasted = _wasted_seats(market, mu, outside, WastedSeat)
    not_pseudo_stable = unacceptable or next((v for v in envy + within if v.constrained), None)
    waste = next(iter(wasted + _wasted_seats(market, mu, inside, GroupWastedSeat)), None)

    def improvement(demand: Demand) -> Improvement | None:
        # Filling a wasted seat is the shortest improving cycle, from the school to her and back.
        if not (cycle := Cycle((waste.school,), (waste.student,)) if waste else _trade(mu, demand)):
            return None
        stays = any(owner(mu[i]) == owner(s) for i, s in cycle.moves)
        return (GroupImprovement if stays else Improvement)(cycle)

    found: dict[str, Witness | None] = {
        "pseudo_stable": not_pseudo_stable,
        "stable": not_pseudo_stable or waste,
        "student_optimal": not_pseudo_stable or improvement(_unblocked(market, demand)),
        "pareto_efficient": unacceptable or improvement(demand),
    }
    blocking = [(v.student, v.school) for v in envy]
    blocking += [(i, seat.school) for seat in wasted for i in outside[seat.school]]
    groups = None
    if by_school:
        from stcgraph.checks.reseating import reseating

        inefficiency = unacceptable or reseating(market, mu, outside)
        groups = Groups(within, tuple(dict.fromkeys(blocking)), inefficiency)
        blocking = [(i, owner(s)) for i, s in blocking]
    return Verdict(
        ReadOnlyDict((name, witness) for name, witness in found.items() if witness),
        tuple(v for v in envy if v.constrained),
        tuple(v for v in envy if not v.constrained),
        wasted,
        tuple(dict.fromkeys(blocking)),
        groups,
    )


def pseudo_stable_places(market: Market, matching: Mapping[Any, Any], what: str) -> Assignment:
    """The matching as engines hold it, refused with its violation unless it is pseudo-stable."""
    checked = Matching(market, matching)
    if witness := check(market, checked).witnesses.get("pseudo_stable"):
        raise MarketError(f"{what} is not pseudo-stable: {witness}")
    return assignment_of(checked)


def _demand(market: Market, mu: Assignment) -> Demand:
    demand: dict[School, dict[Student, int]] = {s: {} for s in market.schools}
    for i, ranked in market.preferences.items():
        own = mu[i]
        for s in ranked:
            if s == own:
                break
            seats = market.parts.seats[s]
            if (level := seats.levels.get(i, seats.unlisted_level)) is not None:
                demand[s][i] = level
    return demand


def _unacceptable(market: Market, mu: Assignment) -> Unacceptable | None:
    for i, s in mu.items():
        if s is not None:
            listed = s in market.preferences[i]
            if not (listed and market.parts.seats[s].is_eligible(i)):
                return Unacceptable(i, s, listed)
    return None


def _violations(
    market: Market, mu: Assignment, demand: Demand, kind: type[Violation]
) -> tuple[Violation, ...]:
    worst: dict[School, tuple[int, Student]] = {}
    for j, s in mu.items():
        if s is not None and s in demand:
            level = market.parts.seats[s].level(j) or market.parts.seats[s].depth + 2
            if s not in worst or level > worst[s][0]:
                worst[s] = level, j
    found = []
    for s in filter(worst.__contains__, market.schools):
        seats, (lowest, j) = market.parts.seats[s], worst[s]
        held = seats.level(j)
        found += [
            kind(i, s, level, seats.is_constrained(level), j, held)
            for i, level in demand[s].items()
            if level < lowest
        ]
    return tuple(found)


def _wasted_seats(
    market: Market, mu: Assignment, demand: Demand, kind: type[WastedSeat]
) -> tuple[WastedSeat, ...]:
    filled = Counter(mu.values())
    return tuple(
        # The student of the best level can take the seat without violating anyone's priority.
        kind(min(levels, key=levels.__getitem__), s)
        for s, levels in demand.items()
        if levels and filled[s] < market.capacities[s]
    )


def _unblocked(market: Market, demand: Demand) -> Demand:
    """The demand that could be met without passing over a constrained level."""
    result = {}
    for s, levels in demand.items():
        protected = [k for k in levels.values() if market.parts.seats[s].is_constrained(k)]
        best = min(protected, default=None)
        result[s] = {i: k for i, k in levels.items() if best is None or k <= best}
    return result


def _trade(mu: Assignment, demand: Demand) -> Cycle | None:
    """A cycle of schools in which each enrols somebody who demands the next, if there is one."""
    movers = {
        s: {own: i for i in levels if (own := mu[i]) is not None} for s, levels in demand.items()
    }
    try:
        TopologicalSorter(movers).prepare()
    except CycleError as error:
        schools = error.args[1]  # each school precedes the next, and the last is the first
        steps = pairwise(schools)
        return Cycle.from_pairs((s, movers[target][s]) for s, target in steps)
    return None
