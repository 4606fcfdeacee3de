"""Step 5. One depth-first walk chooses the same cycles as `disjoint_cycles`.

The walk follows each school's first pointer. A pointer is popped once its student has been
chosen or leads to a dead end, and a cycle is chosen whenever the path meets itself.

A school whose students wait only at dead ends is one too. Passing that on from school to school
spares the walk most of its popping.

A round need not visit every school. Those that enrol no transfer student have one pointer, and
if they share an order it is the same. Once one of them is a dead end, so are the others. And since
the last round left no cycle, they cannot form one among themselves unless one's order is awake.
"""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.kernel.containers import add, pending, take
from stcgraph.mechanisms.stc.fast.kernel.pointers import best_choice, pop_pointer, reset_pointers
from stcgraph.mechanisms.stc.fast.state import CYCLES, MOVES, ROUNDS, State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables


def choose_cycles(m: Tables, x: State) -> None:
    """Add this round's cycles to the log."""
    supported = 0
    while pending(x.supported):
        s = take(x.supported)
        x.prospects[s] = x.support[s]
        if x.support[s]:
            x.starts[supported] = s
            supported += 1
    for k in range(supported):
        add(x.supported, x.starts[k])
        exhaust(m, x, x.starts[k])
    while pending(x.awake):
        exhaust_empty_seats(m, x, take(x.awake))
    while pending(x.restless):
        add(x.awake, take(x.restless))


def note_vacancy(m: Tables, x: State, s: int) -> None:
    """File the school under its order, as one that may have an empty seat and a waitlist."""
    o = m.order[s]
    add(x.awake, o)
    if not x.filed[s]:
        x.filed[s] = True
        x.vacant[m.first_member[o] + x.vacancies[o]] = s
        x.vacancies[o] += 1


def exhaust_empty_seats(m: Tables, x: State, o: int) -> None:
    first = m.first_member[o]
    for k in range(first + x.vacancies[o] - 1, first - 1, -1):
        s = x.vacant[k]
        if not (x.empty[s] and x.length[s]):  # a waitlist that is empty stays so
            x.filed[s] = False
            x.vacancies[o] -= 1
            x.vacant[k] = x.vacant[first + x.vacancies[o]]
        elif not x.support[s]:
            exhaust(m, x, s)
            if not x.by_own_lot[s]:
                return


def exhaust(m: Tables, x: State, s: int) -> None:
    """Choose every cycle that the school leads to."""
    while x.length[s] and not is_dead_end(x, s):
        walk_from(m, x, s)


def is_dead_end(x: State, s: int) -> bool:
    return x.dead_in[s] == x.totals[ROUNDS]


def make_dead_end(m: Tables, x: State, s: int) -> None:
    add(x.dying, s)
    while pending(x.dying):
        t = take(x.dying)
        x.dead_in[t] = x.totals[ROUNDS]
        for slot in range(x.first_place[t], x.seated_end[t]):
            s = x.waiting_in[slot]
            x.prospects[s] -= 1
            if not x.prospects[s] and not x.empty[s] and not is_dead_end(x, s):
                add(x.dying, s)


def walk_from(m: Tables, x: State, start: int) -> None:
    """Walk until the start leaves the path, as a dead end or on a cycle."""
    x.path[0] = start
    depth = 0
    while depth >= 0:
        s = x.path[depth]
        c = NONE if is_dead_end(x, s) else follow(m, x, s)
        if c == NONE:
            x.depth[s] = NONE
            depth -= 1
            continue
        x.depth[s] = depth
        x.via[depth] = c
        met = x.depth[x.waits_at[c]]
        if met == NONE:
            depth += 1
            x.path[depth] = x.waits_at[c]
        else:
            record_cycle(m, x, met, depth)
            depth = met - 1  # the school before the cycle may point to one of its students


def follow(m: Tables, x: State, s: int) -> int:
    """The choice that the school's first remaining pointer leads to. NONE at a dead end."""
    now = x.totals[ROUNDS]
    if x.visited_in[s] != now:
        x.visited_in[s] = now
        reset_pointers(m, x, s)
        x.pointer[s] = pop_pointer(m, x, s)
    while x.pointer[s] != NONE:
        if x.moved_in[x.pointer[s]] != now:
            c = best_choice(m, x, x.pointer[s])
            if not is_dead_end(x, x.waits_at[c]):
                return c
        x.pointer[s] = pop_pointer(m, x, s)
    make_dead_end(m, x, s)
    return NONE


def record_cycle(m: Tables, x: State, first: int, last: int) -> None:
    for depth in range(first, last + 1):
        x.depth[x.path[depth]] = NONE
        x.moved_in[x.student[x.via[depth]]] = x.totals[ROUNDS]
        x.moves[x.totals[MOVES]] = x.via[depth]
        x.totals[MOVES] += 1
    x.cycle_ends[x.totals[CYCLES]] = x.totals[MOVES]
    x.totals[CYCLES] += 1
