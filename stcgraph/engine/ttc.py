"""Top Trading Cycles for school choice (Abdulkadiroğlu and Sönmez 2003).

Every priority may be traded, constrained or not, and the lottery breaks ties. The order in which
cycles are cleared does not change the result, so `outcome` clears them as a walk meets them, in
linear time, and `rounds` clears them as textbooks do, for when the rounds are wanted.
"""

from __future__ import annotations

from collections.abc import Iterator

from stcgraph.model.cycle import Cycle, in_fixed_order
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment, School, Student


class Pointers:
    """Who points to whom as students and seats leave. A pointer only moves down its list."""

    def __init__(self, lottery: Lottery, mu: Assignment) -> None:
        market = self._market = lottery.market
        self.seats = dict(market.capacities)
        self.gone: set[Student] = set()
        self._order = {s: lottery.order(s) for s in market.schools}
        self._top = {s: next(order, None) for s, order in self._order.items()}
        for i, s in mu.items():
            if s is not None:
                self.assign(i, s)

    def assign(self, i: Student, s: School) -> None:
        self.gone.add(i)
        self.seats[s] -= 1

    def best_school(self, i: Student) -> School | None:
        """Her best school that still has a seat."""
        for s in self._market.preferences[i]:
            if self.seats[s] and self._market._seats[s].is_eligible(i):
                return s
        return None

    def follow(self, s: School) -> tuple[Student, School] | None:
        """The school's top remaining student, and the school that she points to."""
        while (i := self._top[s]) is not None:
            if i not in self.gone:
                if (best := self.best_school(i)) is not None:
                    return i, best
                self.gone.add(i)  # nothing is left for her: she leaves unassigned
            self._top[s] = next(self._order[s], None)
        return None


def outcome(lottery: Lottery) -> Assignment:
    """The TTC matching."""
    mu: Assignment = dict.fromkeys(lottery.market.students)
    pointers = Pointers(lottery, mu)
    for start in lottery.market.schools:
        path: dict[School, Student] = {}  # each school passed, with the student it points to
        s = start
        while pointers.seats[s] and (step := pointers.follow(s)):
            path[s], target = step
            if target not in path:
                s = target
                continue
            source, to = None, target
            while source != target:  # the path has met itself: clear the cycle, last school first
                source, i = path.popitem()
                mu[i] = to
                pointers.assign(i, to)
                to = source
            s = path.popitem()[0] if path else start  # the pointer into the cycle may have changed
    return mu


def rounds(lottery: Lottery) -> Iterator[tuple[Cycle, ...]]:
    """The cycles of each round, when all cycles are cleared at once."""
    pointers = Pointers(lottery, {})
    while True:
        steps = {
            s: step for s, left in pointers.seats.items() if left and (step := pointers.follow(s))
        }
        cycles = []
        for s in list(steps):
            path: dict[School, Student] = {}
            while s in steps:
                i, target = steps.pop(s)
                path[s], s = i, target
            if s in path:
                pairs = list(path.items())
                cycles.append(Cycle.from_pairs(pairs[list(path).index(s) :]))
        if not cycles:
            return
        for cycle in cycles:
            for i, s in cycle.moves:
                pointers.assign(i, s)
        yield in_fixed_order(cycles)
