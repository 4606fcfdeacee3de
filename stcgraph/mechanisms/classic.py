"""The two mechanisms that STC generalizes, each by its own algorithm."""

from __future__ import annotations

from functools import partial

from stcgraph import gc_pause
from stcgraph.engine import da, ttc
from stcgraph.engine.trace import Step
from stcgraph.model.errors import option
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment
from stcgraph.runs.rounds import ProposalRound, TradingRound
from stcgraph.runs.run import Run


def deferred_acceptance(
    market: Market,
    proposing: str = "students",
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
) -> Run[ProposalRound]:
    """Gale and Shapley's deferred acceptance, with "students" or "schools" proposing.

    It respects every priority, constrained or not. `seed` and `tie_breaking` are as in `stc`.

    >>> import stcgraph as sg
    >>> sg.deferred_acceptance(sg.example("example-8")).matching
    Matching({'i1': 's1', 'i2': 's2', 'i3': 's3'})
    """
    lottery = Lottery(market, seed, tie_breaking)
    mu: Assignment = dict.fromkeys(market.students)
    if option("proposing", proposing, ("students", "schools")) == "students":
        name, rounds = "da", da.students_propose(lottery, mu)
    else:
        name, rounds = "da-schools", da.schools_propose(lottery, mu)
    steps = gc_pause.paused(lambda: list(rounds))()
    return Run(market, name, lottery, ProposalRound, steps, mu)


def top_trading_cycles(
    market: Market, *, seed: int | None = None, tie_breaking: str | None = None
) -> Run[TradingRound]:
    """Abdulkadiroğlu and Sönmez's Top Trading Cycles.

    It may trade any priority, constrained or not. `seed` and `tie_breaking` are as in `stc`.

    >>> import stcgraph as sg
    >>> sg.top_trading_cycles(sg.example("example-6")).matching
    Matching({'i1': 's2', 'i2': 's1', 'i3': 's3'})
    """
    lottery = Lottery(market, seed, tie_breaking)
    steps = partial(_trading_rounds, lottery)
    return Run(market, "ttc", lottery, TradingRound, steps, ttc.outcome(lottery))


def _trading_rounds(lottery: Lottery) -> list[Step]:
    return list(ttc.rounds(lottery))
