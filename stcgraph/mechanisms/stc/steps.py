"""One round of Stable Transfer Cycles, step by step (section 6 and appendix A of the paper).

Each step is a pure function. As in the paper, `i` is a student, `s` a school and `mu` the
matching. Step 5, the choice of cycles, is in `cycles.py`, and the loop is in `loop.py`.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple, TypeAlias

import networkx as nx

from stcgraph.model.cycle import Cycle
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment, School, Student
from stcgraph.runs.round import Graph

Wishes: TypeAlias = Mapping[Student, tuple[School, ...]]
Waitlists: TypeAlias = Mapping[School, Set[Student]]


class Sets(NamedTuple):
    """Who remains after a step, and who left in each pass: students first, then schools."""

    students: set[Student]
    schools: set[School]
    dropped: list[tuple[set[Student], set[School]]]


def wishes(market: Market, mu: Assignment) -> Wishes:
    """The schools that each student prefers to her assignment and is eligible for, best first."""
    return {
        i: choices if (s := mu[i]) is None else choices[: choices.index(s)]
        for i, choices in market.parts.choices.items()
    }


def with_empty_seats(market: Market, mu: Assignment) -> set[School]:
    filled = Counter(mu.values())
    return {s for s, capacity in market.capacities.items() if filled[s] < capacity}


def finalize(market: Market, mu: Assignment, wants: Wishes) -> Sets:
    """Step 1. The available students and schools.

    A student who prefers no available school to her assignment becomes unavailable, and so does
    a school whose seats are all held by such students.
    """
    available = Sets(set(market.students), set(market.schools), [])
    final_seats: Counter[School | None] = Counter()
    # Each student is filed under one available school that she wants, until that school leaves.
    hoping: dict[School | None, set[Student]] = defaultdict(set)
    unfiled: Iterable[Student] = market.students
    while True:
        for i in unfiled:
            hoping[next(filter(available.schools.__contains__, reversed(wants[i])), None)].add(i)
        students = hoping.pop(None, set())
        final_seats.update(mu[i] for i in students)
        schools = {s for s in available.schools if final_seats[s] == market.capacities[s]}
        if not _drop(available, students, schools):
            return available
        unfiled = [i for s in schools for i in hoping[s]]


def waitlists(market: Market, wants: Wishes, schools: Set[School]) -> Waitlists:
    """Step 2. W(s): those who want s, down to the best constrained level among them."""
    wanting: dict[School, list[Student]] = {s: [] for s in schools}  # the paper's P(s)
    for i, better in wants.items():
        for s in better:
            if s in wanting:
                wanting[s].append(i)

    def waitlist(s: School) -> set[Student]:
        seats = market.parts.seats[s]
        if not seats.constrained:
            return set(wanting[s])
        last = seats.depth + 1
        levels = [seats.levels.get(i, last) for i in wanting[s]]
        cut = next(filter(seats.is_constrained, sorted(levels)), last)
        return {i for i, level in zip(wanting[s], levels, strict=True) if level <= cut}

    return {s: waitlist(s) for s in market.schools if s in schools}


def transfer_sets(market: Market, mu: Assignment, available: Sets, waiting: Waitlists) -> Sets:
    """Step 3. The transfer students and schools.

    A student stays while a remaining school waitlists her. A school stays while it enrols a
    remaining student, or has an empty seat for which a remaining student is eligible.
    """
    transfer = Sets(set(available.students), set(available.schools), [])
    vacant = with_empty_seats(market, mu)
    while True:
        waitlisted = set[Student]().union(*(waiting[s] for s in transfer.schools))
        enrolling = {mu[i] for i in waitlisted}
        schools = {
            s
            for s in transfer.schools - enrolling
            if not (s in vacant and market.parts.seats[s].any_eligible(waitlisted))
        }
        if not _drop(transfer, transfer.students - waitlisted, schools):
            return transfer


def pointers(
    lottery: Lottery, mu: Assignment, wants: Wishes, waiting: Waitlists, transfer: Sets
) -> Graph:
    """Step 4. The round's graph. A school's successors are stored in its order.

    A student points to her best transfer school that waitlists her. A school points to the
    transfer students it enrols and, with an empty seat, to the first other one in its order.
    """
    market = lottery.market
    graph: Graph = nx.DiGraph()
    enrolled: dict[School, set[Student]] = {s: set() for s in transfer.schools}
    for i in filter(transfer.students.__contains__, market.students):
        best = next(s for s in wants[i] if s in transfer.schools and i in waiting[s])
        graph.add_edge(("student", i), ("school", best), kind="wants", cycle=None)
        if (own := mu[i]) is not None:
            enrolled[own].add(i)

    vacant = with_empty_seats(market, mu)
    first = lottery.first_among(transfer.students)
    for s in filter(transfer.schools.__contains__, market.schools):
        kinds = dict.fromkeys(enrolled[s], "enrols")
        if s in vacant and (top := first(s, enrolled[s])) is not None:
            kinds[top] = "empty seat"
        for i in sorted(kinds, key=lottery.key(s)):
            graph.add_edge(("school", s), ("student", i), kind=kinds[i], cycle=None)
    return graph


def transfer(mu: Assignment, cycles: Iterable[Cycle]) -> Assignment:
    """Step 6. Each student in a chosen cycle moves to the school she points to."""
    return mu | {i: s for cycle in cycles for i, s in cycle.moves}


def _drop(sets: Sets, students: set[Student], schools: set[School]) -> bool:
    """Take one pass's leavers out of `sets`, and say whether there were any."""
    if not (students or schools):
        return False
    sets.students.difference_update(students)
    sets.schools.difference_update(schools)
    sets.dropped.append((students, schools))
    return True
