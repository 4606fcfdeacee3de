"""Step 4. Pointers are found only when the walk asks for them.

Each school has two sorted lists of tickets. `enrolled` has its students who could still move up.
`candidates` has those whom an empty seat might point to, as far down its order as a search has
ever `reached`. A student who has long been outside the transfer set is taken off the candidates
and her places are *parked* until she returns. Parking her at once would cost more than it
saves, since thousands of students can enter the set and leave it again with every trade.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.kernel.containers import insert, pending, remove, take
from stcgraph.mechanisms.stc.fast.kernel.shortlists import (
    first_shortlisted,
    is_candidate,
    note_entry,
    number,
)
from stcgraph.mechanisms.stc.fast.state import LEAD, LONG_ABSENCE, ROUNDS, State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables

_STUDENT = 2**32 - 1


def ticket(p: int, i: int) -> int:
    """A place and its student in one number, so that a search reads memory in sequence."""
    return p << 32 | i


def restore_candidates(m: Tables, x: State) -> None:
    """Let empty seats find the students who have entered the transfer set, or moved within it."""
    while pending(x.entering):
        i = take(x.entering)
        if not x.wanted[i]:
            continue
        while x.parked[i] != NONE:
            p = x.parked[i]
            x.parked[i] = x.next_parked[p]
            s = m.school_at[p]
            insert(x.candidates, m.first_place[s], x.candidates_end[s], ticket(p, i))
            x.candidates_end[s] += 1
        if len(m.salt):
            note_entry(x, i)


def best_choice(m: Tables, x: State, i: int) -> int:
    """A transfer student's pointer: her best transfer school that waitlists her."""
    c = m.first_choice[i]
    while not x.trading[x.waits_at[c]]:
        c += 1
    return c


def reset_pointers(m: Tables, x: State, s: int) -> None:
    x.offer[s] = empty_seat_pointer(m, x, s) if x.empty[s] else NONE
    x.cursor[s] = m.first_place[s]
    x.support_left[s] = x.support[s]


def pop_pointer(m: Tables, x: State, s: int) -> int:
    """The next student that the school points to, in its order, or NONE."""
    offer = x.offer[s]
    if x.support_left[s] and x.prospects[s]:
        k = x.cursor[s]
        while not x.wanted[x.enrolled[k] & _STUDENT]:
            k += 1
        if offer == NONE or precedes_offer(m, x, s, x.enrolled[k] >> 32):
            i = x.enrolled[k] & _STUDENT
            x.cursor[s] = k + 1
            x.support_left[s] -= x.wanted[i]
            return i
    x.offer[s] = NONE
    return offer


def precedes_offer(m: Tables, x: State, s: int, p: int) -> bool:
    if min(p, x.offer_place[s]) < m.first_unlisted[s]:
        return p < x.offer_place[s]
    i, offer = m.student_at[p], x.offer[s]
    if len(m.salt):
        return number(m, s, i) < number(m, s, offer)
    return m.position[i] < m.position[offer]


def empty_seat_pointer(m: Tables, x: State, s: int) -> int:
    """The first transfer student in the school's order whom it does not enrol.

    The school has a waitlist, so there is one. If it lists no such student, it admits the
    unlisted, and the lottery alone decides.
    """
    p = x.offer_place[s] = first_listed(m, x, s)
    if p < m.first_unlisted[s]:
        return m.student_at[p]
    return first_shortlisted(m, x, s) if len(m.salt) else first_by_lottery(m, x, s)


def first_by_lottery(m: Tables, x: State, s: int) -> int:
    k = x.totals[LEAD]
    while not x.wanted[m.by_number[k]]:
        k += 1
    x.totals[LEAD] = k
    while not is_candidate(x, s, m.by_number[k]):
        k += 1
    return m.by_number[k]


def first_listed(m: Tables, x: State, s: int) -> int:
    """The place of the first transfer student whom the school lists and does not enrol."""
    k = m.first_place[s]
    long_ago = x.totals[ROUNDS] - LONG_ABSENCE
    while k < x.candidates_end[s] or reach_further(m, x, s):
        p, i = x.candidates[k] >> 32, x.candidates[k] & _STUDENT
        if is_candidate(x, s, i):
            return p
        if x.left_in[i] > long_ago:
            k += 1
        else:
            remove(x.candidates, k, x.candidates_end[s], x.candidates[k])
            x.candidates_end[s] -= 1
            x.next_parked[p] = x.parked[i]
            x.parked[i] = p
    return m.first_unlisted[s]


def reach_further(m: Tables, x: State, s: int) -> bool:
    """Make the next student whom the school lists a candidate, if there is one."""
    if x.reached[s] == m.first_unlisted[s]:
        return False
    x.candidates[x.candidates_end[s]] = ticket(x.reached[s], m.student_at[x.reached[s]])
    x.candidates_end[s] += 1
    x.reached[s] += 1
    return True


def enrol(m: Tables, x: State, c: int) -> None:
    s = m.school[c]
    if c > m.first_choice[m.student[c]]:
        insert(x.enrolled, m.first_place[s], x.enrolled_end[s], ticket(x.place[c], m.student[c]))
        x.enrolled_end[s] += 1


def unenrol(m: Tables, x: State, c: int) -> None:
    s = m.school[c]
    remove(x.enrolled, m.first_place[s], x.enrolled_end[s], ticket(x.place[c], m.student[c]))
    x.enrolled_end[s] -= 1
