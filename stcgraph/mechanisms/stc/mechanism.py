"""Stable Transfer Cycles (section 6 of the paper)."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from stcgraph.checks.stability import pseudo_stable_places
from stcgraph.mechanisms.da.algorithm import students_optimal
from stcgraph.mechanisms.shared.trading import Cycles, TradeInquiry
from stcgraph.mechanisms.stc import loop
from stcgraph.mechanisms.stc.cycles import Rule, require_rule, saved_rule
from stcgraph.mechanisms.stc.fast import driver
from stcgraph.mechanisms.stc.fast.moves import MoveArrays
from stcgraph.mechanisms.stc.round import Round, TransferView
from stcgraph.mechanisms.stc.story import TransferStory
from stcgraph.model.cycle import Cycle
from stcgraph.model.errors import MarketError, option
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import Assignment, School, Student
from stcgraph.progress import progress_bar
from stcgraph.runs.log import Event, Log, Mechanism
from stcgraph.runs.run import Run

Start = Mapping[Any, Any] | str | None

ORIGINS = {"null": "", "da": " from DA", "given": " from the given matching"}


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
    """The run of Stable Transfer Cycles, which ends at a student optimal stable matching.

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
        "auto" is "fast", except with `select`. Either way a round builds its `graph` on request.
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
    engine = _engine(select, engine)
    first = starting_point(market, lottery, start)
    mu = dict(first)
    moves: Sequence[Cycles]
    seats = min(len(mu), sum(market.capacities.values()))
    with progress_bar("seats filled", seats, show=progress) as report:
        if engine == "fast":
            moves = driver.run(lottery, first, report)
            moves.replay(mu, 0, len(moves))
        else:
            moves = _follow(loop.rounds(lottery, first, select), mu, report)
    options = options_of(start, select)
    run: Run[Round] = Run(market, Log(STC, lottery, moves, mu, start=first, options=options))
    run.engine, run.origin = engine, ORIGINS[options["start"]]
    return run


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
    engine = _engine(select, engine)
    first = starting_point(market, lottery, start)
    moves: MoveArrays | list[Cycles]
    if engine == "fast":
        moves = MoveArrays(lottery)
        growing = driver.stepwise(lottery, first, moves)
    else:
        moves = []
        growing = map(moves.append, map(Cycles, loop.rounds(lottery, first, select)))
    log = Log(STC, lottery, moves, None, start=first)

    def rounds() -> Iterator[Round]:  # nested, so that bad arguments fail at the call
        for _ in growing:
            yield Round(log, len(moves))
        log.result = log.after(len(moves))

    return rounds()


def _engine(select: Rule | None, engine: str) -> str:
    """The engine to run, "graph" or "fast"."""
    option("engine", engine, ("auto", "graph", "fast"))
    require_rule(select)
    if select is not None and engine == "fast":
        raise MarketError(
            "select needs each round's graph, which the fast engine does not build. "
            "Leave out one of them, or pass engine='graph'."
        )
    if engine != "auto":
        return engine
    return "graph" if select is not None else "fast"


def _follow(
    rounds: Iterator[tuple[Cycle, ...]], mu: Assignment, report: driver.Report
) -> list[Cycles]:
    """Collect the graph engine's rounds, making their moves in `mu`."""
    steps = []
    seated = sum(s is not None for s in mu.values())
    for cycles in rounds:
        steps.append(Cycles(cycles))
        for cycle in cycles:
            seated += sum(mu[i] is None for i in cycle.students)
            mu.update(cycle.moves)
        report(seated, f"Round {len(steps):,}")
    return steps


def starting_point(market: Market, lottery: Lottery, start: Start) -> Assignment:
    if start is None:
        return dict.fromkeys(market.students)
    if isinstance(start, str):
        option("start, unless it is a matching,", start, ("da",))
        return students_optimal(lottery)
    return pseudo_stable_places(market, start, "The starting matching")


def options_of(start: Start, select: object) -> dict[str, Any]:
    """What a run keeps of these, and `saved_arguments` reads back."""
    origin = "null" if start is None else "da" if isinstance(start, str) else "given"
    return {"start": origin, "custom_rule": select is not None}


def saved_arguments(market: Market, document: Mapping[str, Any]) -> dict[str, Any]:
    options = document["options"]
    origin = option("'options': start", options.get("start"), ORIGINS)
    rule = saved_rule(market, document["moves"]) if options.get("custom_rule") else None
    return {"start": {"null": None, "da": "da", "given": document["start"]}[origin], "select": rule}


class TransferInquiry(TradeInquiry):
    def tie(self, s: School, by: Student, arrival: Event | None) -> str:
        if arrival is None and self.run.options["start"] == "given":
            return "equal priority"
        return super().tie(s, by, arrival)


STC = Mechanism(
    "stc",
    "Stable Transfer Cycles",
    stc,
    Round,
    TransferStory,
    TransferView,
    TransferInquiry,
    saved_arguments,
    format=1,
)
FROM_DA = replace(STC, function=partial(stc, start="da"))
