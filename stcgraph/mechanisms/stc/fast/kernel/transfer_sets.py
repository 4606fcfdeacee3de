"""Step 3, by repairing the last round's sets: grow them until they are large enough, then shrink.

Say that s *leans on* t if it enrols a student whom t waitlists. The transfer schools are the
largest set in which each leans on a member, or has both an empty seat and a waitlist. (Step 3
also keeps some schools without a waitlist, but nobody points to those.)

A school is dropped only after all that it leans on, so `dropped_at` is a topological order of
the schools outside. Only a new waitlist entry against that order can close a cycle among them.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.kernel.containers import add, pending, take
from stcgraph.mechanisms.stc.fast.kernel.searches import tell_watchers
from stcgraph.mechanisms.stc.fast.state import DROPS, LEAD, State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables


def note_admission(m: Tables, x: State, slot: int, t: int) -> None:
    s = x.waiting_in[slot]
    if x.trading[t]:
        recount(m, x, slot, 1, 1)
        if s != NONE:
            add_support(x, s)
    elif s != NONE and not x.trading[s] and x.dropped_at[s] < x.dropped_at[t]:
        add(x.joining, t)  # on trial: `shrink` drops it again unless a cycle has closed


def note_withdrawal(m: Tables, x: State, slot: int, t: int) -> None:
    if x.trading[t]:
        add(x.doubtful, t)
        recount(m, x, slot, 1, -1)
        if x.waiting_in[slot] != NONE:
            remove_support(x, x.waiting_in[slot])


def recount(m: Tables, x: State, first: int, count: int, change: int) -> None:
    """The students in so many slots from `first` on gain a transfer school, or lose one."""
    lead = x.totals[LEAD]
    for slot in range(first, first + count):  # a city's busiest loop
        i = x.waiting[slot]
        x.wanted[i] += change
        lead = min(lead, i)
        if x.watched[i] != NONE:
            tell_watchers(m, x, i)
    x.totals[LEAD] = lead


def add_support(x: State, s: int) -> None:
    if not x.support[s]:
        add(x.joining, s)
        add(x.supported, s)
    x.support[s] += 1


def remove_support(x: State, s: int) -> None:
    x.support[s] -= 1
    if not x.support[s]:
        add(x.doubtful, s)


def grow(m: Tables, x: State) -> None:
    while pending(x.joining):
        t = take(x.joining)
        if not x.trading[t]:
            x.trading[t] = True
            add(x.doubtful, t)
            recount(m, x, x.first_place[t], x.length[t], 1)
            for slot in range(x.first_place[t], x.seated_end[t]):
                add_support(x, x.waiting_in[slot])


def shrink(m: Tables, x: State) -> None:
    while pending(x.doubtful):
        t = take(x.doubtful)
        if x.trading[t] and not x.support[t] and not (x.empty[t] and x.length[t]):
            x.trading[t] = False
            x.totals[DROPS] += 1
            x.dropped_at[t] = x.totals[DROPS]
            recount(m, x, x.first_place[t], x.length[t], -1)
            for slot in range(x.first_place[t], x.seated_end[t]):
                remove_support(x, x.waiting_in[slot])
