"""The loop, and step 6."""

from __future__ import annotations

from stcgraph.mechanisms.stc.fast.kernel.containers import add
from stcgraph.mechanisms.stc.fast.kernel.places import fill_places
from stcgraph.mechanisms.stc.fast.kernel.pointers import enrol, unenrol
from stcgraph.mechanisms.stc.fast.kernel.transfer_sets import grow, shrink
from stcgraph.mechanisms.stc.fast.kernel.waitlists import admit, lower_cuts, withdraw
from stcgraph.mechanisms.stc.fast.kernel.walk import choose_cycles, note_vacancy
from stcgraph.mechanisms.stc.fast.state import CYCLES, MOVES, ROUNDS, SEATED, State
from stcgraph.mechanisms.stc.fast.tables import NONE, Tables


def advance(m: Tables, x: State, rounds: int) -> bool:
    """Run this many more rounds. False means that the run ended first."""
    if rounds and not x.totals[ROUNDS]:
        begin(m, x)
    for _ in range(rounds):
        lower_cuts(m, x)  # step 2
        grow(m, x)  # step 3
        shrink(m, x)
        done = x.totals[MOVES]
        choose_cycles(m, x)  # steps 4 and 5
        if x.totals[MOVES] == done:
            return False
        for k in range(done, x.totals[MOVES]):
            transfer(m, x, x.moves[k])  # step 6
        x.round_ends[x.totals[ROUNDS]] = x.totals[CYCLES]
        x.totals[ROUNDS] += 1
    return True


def begin(m: Tables, x: State) -> None:
    """Start with empty waitlists and every school in the transfer set, all to be repaired."""
    fill_places(m, x)
    for s in range(m.schools):
        x.cut[s] = x.seated_end[s] = x.enrolled_end[s] = x.first_place[s]
        for p in range(x.first_place[s], x.places_end[s]):
            if x.choice_at[p] == x.held[x.student[x.choice_at[p]]]:
                enrol(m, x, x.choice_at[p])
        note_vacancy(m, x, s)
        add(x.unblocked, s)
        add(x.doubtful, s)


def transfer(m: Tables, x: State, c: int) -> None:
    """Move a student to this choice of hers."""
    i, t = x.student[c], m.school[c]
    # She leaves every waitlist, and rejoins those that she still wants from her new school.
    staying = 0
    for choice in range(m.first_choice[i], x.held[i]):
        if x.waits_at[choice] != NONE:
            withdraw(m, x, choice)
            if choice < c:
                x.rejoining[staying] = choice
                staying += 1
    if x.own[i] == NONE:
        x.totals[SEATED] += 1
    else:
        unenrol(x, i)
        x.empty[x.own[i]] += 1
        note_vacancy(m, x, x.own[i])
    x.held[i] = c
    x.own[i] = t
    x.empty[t] -= 1
    enrol(m, x, c)
    for k in range(staying):
        admit(m, x, x.rejoining[k])
