"""Serial dictatorship, and the orders in which students may take their turns."""

from __future__ import annotations

from collections.abc import Iterable

from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment, Student


def choose_in_turn(market: Market, order: Iterable[Student]) -> Assignment:
    """Each student takes her best school that has a seat left and for which she is eligible."""
    mu: Assignment = dict.fromkeys(market.students)
    free = dict(market.capacities)
    for i in order:
        if (s := next((s for s in market.parts.choices[i] if free[s]), None)) is not None:
            mu[i] = s
            free[s] -= 1
    return mu


def lottery_order(lottery: Lottery) -> list[Student]:
    """All students by one lottery, even where each school has its own."""
    market = lottery.market
    if lottery.seed is not None or lottery.tie_breaking == "single":
        return sorted(market.students, key=lottery.base.__getitem__)
    for s in market.schools:
        if len(lottery.base[s]) == len(market.students):
            return sorted(market.students, key=lottery.numbers(s))
    return lottery_order(Lottery(market, seed=0))


def has_common_priorities(market: Market) -> bool:
    """Whether there are priorities, and every school has the same."""
    levels = [seats.levels for seats in market.parts.seats.values()]
    return any(levels) and all(other == levels[0] for other in levels)


def priority_order(lottery: Lottery) -> list[Student]:
    """All students by the priorities that the schools share, and then by lottery."""
    seats = lottery.market.parts.seats[lottery.market.schools[0]]
    return sorted(lottery_order(lottery), key=lambda i: seats.levels.get(i, seats.depth + 1))
