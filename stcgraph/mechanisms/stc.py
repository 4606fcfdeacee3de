"""Stable Transfer Cycles (section 6 of the paper)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from stcgraph.checks.stability import pseudo_stable_places
from stcgraph.engine import graph
from stcgraph.engine.cycles import Rule
from stcgraph.engine.da import students_propose
from stcgraph.engine.trace import Trace
from stcgraph.model.cycle import Cycle
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment
from stcgraph.progress import progress_bar
from stcgraph.runs.rounds import Round
from stcgraph.runs.run import Run

Start = Mapping[Any, Any] | str | None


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
        "graph", "fast", or "auto" to choose by size. All give the same rounds.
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
    _check_options(select, engine)
    first = _starting_point(market, lottery, start)
    mu = dict(first)
    steps = []
    seats = min(len(mu), sum(market.capacities.values()))
    seated = sum(s is not None for s in mu.values())
    with progress_bar("seats filled", seats, show=progress) as update:
        for cycles in graph.rounds(lottery, first, select):
            steps.append(cycles)
            for cycle in cycles:
                seated += sum(mu[i] is None for i in cycle.students)
                mu.update(cycle.moves)
            update(seated, f"Round {len(steps):,}")
    origin = "null" if start is None else "da" if isinstance(start, str) else "given"
    options = {"start": origin, "custom_rule": select is not None}
    return Run(
        market, "stc", lottery, Round, steps, mu, start=first, engine="graph", options=options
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
    _check_options(select, engine)
    steps: list[tuple[Cycle, ...]] = []
    trace = Trace("stc", lottery, _starting_point(market, lottery, start), steps, complete=False)

    def rounds() -> Iterator[Round]:  # nested, so that bad arguments fail at the call
        for cycles in graph.rounds(lottery, trace.start, select):
            steps.append(cycles)
            yield Round(trace, len(steps))
        trace.complete = True

    return rounds()


def _check_options(select: Rule | None, engine: str) -> None:
    option("engine", engine, ("auto", "graph"))
    if select is not None and not callable(select):
        raise MarketError(f"select must be a function of the round's graph, not {shown(select)}.")


def _starting_point(market: Market, lottery: Lottery, start: Start) -> Assignment:
    mu: Assignment = dict.fromkeys(market.students)
    if isinstance(start, str):
        option("start, unless it is a matching,", start, ("da",))
        for _ in students_propose(lottery, mu):
            pass
    elif start is not None:
        return pseudo_stable_places(market, start, "The starting matching")
    return mu
