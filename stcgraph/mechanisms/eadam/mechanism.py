"""`eadam`."""

from __future__ import annotations

from collections.abc import Iterable, Set
from functools import partial
from typing import Any

from stcgraph import gc_pause
from stcgraph.mechanisms.da.algorithm import students_optimal
from stcgraph.mechanisms.eadam.algorithm import outcome, rounds
from stcgraph.mechanisms.eadam.round import WaiverRound, view
from stcgraph.mechanisms.eadam.story import WaiverInquiry, story
from stcgraph.mechanisms.shared.trading import Cycles
from stcgraph.mechanisms.traced.round import Changes
from stcgraph.model.arguments import named
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market, require_market
from stcgraph.model.names import Assignment, Student, in_order
from stcgraph.runs.log import Log, Mechanism, Moves
from stcgraph.runs.run import Run


def eadam(
    market: Market,
    *,
    consenting: Iterable[Any] | None = None,
    seed: int | None = None,
    tie_breaking: str | None = None,
) -> Run[WaiverRound]:
    """The run of Kesten's efficiency-adjusted deferred acceptance.

    A student in `consenting` (everyone by default) waives each priority that does her no good
    under DA, which never harms her. Nobody does worse than under DA, and only consenting students
    have a priority violated. If all consent the result is Pareto efficient; if none does it is
    DA. Constraints play no part. `seed` and `tie_breaking` are as in `stc`.

    Round 1 is DA. Each later round has the trades that its `waivers` allow.

    >>> import stcgraph as sg
    >>> sg.eadam(sg.example("example-1")).matching
    Matching({'i1': 's2', 'i2': 's1', 'i3': 's3', 'i4': 's4'})
    >>> sg.eadam(sg.example("example-1"), consenting=["i1", "i2"]).matching
    Matching({'i1': 's1', 'i2': 's2', 'i3': 's3', 'i4': 's4'})

    References
    ----------
    O. Kesten (2010), School Choice with Consent, Quarterly Journal of Economics 125(3).
    """
    pupils = require_market(market).students
    if consenting is not None and not (isinstance(consenting, str) and consenting == "all"):
        given = named("student", market.parts.students_by_text, consenting, "consenting")
        pupils = tuple(in_order(given))
    lottery = Lottery(market, seed, tie_breaking)
    arguments = lottery, students_optimal(lottery), set(pupils)
    options = {"consenting": "all" if len(pupils) == len(market.students) else pupils}
    moves = partial(_moves, *arguments)
    return Run(market, Log(EADAM, lottery, moves, outcome(*arguments), options=options))


@gc_pause.paused
def _moves(lottery: Lottery, da: Assignment, consenting: Set[Student]) -> list[Moves]:
    opening = Changes.between(dict.fromkeys(da), da)
    return [opening, *map(Cycles, rounds(lottery, da, consenting))]


EADAM = Mechanism(
    "eadam",
    "Efficiency-adjusted deferred acceptance",
    eadam,
    WaiverRound,
    story,
    view,
    WaiverInquiry,
)
