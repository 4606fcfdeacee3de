"""Step 2. Students only move up, so a school's cut only moves down.

Each choice therefore joins a waitlist at most once and leaves it at most once.
"""

from __future__ import annotations

from stcgraph.engine.fast.kernel.containers import add, pending, take
from stcgraph.engine.fast.kernel.transfer_sets import note_admission, note_withdrawal
from stcgraph.engine.fast.state import State
from stcgraph.engine.fast.tables import NONE, Tables


def lower_cuts(m: Tables, x: State) -> None:
    """Extend waitlists to the end of the best constrained level at which someone still waits."""
    while pending(x.unblocked):
        s = take(x.unblocked)
        p = x.cut[s]
        while p < m.first_place[s + 1]:
            if x.blockers[s] and m.level_at[p] != m.level_at[p - 1]:
                break
            c = m.choice_at[p]
            if c != NONE and c < x.held[m.student_at[p]]:
                admit(m, x, c)
            p += 1
        x.cut[s] = p


def admit(m: Tables, x: State, c: int) -> None:
    s = m.school[c]
    x.slot[c] = m.first_place[s] + x.length[s]
    x.waitlist[x.slot[c]] = c
    x.length[s] += 1
    x.blockers[s] += m.constrained_at[x.place[c]]
    note_admission(x, m.student[c], s)


def withdraw(m: Tables, x: State, c: int) -> None:
    s = m.school[c]
    x.length[s] -= 1
    last = x.waitlist[m.first_place[s] + x.length[s]]
    x.waitlist[x.slot[c]] = last
    x.slot[last] = x.slot[c]
    x.slot[c] = NONE
    x.blockers[s] -= m.constrained_at[x.place[c]]
    add(x.unblocked, s)
    note_withdrawal(x, m.student[c], s)
