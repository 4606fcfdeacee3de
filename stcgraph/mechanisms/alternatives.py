"""Mechanisms to compare STC with, on the same market and lottery."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from stcgraph.engine import dictatorship
from stcgraph.engine.boston import immediate_acceptance
from stcgraph.engine.eadam import adjust
from stcgraph.mechanisms.classic import deferred_acceptance
from stcgraph.mechanisms.stc.mechanism import stc
from stcgraph.model.arguments import named
from stcgraph.model.errors import MarketError, option, some
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market, require_market, with_parts
from stcgraph.model.matching import assignment_of
from stcgraph.model.names import ReadOnlyDict, Student, in_order
from stcgraph.model.school import Seats
from stcgraph.runs.rounds import Outcome, Round
from stcgraph.runs.run import Run


def boston(
    market: Market, *, seed: int | None = None, tie_breaking: str | None = None
) -> Run[Outcome]:
    """The Boston mechanism: in round k students try their k-th choice, and admissions are final.

    A student loses her priority at a school to everyone who ranked it higher, so the result need
    not be stable and a misreport can pay. A choice for which she is ineligible costs her no
    round; a full school does. `seed` and `tie_breaking` are as in `stc`.

    >>> market = Market(
    ...     {"Ana": ["North"], "Ben": ["North", "South"], "Cy": ["South"]},
    ...     {"North": ["Ana", "Ben", "Cy"], "South": ["Ben", "Cy", "Ana"]},
    ... )
    >>> boston(market).matching
    Matching({'Ana': 'North', 'Ben': None, 'Cy': 'South'})
    """
    lottery = Lottery(market, seed, tie_breaking)
    return Run(market, "boston", lottery, Outcome, (), immediate_acceptance(lottery))


def serial_dictatorship(
    market: Market,
    *,
    order: Iterable[Any] | str | None = None,
    seed: int | None = None,
    tie_breaking: str | None = None,
) -> Run[Outcome]:
    """Students take turns, each taking her best school that has a seat and will have her.

    Parameters
    ----------
    order
        A list of all students; "lottery"; or "priority", for the priorities that every school
        shares, with ties broken by the lottery. The default is "priority" where every school has
        the same priorities, and otherwise "lottery". `run.options["order"]` says which it was.
    seed, tie_breaking
        As in `stc`. Turns need a single lottery, so a drawn one is always the seed's single one.
        Of a market's own lotteries for each school, the first that numbers every student is
        used, or seed 0 if none does.

    >>> market = Market({"Ana": ["North", "South"], "Ben": ["North", "South"]})
    >>> serial_dictatorship(market, order=["Ben", "Ana"]).matching
    Matching({'Ana': 'South', 'Ben': 'North'})
    """
    lottery = Lottery(market, seed, tie_breaking)
    if order is None:
        order = "priority" if dictatorship.has_common_priorities(lottery.market) else "lottery"
    turns = _turns(lottery, order)
    options = {"order": order if isinstance(order, str) else tuple(turns)}
    mu = dictatorship.choose_in_turn(lottery.market, turns)
    return Run(market, "sd", lottery, Outcome, (), mu, options=options)


def _turns(lottery: Lottery, order: Iterable[Any] | str) -> list[Student]:
    market = lottery.market
    if not isinstance(order, str):
        turns = named("student", market.parts.students_by_text, order, "order", ordered=True)
        if missing := set(market.students).difference(turns):
            raise MarketError(f"order must list every student: {some(in_order(missing))} missing.")
        return turns
    if option("order, unless it is a list,", order, ("lottery", "priority")) == "lottery":
        return dictatorship.lottery_order(lottery)
    if not dictatorship.has_common_priorities(market):
        raise MarketError(
            "order='priority' needs every school to list the same priorities. "
            "Pass order='lottery', or a list of the students."
        )
    return dictatorship.priority_order(lottery)


def stable_improvement_cycles(
    market: Market,
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
    engine: str = "auto",
    progress: bool = True,
) -> Run[Round]:
    """Erdil and Ergin's stable improvement cycles: STC from DA, with every school constrained.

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
    market = _all_constrained(require_market(market))
    run = stc(
        market, seed=seed, tie_breaking=tie_breaking, start="da", engine=engine, progress=progress
    )
    run.mechanism = "sic"  # before the trace is made, which carries this name
    return run


def _all_constrained(market: Market) -> Market:
    if all(status is True for status in market.per_group.constrained.values()):
        return market

    def constrain(seats: ReadOnlyDict[Any, Seats]) -> ReadOnlyDict[Any, Seats]:
        return ReadOnlyDict((name, replace(one, constrained=True)) for name, one in seats.items())

    parts = market.parts
    groups = ReadOnlyDict((s, constrain(groups)) for s, groups in parts.groups.items())
    return with_parts(market, seats=constrain(parts.seats), groups=groups)


def eadam(
    market: Market,
    *,
    consenting: Iterable[Any] | None = None,
    seed: int | None = None,
    tie_breaking: str | None = None,
) -> Run[Outcome]:
    """Kesten's efficiency-adjusted deferred acceptance.

    A student in `consenting` (everyone by default) waives each priority that does her no good
    under DA, which never harms her. Nobody does worse than under DA, and only consenting students
    have a priority violated. If all consent the result is Pareto efficient; if none does it is
    DA. Constraints play no part. `seed` and `tie_breaking` are as in `stc`.

    >>> import stcgraph as sg
    >>> sg.eadam(sg.example("example-1")).matching
    Matching({'i1': 's2', 'i2': 's1', 'i3': 's3', 'i4': 's4'})
    >>> sg.eadam(sg.example("example-1"), consenting=["i1", "i2"]).matching
    Matching({'i1': 's1', 'i2': 's2', 'i3': 's3', 'i4': 's4'})

    References
    ----------
    O. Kesten (2010), School Choice with Consent, Quarterly Journal of Economics 125(3).
    """
    students = require_market(market).students
    if consenting is not None:
        given = named("student", market.parts.students_by_text, consenting, "consenting")
        students = tuple(in_order(given))
    da = deferred_acceptance(market, seed=seed, tie_breaking=tie_breaking)
    mu = adjust(da.lottery, assignment_of(da.matching), set(students))
    options = {"consenting": "all" if len(students) == len(market.students) else students}
    return Run(market, "eadam", da.lottery, Outcome, (), mu, options=options)
