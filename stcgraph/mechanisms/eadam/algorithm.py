"""The algorithm, twice.

Kesten runs DA again each time a consenting student's futile application is struck out. The same
matching comes from trades on the DA matching, in which each choice is looked at once:

- A school goes to the first student in its order who prefers it to her assignment. A cycle of
  such students, each taking the seat of the next, is a trade that passes over nobody.
- A school that nobody can take is settled, and so are its students and the unassigned.
- A settled student will never get a school that she wants. If she consents, it goes on to the
  next student. If not, nobody may pass her, so that school is settled too.

`outcome` trades as a walk meets cycles, in linear time. `rounds` finds all cycles at once.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Set
from itertools import pairwise
from typing import Any

from stcgraph.mechanisms.stc.steps import wishes
from stcgraph.model.cycle import Cycle, in_fixed_order, rings
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment, School, Student


class Queues:
    """Who is first in line at each school. `mu` is its own, and follows the trades.

    `settled` holds the settled schools in the order found, each with the student who would not
    let others pass, if there is one.
    """

    def __init__(self, lottery: Lottery, mu: Assignment, consenting: Container[Student]) -> None:
        self.market, self.mu, self.consenting = lottery.market, dict(mu), consenting
        seatless = (s for s, seats in self.market.capacities.items() if not seats)
        self.settled: dict[School, Student | None] = dict.fromkeys(seatless)
        self.waiting: dict[School, list[Student]] = {s: [] for s in self.market.schools}
        for i, better in wishes(self.market, mu).items():
            for s in better:
                self.waiting[s].append(i)
        for s, queue in self.waiting.items():
            queue.sort(key=lottery.key(s), reverse=True)  # the first in line is last

    def first(self, s: School) -> Student | None:
        """The student who would take the school, or None once it is settled."""
        queue = self.waiting[s]
        while queue and s not in self.settled:
            i = queue[-1]
            own, ranked = self.mu[i], self.market.preferences[i]
            if own is not None and ranked.index(own) <= ranked.index(s):
                queue.pop()  # a trade has given her this school or a better one
            elif own is not None and own not in self.settled:
                return i
            elif i in self.consenting:
                queue.pop()
            else:
                self.settled[s] = i
        self.settled.setdefault(s, None)
        return None

    def firsts(self, schools: Iterable[School]) -> dict[School, Student]:
        """`first` for each of these schools that does not settle, now or because another does."""
        while True:
            known = len(self.settled)
            schools = found = {s: i for s in schools if (i := self.first(s)) is not None}
            if len(self.settled) == known:
                return found


def outcome(lottery: Lottery, da: Assignment, consenting: Set[Student]) -> Assignment:
    """The EADAM matching, from the DA matching of the same lottery."""
    queues = Queues(lottery, da, consenting)
    mu = queues.mu
    for start in lottery.market.schools:
        path: dict[Any, None] = {start: None}  # a stack that is quick to search
        while path:
            if (i := queues.first(next(reversed(path)))) is None:
                path.popitem()
            elif (own := mu[i]) not in path:
                path[own] = None
            else:
                while own in path:  # the walk has met itself: each school takes its student
                    s, _ = path.popitem()
                    mu[queues.waiting[s].pop()] = s
                path = path or {start: None}
    return mu


def rounds(
    lottery: Lottery, da: Assignment, consenting: Set[Student]
) -> Iterator[tuple[Cycle, ...]]:
    """The cycles of each round after DA."""
    queues = Queues(lottery, da, consenting)
    firsts: Any = lottery.market.schools
    while firsts := queues.firsts(firsts):
        # Each school leads back to the school of its first in line, so the cycles are disjoint.
        cycles = [
            Cycle.from_pairs((s, firsts[t]) for s, t in pairwise([*ring[::-1], ring[-1]]))
            for ring in rings(firsts, {s: queues.mu[i] for s, i in firsts.items()})
        ]
        for cycle in cycles:
            queues.mu.update(cycle.moves)
        yield in_fixed_order(cycles)
