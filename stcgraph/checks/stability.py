"""Stability, student optimality and efficiency (sections 4, 5 and 8 of the paper)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from stcgraph.checks.verdict import Verdict
from stcgraph.checks.witnesses import Improvement, Unacceptable, Violation, WastedSeat, Witness
from stcgraph.model.cycle import Cycle
from stcgraph.model.errors import MarketError
from stcgraph.model.market import Market
from stcgraph.model.matching import Matching, assignment_of
from stcgraph.model.names import Assignment, ReadOnlyDict, School, Student

# For each school, the eligible students who prefer it to their assignment, with their levels.
Demand = Mapping[School, Mapping[Student, int]]


def check(market: Market, matching: Mapping[Any, Any]) -> Verdict:
    """Whether a matching is pseudo-stable, stable, student optimal stable and Pareto efficient.

    Students missing from `matching` are unassigned. A mapping with an unknown name or a school
    over capacity is no matching, and raises `MarketError`. Ties count as ties: no lottery is used.

    By Theorem 4, a pseudo-stable matching is student optimal exactly when it has no stable
    transfer cycle, so the time is linear in the length of the students' lists.

    >>> market = Market({"Ana": ["North"], "Ben": ["North"]}, {"North": ["Ana", "Ben"]})
    >>> print(check(market, {"Ben": "North"}).witnesses["stable"])
    Ana prefers North and has priority there (level 1, constrained) over Ben (level 2), who holds a seat.
    """  # noqa: E501
    mu = assignment_of(Matching(market, matching))
    market = market.per_group
    demand = _demand(market, mu)
    unacceptable = _unacceptable(market, mu)
    envy = _violations(market, mu, demand)
    violations = tuple(v for v in envy if v.constrained)
    wasted = _wasted_seats(market, mu, demand)

    not_pseudo_stable = unacceptable or (violations[0] if violations else None)
    waste = wasted[0] if wasted else None
    # Filling a wasted seat is the shortest improving cycle, from the school to her and back.
    filling = Improvement(Cycle((waste.school,), (waste.student,))) if waste else None
    found: dict[str, Witness | None] = {
        "pseudo_stable": not_pseudo_stable,
        "stable": not_pseudo_stable or waste,
        "student_optimal": not_pseudo_stable or filling or _trade(mu, _unblocked(market, demand)),
        "pareto_efficient": unacceptable or filling or _trade(mu, demand),
    }
    return Verdict(
        ReadOnlyDict((name, witness) for name, witness in found.items() if witness),
        violations,
        tuple(v for v in envy if not v.constrained),
        wasted,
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
            seats = market.parts.seats[s]
            if (level := seats.levels.get(i, seats.unlisted_level)) is not None:
                if s == own:
                    break
                demand[s][i] = level
    return demand


def _unacceptable(market: Market, mu: Assignment) -> Unacceptable | None:
    for i, s in mu.items():
        if s is not None:
            listed = s in market.preferences[i]
            if not (listed and market.parts.seats[s].is_eligible(i)):
                return Unacceptable(i, s, listed)
    return None


def _violations(market: Market, mu: Assignment, demand: Demand) -> list[Violation]:
    worst: dict[School, tuple[int, Student]] = {}
    for j, s in mu.items():
        if s is not None:
            level = market.parts.seats[s].level(j) or market.parts.seats[s].depth + 2
            if s not in worst or level > worst[s][0]:
                worst[s] = level, j
    found = []
    for s in filter(worst.__contains__, market.schools):
        seats, (lowest, j) = market.parts.seats[s], worst[s]
        held = seats.level(j)
        found += [
            Violation(i, s, level, seats.is_constrained(level), j, held)
            for i, level in demand[s].items()
            if level < lowest
        ]
    return found


def _wasted_seats(market: Market, mu: Assignment, demand: Demand) -> tuple[WastedSeat, ...]:
    filled = Counter(mu.values())
    return tuple(
        # The student of the best level can take the seat without violating anyone's priority.
        WastedSeat(min(levels, key=levels.__getitem__), s)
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


def _trade(mu: Assignment, demand: Demand) -> Improvement | None:
    """A cycle of schools in which each enrols somebody who demands the next, if there is one."""
    movers = {
        s: {own: i for i in levels if (own := mu[i]) is not None} for s, levels in demand.items()
    }
    try:
        TopologicalSorter(movers).prepare()
    except CycleError as error:
        schools = error.args[1]  # each school precedes the next, and the last is the first
        steps = pairwise(schools)
        return Improvement(Cycle.from_pairs((s, movers[target][s]) for s, target in steps))
    return None
