"""The loop, and step 6."""

from __future__ import annotations

from stcgraph.engine.fast.kernel.containers import add
from stcgraph.engine.fast.kernel.pointers import restore_marks
from stcgraph.engine.fast.kernel.transfer_sets import grow, shrink
from stcgraph.engine.fast.kernel.waitlists import lower_cuts, withdraw
from stcgraph.engine.fast.kernel.walk import choose_cycles
from stcgraph.engine.fast.state import CYCLES, MOVES, ROUNDS, SEATED, State
from stcgraph.engine.fast.tables import NONE, Tables


def advance(m: Tables, x: State, rounds: int) -> bool:
    """Run this many more rounds. False means that the run ended first."""
    if not x.totals[ROUNDS]:
        begin(m, x)
    for _ in range(rounds):
        lower_cuts(m, x)  # step 2
        grow(m, x)  # step 3
        shrink(m, x)
        restore_marks(m, x)  # step 4
        done = x.totals[MOVES]
        choose_cycles(m, x)  # step 5
        if x.totals[MOVES] == done:
            return False
        for k in range(done, x.totals[MOVES]):
            transfer(m, x, x.moves[k])  # step 6
        x.round_ends[x.totals[ROUNDS]] = x.totals[CYCLES]
        x.totals[ROUNDS] += 1
    return True


def begin(m: Tables, x: State) -> None:
    for p in range(len(m.choice_at)):
        if m.choice_at[p] != NONE:
            x.place[m.choice_at[p]] = p
    for s in range(len(x.empty)):
        add(x.unblocked, s)
        add(x.doubtful, s)


def transfer(m: Tables, x: State, c: int) -> None:
    """Move a student to this choice of hers."""
    i, t = m.student[c], m.school[c]
    for passed in range(c, x.held[i]):
        if x.slot[passed] != NONE:
            withdraw(m, x, passed)
    s = x.own[i]
    still_trading = 1 if x.wanted[i] else 0
    if s == NONE:
        x.totals[SEATED] += 1
    else:
        x.empty[s] += 1
        x.support[s] -= still_trading
        add(x.doubtful, s)
    x.held[i] = c
    x.own[i] = t
    x.empty[t] -= 1
    x.support[t] += still_trading
    add(x.entering, i)
