"""Step 3, by repairing the last round's sets: grow them until they are large enough, then shrink.

Say that s *leans on* t if it enrols a student whom t waitlists. The transfer schools are the
largest set in which each leans on a member, or has both an empty seat and a waitlist. (Step 3
also keeps some schools without a waitlist, but nobody points to those.)

A school is dropped only after all that it leans on, so `dropped_at` is a topological order of
the schools outside. Only a new waitlist entry against that order can close a cycle among them.
"""

from __future__ import annotations

from stcgraph.engine.fast.kernel.containers import add, pending, take
from stcgraph.engine.fast.state import DROPS, State
from stcgraph.engine.fast.tables import NONE, Tables


def note_admission(x: State, i: int, t: int) -> None:
    s = x.own[i]
    if x.trading[t]:
        count_in(x, i)
    elif s != NONE and not x.trading[s] and x.dropped_at[s] < x.dropped_at[t]:
        add(x.joining, t)  # on trial: `shrink` drops it again unless a cycle has closed


def note_withdrawal(x: State, i: int, t: int) -> None:
    if x.trading[t]:
        count_out(x, i)
        add(x.doubtful, t)


def count_in(x: State, i: int) -> None:
    """One more transfer school waitlists her."""
    x.wanted[i] += 1
    if x.wanted[i] == 1:
        add(x.entering, i)
        s = x.own[i]
        if s != NONE:
            x.support[s] += 1
            if not x.trading[s]:
                add(x.joining, s)


def count_out(x: State, i: int) -> None:
    """One transfer school fewer waitlists her."""
    x.wanted[i] -= 1
    s = x.own[i]
    if not x.wanted[i] and s != NONE:
        x.support[s] -= 1
        add(x.doubtful, s)


def grow(m: Tables, x: State) -> None:
    while pending(x.joining):
        s = take(x.joining)
        if not x.trading[s]:
            x.trading[s] = True
            add(x.doubtful, s)
            for slot in range(m.first_place[s], m.first_place[s] + x.length[s]):
                count_in(x, m.student[x.waitlist[slot]])


def shrink(m: Tables, x: State) -> None:
    while pending(x.doubtful):
        s = take(x.doubtful)
        if x.trading[s] and not x.support[s] and not (x.empty[s] and x.length[s]):
            x.trading[s] = False
            x.totals[DROPS] += 1
            x.dropped_at[s] = x.totals[DROPS]
            for slot in range(m.first_place[s], m.first_place[s] + x.length[s]):
                count_out(x, m.student[x.waitlist[slot]])
