"""Step 4. Pointers are found only when the walk asks for them.

`enrolled` marks the places of enrolled transfer students, and `candidates` the places that an
empty seat might point to. Both may hold stale marks, which a search removes as it meets them.
A candidate's place is then *parked* with its student until she next enters the transfer set or
moves, so that no search passes her twice in vain.
"""

from __future__ import annotations

from stcgraph.engine.fast.kernel.containers import mark, next_marked, pending, take, unmark
from stcgraph.engine.fast.kernel.shortlists import first_shortlisted, note_entry, number
from stcgraph.engine.fast.state import State
from stcgraph.engine.fast.tables import NONE, Tables


def restore_marks(m: Tables, x: State) -> None:
    """Let schools find the students who have entered the transfer set, or moved within it."""
    while pending(x.entering):
        i = take(x.entering)
        if not x.wanted[i]:
            continue
        if x.own[i] != NONE:
            mark(x.enrolled, x.place[x.held[i]])
        while x.parked[i] != NONE:
            p = x.parked[i]
            x.parked[i] = x.next_parked[p]
            mark(x.candidates, p)
            x.top[m.school_at[p]] = min(x.top[m.school_at[p]], p)
        if len(m.salt):
            note_entry(x, i)


def best_choice(m: Tables, x: State, i: int) -> int:
    """A transfer student's pointer: her best transfer school that waitlists her."""
    c = m.first_choice[i]
    while x.slot[c] == NONE or not x.trading[m.school[c]]:
        c += 1
    return c


def reset_pointers(m: Tables, x: State, s: int) -> None:
    x.offer[s] = empty_seat_pointer(m, x, s) if x.empty[s] else NONE
    x.cursor[s] = m.first_place[s]
    x.enrolled_left[s] = x.support[s]


def pop_pointer(m: Tables, x: State, s: int) -> int:
    """The next student that the school points to, in its order, or NONE."""
    offer = x.offer[s]
    if x.enrolled_left[s]:
        p = next_enrolled(m, x, s)
        if offer == NONE or precedes_offer(m, x, s, p):
            x.cursor[s] = p + 1
            x.enrolled_left[s] -= 1
            return m.student_at[p]
    x.offer[s] = NONE
    return offer


def next_enrolled(m: Tables, x: State, s: int) -> int:
    while True:
        p = next_marked(x.enrolled, x.cursor[s])
        i = m.student_at[p]
        if x.wanted[i] and x.own[i] == s:
            return p
        unmark(x.enrolled, p)


def precedes_offer(m: Tables, x: State, s: int, p: int) -> bool:
    if min(p, x.top[s]) < m.first_unlisted[s]:
        return p < x.top[s]
    return number(m, s, m.student_at[p]) < number(m, s, x.offer[s])


def empty_seat_pointer(m: Tables, x: State, s: int) -> int:
    """The first transfer student in the school's order whom it does not enrol.

    The school has a waitlist, so there is one. If it lists no such student, it admits the
    unlisted, and the lottery alone decides.
    """
    x.top[s] = next_candidate(m, x, s, x.top[s], m.first_unlisted[s])
    if x.top[s] < m.first_unlisted[s]:
        return m.student_at[x.top[s]]
    if len(m.salt):
        return first_shortlisted(m, x, s)
    everyone, end = len(x.empty), len(m.student_at)
    p = x.top[everyone] = next_candidate(m, x, everyone, x.top[everyone], end)
    while x.own[m.student_at[p]] == s:
        p = next_candidate(m, x, everyone, p + 1, end)
    return m.student_at[p]


def next_candidate(m: Tables, x: State, s: int, p: int, end: int) -> int:
    """The first place from `p` on with a transfer student from outside `s`, or else `end`."""
    while p < end:
        p = next_marked(x.candidates, p)
        if p < end:
            i = m.student_at[p]
            if x.wanted[i] and x.own[i] != s:
                return p
            unmark(x.candidates, p)
            x.next_parked[p] = x.parked[i]
            x.parked[i] = p
    return end
