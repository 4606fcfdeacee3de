"""Step 4. Pointers are found only when the walk asks for them.

Each school keeps the tickets of its students who could still move up, in its order, in `enrolled`.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.kernel.containers import STUDENT, ticket
from stcgraph.mechanisms.stc.fast.kernel.empty_seats import make_offer, precedes
from stcgraph.mechanisms.stc.fast.state import State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables


def best_choice(m: Tables, x: State, i: int) -> int:
    """A transfer student's pointer: her best transfer school that waitlists her."""
    c = m.first_choice[i]
    while x.waits_at[c] == NONE or not x.trading[x.waits_at[c]]:
        c += 1
    return c


def reset_pointers(m: Tables, x: State, s: int) -> None:
    x.offer[s] = make_offer(m, x, s) if x.empty[s] else NONE
    x.cursor[s] = x.first_place[s]
    x.support_left[s] = x.support[s]


def pop_pointer(m: Tables, x: State, s: int) -> int:
    """The next student that the school points to, in its order, or NONE."""
    offer = x.offer[s]
    if x.support_left[s] and x.prospects[s]:
        k = x.cursor[s]
        while not x.wanted[x.enrolled[k] & STUDENT]:
            k += 1
        if offer == NONE or precedes(m, s, x.enrolled[k], offer):
            i = x.enrolled[k] & STUDENT
            x.cursor[s] = k + 1
            x.support_left[s] -= x.wanted[i]
            return i
    x.offer[s] = NONE
    return NONE if offer == NONE else offer & STUDENT


def enrol(m: Tables, x: State, c: int) -> None:
    i, s = x.student[c], m.school[c]
    if c > m.first_choice[i]:
        hers, k = ticket(x.grade[c], i), x.enrolled_end[s]
        while k > x.first_place[s] and precedes(m, s, hers, x.enrolled[k - 1]):
            x.enrolled[k] = x.enrolled[k - 1]
            k -= 1
        x.enrolled[k] = hers
        x.enrolled_end[s] += 1


def unenrol(x: State, i: int) -> None:
    s = x.own[i]
    hers = x.first_place[s]
    while x.enrolled[hers] & STUDENT != i:
        hers += 1
    x.enrolled_end[s] -= 1
    for k in range(hers, x.enrolled_end[s]):
        x.enrolled[k] = x.enrolled[k + 1]
