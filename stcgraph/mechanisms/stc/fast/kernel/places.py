"""Before round 1: each school's eligible applicants, by grade. An entry of that list is a *place*.

Nothing is sorted. Going down an order, we give each student's choices of its schools their places.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.state import State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables


def fill_places(m: Tables, x: State) -> None:
    for i in range(m.students):
        for c in range(m.first_choice[i], m.first_choice[i + 1]):
            s = m.school[c]
            x.student[c] = i
            x.first_place[s + 1] += 1
            x.earlier[c] = x.last_of_order[m.order[s]]
            x.last_of_order[m.order[s]] = c
    for s in range(m.schools):
        x.first_place[s + 1] += x.first_place[s]
        x.places_end[s] = x.first_place[s]
    for o in range(m.orders):
        place_applicants(m, x, o)


def place_applicants(m: Tables, x: State, o: int) -> None:
    """Of all schools with this order. A student's choices are neighbours in the chain `earlier`."""
    c = x.last_of_order[o]
    while c != NONE:
        if x.unplaced[x.student[c]] == NONE:
            x.unplaced[x.student[c]] = c
        c = x.earlier[c]
    for r in range(m.first_rank[o], m.first_rank[o + 1]):
        i = m.student_of[r]
        c = x.unplaced[i]
        x.unplaced[i] = NONE
        while c >= m.first_choice[i]:
            add_place(m, x, c, m.grade_of[r] if m.drawn else r, m.level_of[r])
            c = x.earlier[c]
    c = x.last_of_order[o]
    while c != NONE:
        x.unplaced[x.student[c]] = NONE
        if x.grade[c] == NONE and m.unlisted_level[m.school[c]]:
            add_place(m, x, c, m.first_rank[o + 1], m.unlisted_level[m.school[c]])
        c = x.earlier[c]


def add_place(m: Tables, x: State, c: int, grade: int, level: int) -> None:
    s = m.school[c]
    p = x.places_end[s]
    x.places_end[s] = p + 1
    x.choice_at[p] = c
    x.level_at[p] = level
    x.grade[c] = grade
    while m.constrained_levels[x.next_constrained[s]] < level:
        x.next_constrained[s] += 1
    if m.all_constrained[s] or m.constrained_levels[x.next_constrained[s]] == level:
        x.constrained[c] = True
