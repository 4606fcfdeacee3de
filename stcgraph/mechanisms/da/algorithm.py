"""The two algorithms.

All priorities are respected, constrained or not, and the lottery breaks their ties.
"""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterator

from stcgraph import gc_pause
from stcgraph.mechanisms.shared.proposing import Proposals
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment, School, Student


def students_propose(lottery: Lottery, mu: Assignment) -> Iterator[Proposals]:
    """Each student without a seat tries her next school, which holds its best so far.

    `mu` starts as the null matching and holds the result once the rounds are exhausted.
    """
    market = lottery.market
    untried = {i: iter(ranked) for i, ranked in market.preferences.items()}
    number = {s: lottery.numbers(s) for s in market.schools}
    held: dict[School, list[tuple[int, float, Student]]] = {s: [] for s in market.schools}
    proposers = list(market.students)
    while True:
        made, rejected = [], []
        for i in proposers:
            for s in untried[i]:
                seats = market.parts.seats[s]
                if (level := seats.levels.get(i, seats.unlisted_level)) is None:
                    continue  # a choice for which she is ineligible is ignored
                made.append((i, s))
                entry = (-level, -number[s](i), i)  # the heap's top is the school's worst
                if len(held[s]) < seats.capacity:
                    heapq.heappush(held[s], entry)
                else:
                    rejected.append((heapq.heappushpop(held[s], entry)[2], s))
                break
        if not made:
            break
        yield Proposals(made, rejected)
        proposers = [i for i, _ in rejected]
    mu.update((i, s) for s, heap in held.items() for _, _, i in heap)


@gc_pause.paused
def students_optimal(lottery: Lottery) -> Assignment:
    """The result of `students_propose`, for those who start from it."""
    mu: Assignment = dict.fromkeys(lottery.market.students)
    deque(students_propose(lottery, mu), maxlen=0)
    return mu


def schools_propose(lottery: Lottery, mu: Assignment) -> Iterator[Proposals]:
    """Each school offers its free seats to its next applicants, who hold their best offer.

    Students who did not list a school would always refuse it, so it skips them.
    """
    market = lottery.market
    applicants: dict[School, list[Student]] = {s: [] for s in market.schools}
    for i, choices in market.parts.choices.items():
        for s in choices:
            applicants[s].append(i)
    for s, pool in applicants.items():
        pool.sort(key=lottery.key(s), reverse=True)
    free = dict(market.capacities)
    while True:
        made, rejected = [], []
        for s, pool in applicants.items():
            while free[s] and pool:
                made.append((pool.pop(), s))
                free[s] -= 1
        if not made:
            return
        for i, s in made:
            if (other := mu[i]) is None:
                mu[i] = s
                continue
            mu[i], refused = sorted((s, other), key=market.preferences[i].index)
            rejected.append((i, refused))
            free[refused] += 1
        yield Proposals(made, rejected)
