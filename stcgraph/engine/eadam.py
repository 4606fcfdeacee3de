"""Efficiency-adjusted deferred acceptance (Kesten 2010).

Kesten runs DA again each time a consenting student's futile application is struck out. The same
matching comes from one walk over the DA matching, which looks at each choice once:

- A school points to the first student in its order who prefers it to her assignment, and she
  points to her own school. A cycle is a trade that passes over nobody, so it is carried out.
- A school that points to nobody is settled, and so are its students and the unassigned.
- A settled student will never get the school that points to her. If she consents, it goes on to
  the next student. If not, nobody may pass her, so the school is settled too.
"""

from __future__ import annotations

from collections.abc import Set

from stcgraph.mechanisms.stc.steps import wishes
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment, School, Student


def adjust(lottery: Lottery, da: Assignment, consenting: Set[Student]) -> Assignment:
    """The EADAM matching, from the DA matching of the same lottery."""
    market, mu = lottery.market, dict(da)
    queues = _queues(lottery, mu)

    def points_to(s: School) -> School | None:
        """The school of the student that `s` points to, or None once `s` is settled."""
        queue = queues[s]
        while queue:
            i = queue[-1]
            own, ranked = mu[i], market.preferences[i]
            if own is not None and ranked.index(own) <= ranked.index(s):
                queue.pop()  # a trade has given her this school or a better one
            elif own is not None and queues[own]:
                return own
            elif i in consenting:
                queue.pop()
            else:
                queue.clear()
        return None

    for first in market.schools:
        path = {first: None}  # a stack that is quick to search
        while path:
            target = points_to(next(reversed(path)))
            if target is None:
                path.popitem()
            elif target not in path:
                path[target] = None
            else:
                while target in path:  # the walk has met itself: each school takes its student
                    s, _ = path.popitem()
                    mu[queues[s].pop()] = s
                path = path or {first: None}
    return mu


def _queues(lottery: Lottery, mu: Assignment) -> dict[School, list[Student]]:
    """For each school, those who prefer it to their assignment, the first in its order last."""
    queues: dict[School, list[Student]] = {s: [] for s in lottery.market.schools}
    for i, better in wishes(lottery.market, mu).items():
        for s in better:
            queues[s].append(i)
    for s, queue in queues.items():
        queue.sort(key=lottery.key(s), reverse=True)
    return queues
