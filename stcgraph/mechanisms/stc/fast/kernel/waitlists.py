"""Step 2. Students only move up, so a school's cut only moves down.

Each choice therefore joins a waitlist at most once and leaves it at most once. A waitlist is kept
in no order, except that the students who hold a seat somewhere come first.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.kernel.containers import add, pending, take
from stcgraph.mechanisms.stc.fast.kernel.transfer_sets import note_admission, note_withdrawal
from stcgraph.mechanisms.stc.fast.state import State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables


def lower_cuts(m: Tables, x: State) -> None:
    """Extend waitlists to the end of the best constrained level at which someone still waits."""
    while pending(x.unblocked):
        s = take(x.unblocked)
        p = x.cut[s]
        while p < x.places_end[s]:
            if x.blockers[s] and x.level_at[p] != x.level_at[p - 1]:
                break
            c = x.choice_at[p]
            if c < x.held[x.student[c]]:
                admit(m, x, c)
            p += 1
        x.cut[s] = p


def admit(m: Tables, x: State, c: int) -> None:
    i, t = x.student[c], m.school[c]
    slot = x.first_place[t] + x.length[t]
    x.length[t] += 1
    if x.own[i] != NONE:
        slot = fill_gap(x, slot, x.seated_end[t])
        x.seated_end[t] += 1
    x.waitlist[slot] = c
    x.waiting[slot] = i
    x.waiting_in[slot] = x.own[i]
    x.slot[c] = slot
    x.waits_at[c] = t
    x.blockers[t] += x.constrained[c]
    note_admission(m, x, slot, t)


def withdraw(m: Tables, x: State, c: int) -> None:
    i, t = x.student[c], m.school[c]
    gap = x.slot[c]
    note_withdrawal(m, x, gap, t)
    if x.own[i] != NONE:
        x.seated_end[t] -= 1
        gap = fill_gap(x, gap, x.seated_end[t])
    x.length[t] -= 1
    fill_gap(x, gap, x.first_place[t] + x.length[t])
    x.waits_at[c] = NONE
    x.blockers[t] -= x.constrained[c]
    add(x.unblocked, t)


def fill_gap(x: State, gap: int, slot: int) -> int:
    """Move the entry in `slot` to `gap`, and return the gap that this leaves."""
    if slot != gap:
        x.waitlist[gap] = x.waitlist[slot]
        x.waiting[gap] = x.waiting[slot]
        x.waiting_in[gap] = x.waiting_in[slot]
        x.slot[x.waitlist[gap]] = gap
    return slot
