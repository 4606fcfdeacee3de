"""Searching an order for transfer students, without doing the same work in every round.

A search goes through the ranks in `candidates`, and takes out those whose students are outside
the transfer set. It *watches* each rank that it passes or stops at. When a watched student gains
or loses a transfer school, her ranks come back, and an order whose first transfer student may now
be another, or point elsewhere, is *awake*.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.kernel.containers import (
    ABSENT,
    add,
    exclude,
    include,
    next_member,
)
from stcgraph.mechanisms.stc.fast.state import State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables


def is_candidate(x: State, s: int, i: int) -> bool:
    """Whether an empty seat of the school may point to her."""
    return x.wanted[i] > 0 and x.own[i] != s


def first_candidate(m: Tables, x: State, s: int, o: int) -> int:
    """The rank of the school's first candidate in this order, or else the order's end."""
    end = m.first_rank[o + 1]
    r = next_candidate(m, x, s, x.lead[o], end)
    x.lead[o] = next_member(x.candidates, x.lead[o], end)
    return r


def next_candidate(m: Tables, x: State, s: int, first: int, end: int) -> int:
    r = next_member(x.candidates, first, end)
    while r < end and not is_candidate(x, s, m.student_of[r]):
        watch(m, x, r)
        if not x.wanted[m.student_of[r]]:
            exclude(x.candidates, r)
        r = next_member(x.candidates, r + 1, end)
    return r


def watch(m: Tables, x: State, r: int) -> None:
    if x.next_watched[r] == ABSENT:
        x.next_watched[r] = x.watched[m.student_of[r]]
        x.watched[m.student_of[r]] = r


def tell_watchers(m: Tables, x: State, i: int) -> None:
    while x.watched[i] != NONE:
        r = x.watched[i]
        x.watched[i] = x.next_watched[r]
        x.next_watched[r] = ABSENT
        include(x.candidates, r)
        o = m.order_of[r]
        x.changes[o] += 1
        if r <= x.lead[o]:
            x.lead[o] = r
            add(x.awake, o)
