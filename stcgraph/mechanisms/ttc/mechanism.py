"""`top_trading_cycles`."""

from __future__ import annotations

from functools import partial

from stcgraph.mechanisms.shared.trading import Cycles, TradeInquiry
from stcgraph.mechanisms.ttc.algorithm import outcome, rounds
from stcgraph.mechanisms.ttc.round import TradingRound, TradingView
from stcgraph.mechanisms.ttc.story import TradingStory
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.runs.log import Log, Mechanism
from stcgraph.runs.run import Run


def top_trading_cycles(
    market: Market, *, seed: int | None = None, tie_breaking: str | None = None
) -> Run[TradingRound]:
    """The run of Abdulkadiroğlu and Sönmez's Top Trading Cycles.

    It may trade any priority, constrained or not. `seed` and `tie_breaking` are as in `stc`.

    >>> import stcgraph as sg
    >>> sg.top_trading_cycles(sg.example("example-6")).matching
    Matching({'i1': 's2', 'i2': 's1', 'i3': 's3'})
    """
    lottery = Lottery(market, seed, tie_breaking)
    return Run(market, Log(TTC, lottery, partial(_moves, lottery), outcome(lottery)))


def _moves(lottery: Lottery) -> list[Cycles]:
    return list(map(Cycles, rounds(lottery)))


TTC = Mechanism(
    "ttc",
    "Top Trading Cycles",
    top_trading_cycles,
    TradingRound,
    TradingStory,
    TradingView,
    TradeInquiry,
    format=1,
)
