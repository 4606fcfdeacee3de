"""Whom an empty seat points to: the first transfer student in its order whom it does not enrol.

Under a drawn multiple lottery each school orders all students in its own way, which is too much
to store. Only the head of its lottery is kept, as one more order. If no transfer student is in it
there are few of them, and the school goes through them all.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.kernel.containers import STUDENT, add, ticket
from stcgraph.mechanisms.stc.fast.kernel.searches import (
    first_candidate,
    is_candidate,
    next_candidate,
    watch,
)
from stcgraph.mechanisms.stc.fast.state import LEAD, POOL, POOLED_IN, ROUNDS, State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables
from stcgraph.model.lottery import mix


def precedes(m: Tables, s: int, one: int, other: int) -> bool:
    """Whether one ticket comes before another in the school's order."""
    if m.drawn and one >> 32 == other >> 32:
        return draws_before(m, s, one & STUDENT, other & STUDENT)
    return one < other


def draws_before(m: Tables, s: int, i: int, j: int) -> bool:
    return mix(m.hashed[i] ^ m.salt[s]) < mix(m.hashed[j] ^ m.salt[s])


def make_offer(m: Tables, x: State, s: int) -> int:
    """The ticket that the school's empty seat points to. It has a waitlist, so there is one."""
    o = m.order[s]
    r, end = first_candidate(m, x, s, o), m.first_rank[o + 1]
    grade = m.grade_of[r] if m.drawn and r < end else r
    is_tied = r == end or (m.drawn and r + 1 < end and m.grade_of[r + 1] == grade)
    x.by_own_lot[s] = is_tied and m.drawn
    if not is_tied:
        watch(m, x, r)
        return ticket(grade, m.student_of[r])
    add(x.restless, o)
    if r < end:
        return ticket(grade, first_of_tie(m, x, s, r))
    return ticket(grade, first_drawn(m, x, s) if m.drawn else first_by_lottery(x, s))  # unlisted


def first_by_lottery(x: State, s: int) -> int:
    i = x.totals[LEAD]
    while not x.wanted[i]:
        i += 1
    x.totals[LEAD] = i
    while not is_candidate(x, s, i):
        i += 1
    return i


def first_of_tie(m: Tables, x: State, s: int, first: int) -> int:
    """Break a tie in a shared order, from the rank `first` on, by the school's own numbers."""
    o = m.order[s]
    if x.won_at[s] != x.changes[o] or not is_candidate(x, s, x.tie_winner[s]):
        best, r, end = m.student_of[first], first, m.first_rank[o + 1]
        while r < end and m.grade_of[r] == m.grade_of[first]:
            if draws_before(m, s, m.student_of[r], best):
                best = m.student_of[r]
            r = next_candidate(m, x, s, r + 1, end)
        x.tie_winner[s], x.won_at[s] = best, x.changes[o]
    return x.tie_winner[s]


def first_drawn(m: Tables, x: State, s: int) -> int:
    r = first_candidate(m, x, s, m.head[s])
    if r < m.first_rank[m.head[s] + 1]:
        return m.student_of[r]
    if x.totals[POOLED_IN] != x.totals[ROUNDS]:
        fill_pool(m, x)
    best = NONE
    for k in range(x.totals[POOL]):
        i = x.pool[k]
        if x.own[i] != s and (best == NONE or draws_before(m, s, i, best)):
            best = i
    return best


def fill_pool(m: Tables, x: State) -> None:
    """List this round's transfer students."""
    x.totals[POOL], x.totals[POOLED_IN] = 0, x.totals[ROUNDS]
    for t in range(m.schools):
        for slot in range(x.first_place[t], x.first_place[t] + x.length[t] * x.trading[t]):
            i = x.waiting[slot]
            if x.pooled_in[i] != x.totals[ROUNDS]:
                x.pooled_in[i] = x.totals[ROUNDS]
                x.pool[x.totals[POOL]] = i
                x.totals[POOL] += 1
