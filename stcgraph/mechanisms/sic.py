"""Stable improvement cycles (Erdil and Ergin 2008), as a case of Stable Transfer Cycles."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from stcgraph.mechanisms.stc.mechanism import STC, stc
from stcgraph.mechanisms.stc.round import Round
from stcgraph.model.market import Market, require_market, with_parts
from stcgraph.model.names import ReadOnlyDict
from stcgraph.model.school import Seats
from stcgraph.runs.run import Run


def stable_improvement_cycles(
    market: Market,
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
    engine: str = "auto",
    progress: bool = True,
) -> Run[Round]:
    """The run of Erdil and Ergin's algorithm: STC from DA, with every school constrained.

    It wins back what DA loses by breaking ties, and violates no priority. `run.market` is the
    market with every school constrained. The keywords are as in `stc`.

    >>> market = Market(
    ...     {"Ana": ["South", "North"], "Ben": ["North", "South"], "Cy": ["North"]},
    ...     {"North": ["Ana", ["Ben", "Cy"]], "South": ["Ben", "Ana", "Cy"]},
    ...     lottery={"Cy": 1, "Ana": 2, "Ben": 3},
    ... )
    >>> stable_improvement_cycles(market).rounds
    [<Round 1: North → Ana → South → Ben → North>]
    """
    constrained = _all_constrained(require_market(market))
    run = stc(
        constrained,
        start="da",
        seed=seed,
        tie_breaking=tie_breaking,
        engine=engine,
        progress=progress,
    )
    run.log.mechanism, run.mechanism, run.title, run.given = SIC, SIC.name, SIC.title, market
    return run


def _all_constrained(market: Market) -> Market:
    if all(status is True for status in market.per_group.constrained.values()):
        return market

    def constrain(seats: ReadOnlyDict[Any, Seats]) -> ReadOnlyDict[Any, Seats]:
        return ReadOnlyDict((name, replace(one, constrained=True)) for name, one in seats.items())

    parts = market.parts
    groups = ReadOnlyDict((s, constrain(groups)) for s, groups in parts.groups.items())
    return with_parts(market, seats=constrain(parts.seats), groups=groups)


SIC = replace(
    STC,
    name="sic",
    title="Stable improvement cycles",
    function=stable_improvement_cycles,
    arguments=None,
    caveat="This mechanism treats every school as constrained, and aims to be student "
    "optimal stable in that market.",
)
