"""Stable Transfer Cycles (section 6 of the paper)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from stcgraph.checks.stability import pseudo_stable_places
from stcgraph.engine.da import students_propose
from stcgraph.engine.trace import Trace
from stcgraph.mechanisms.stc import loop
from stcgraph.mechanisms.stc.cycles import Rule
from stcgraph.mechanisms.stc.fast import driver
from stcgraph.mechanisms.stc.fast.log import Log
from stcgraph.model.cycle import Cycle
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment
from stcgraph.progress import progress_bar
from stcgraph.runs.rounds import Round
from stcgraph.runs.run import Run

Start = Mapping[Any, Any] | str | None

TEACHING_SIZE = 50  # students: up to here, "auto" is the graph engine


def stc(
    market: Market,
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
    start: Start = None,
    select: Rule | None = None,
    engine: str = "auto",
    progress: bool = True,
) -> Run[Round]:
    """A student optimal stable matching, by Stable Transfer Cycles.

    Priorities at constrained levels are respected, and the others are traded where that helps
    students. With every school constrained and no ties this is deferred acceptance; with none
    constrained it is Top Trading Cycles.

    Parameters
    ----------
    seed
        Draw the lottery from this seed. Without it the market's own is used, or else seed 0.
    tie_breaking
        For a drawn lottery: "single" (the default), or "multiple" for one at each school.
    start
        A pseudo-stable matching to improve on, or "da". Nobody ends worse off than there.
    select
        A function from a round's graph to the cycles to implement, in place of `disjoint_cycles`.
    engine
        "graph" builds every round in NetworkX; "fast" gives the same rounds without doing so.
        "auto" is "graph" up to 50 students or with `select`, and "fast" otherwise.
    progress
        Whether a slow run shows a bar in a terminal or a notebook.

    >>> import stcgraph as sg
    >>> sg.stc(sg.example("example-8")).matching
    Matching({'i1': 's2', 'i2': 's1', 'i3': 's3'})

    References
    ----------
    A. Abdulkadiroğlu (2011), Generalized Matching for School Choice, section 6.
    """
    lottery = Lottery(market, seed, tie_breaking)
    engine = _engine(market, select, engine)
    first = _starting_point(market, lottery, start)
    mu = dict(first)
    steps: Sequence[tuple[Cycle, ...]]
    seats = min(len(mu), sum(market.capacities.values()))
    with progress_bar("seats filled", seats, show=progress) as report:
        if engine == "fast":
            steps = driver.run(lottery, first, report)
            steps.replay(mu, 0, len(steps))
        else:
            steps = _follow(loop.rounds(lottery, first, select), mu, report)
    origin = "null" if start is None else "da" if isinstance(start, str) else "given"
    options = {"start": origin, "custom_rule": select is not None}
    return Run(
        market, "stc", lottery, Round, steps, mu, start=first, engine=engine, options=options
    )


def iter_rounds(
    market: Market,
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
    start: Start = None,
    select: Rule | None = None,
    engine: str = "auto",
) -> Iterator[Round]:
    """The rounds of `stc`, each computed only when it is asked for.

    >>> import stcgraph as sg
    >>> next(sg.iter_rounds(sg.example("example-8")))
    <Round 1: s1 → i1 → s1>
    """
    lottery = Lottery(market, seed, tie_breaking)
    engine = _engine(market, select, engine)
    first = _starting_point(market, lottery, start)
    steps: Log | list[tuple[Cycle, ...]]
    if engine == "fast":
        steps = Log(lottery.market)
        growing = driver.stepwise(lottery, first, steps)
    else:
        steps = []
        growing = map(steps.append, loop.rounds(lottery, first, select))
    trace = Trace("stc", lottery, first, steps, complete=False)

    def rounds() -> Iterator[Round]:  # nested, so that bad arguments fail at the call
        for _ in growing:
            yield Round(trace, len(steps))
        trace.complete = True

    return rounds()


def _engine(market: Market, select: Rule | None, engine: str) -> str:
    """The engine to run, "graph" or "fast"."""
    option("engine", engine, ("auto", "graph", "fast"))
    if select is not None and not callable(select):
        raise MarketError(f"select must be a function of the round's graph, not {shown(select)}.")
    if select is not None and engine == "fast":
        raise MarketError(
            "select needs each round's graph, which the fast engine does not build. "
            "Leave out one of them, or pass engine='graph'."
        )
    if engine != "auto":
        return engine
    return "graph" if select is not None or len(market.students) <= TEACHING_SIZE else "fast"


def _follow(
    rounds: Iterator[tuple[Cycle, ...]], mu: Assignment, report: driver.Report
) -> list[tuple[Cycle, ...]]:
    """Collect the graph engine's rounds, making their moves in `mu`."""
    steps = []
    seated = sum(s is not None for s in mu.values())
    for cycles in rounds:
        steps.append(cycles)
        for cycle in cycles:
            seated += sum(mu[i] is None for i in cycle.students)
            mu.update(cycle.moves)
        report(seated, f"Round {len(steps):,}")
    return steps


def _starting_point(market: Market, lottery: Lottery, start: Start) -> Assignment:
    mu: Assignment = dict.fromkeys(market.students)
    if isinstance(start, str):
        option("start, unless it is a matching,", start, ("da",))
        for _ in students_propose(lottery, mu):
            pass
    elif start is not None:
        return pseudo_stable_places(market, start, "The starting matching")
    return mu
