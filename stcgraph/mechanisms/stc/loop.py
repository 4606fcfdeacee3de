"""The graph engine: Stable Transfer Cycles as the paper defines it, one NetworkX graph a round."""

from __future__ import annotations

from collections.abc import Iterator

from stcgraph.mechanisms.stc.cycles import Rule, choose
from stcgraph.mechanisms.stc.steps import (
    finalize,
    pointers,
    transfer,
    transfer_sets,
    waitlists,
    wishes,
)
from stcgraph.model.cycle import Cycle
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment


def rounds(
    lottery: Lottery, mu: Assignment, select: Rule | None = None
) -> Iterator[tuple[Cycle, ...]]:
    """The cycles implemented in each round, starting from the pseudo-stable matching `mu`.

    Every round moves some student up her list, so there are at most as many rounds as choices.
    """
    market = lottery.market
    number = 1
    while True:
        wants = wishes(market, mu)
        available = finalize(market, mu, wants)  # step 1
        waiting = waitlists(market, wants, available.schools)  # step 2
        trading = transfer_sets(market, mu, available, waiting)  # step 3
        graph = pointers(lottery, mu, wants, waiting, trading)  # step 4
        if not graph:  # every node points somewhere, so any other graph has a cycle
            return
        cycles = choose(graph, select, number)  # step 5
        mu = transfer(mu, cycles)  # step 6
        yield cycles
        number += 1
