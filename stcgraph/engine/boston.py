"""The Boston mechanism, or immediate acceptance (Abdulkadiroğlu and Sönmez 2003)."""

from __future__ import annotations

from collections import defaultdict
from itertools import groupby

from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment, School, Student


def immediate_acceptance(lottery: Lottery) -> Assignment:
    """In round k each student without a seat tries her k-th school, whose answer is final."""
    market = lottery.market
    mu: Assignment = dict.fromkeys(market.students)
    free = dict(market.capacities)
    places, owner = market.parts.places, market.parts.owner
    # The seat groups of a school are one choice, so they are all tried in one round.
    untried = {i: groupby(ranked, owner) for i, ranked in market.parts.choices.items()}
    waiting = list(market.students)
    while waiting:
        applicants: dict[School, list[Student]] = defaultdict(list)
        for i in waiting:
            if choice := next(untried[i], None):
                applicants[choice[0]].append(i)
        waiting = []
        for s, pool in applicants.items():
            for place in places[s]:
                eligible = filter(market.parts.seats[place].is_eligible, pool)
                admitted = sorted(eligible, key=lottery.key(place))[: free[place]]
                mu.update(dict.fromkeys(admitted, place))
                free[place] -= len(admitted)
                pool = [i for i in pool if mu[i] is None]
            waiting += pool
    return mu
