"""What makes a market worth working by hand, for each mechanism."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from stcgraph.analysis.incentives import manipulations
from stcgraph.mechanisms.calling import resolve
from stcgraph.model.market import Market
from stcgraph.runs.run import Run

MOST_ROUNDS = 7


class Feature(NamedTuple):
    """`words` follow "a market in which"."""

    words: str
    holds: Callable[[Run[Any]], bool]


def _ends_elsewhere(run: Run[Any], mechanism: str, market: Market) -> bool:
    return resolve(mechanism)(market).log.result != run.log.result


def _differs_from(mechanism: str, title: str) -> Feature:
    return Feature(
        f"the result differs from {title}'s",
        lambda run: _ends_elsewhere(run, mechanism, run.market),
    )


def _rounds_from(least: int) -> Feature:
    return Feature(
        f"there are {least} to {MOST_ROUNDS} rounds",
        lambda run: least <= len(run.rounds) <= MOST_ROUNDS,
    )


def _has_trade(run: Run[Any]) -> bool:
    return any(len(cycle.students) > 1 for moves in run.log.moves for cycle in moves.cycles)


def _displaces(run: Run[Any]) -> bool:
    return any(round.mu[i] == s for round in run.rounds for i, s in round.rejections)


def _is_contested(run: Run[Any]) -> bool:
    missed = sum(run.market.rank(i, s) != 1 for i, s in run.matching.items())
    return 3 * missed >= len(run.matching)


def _lottery_matters(run: Run[Any]) -> bool:
    backwards = {i: -number for i, number in (run.market.lottery or {}).items()}
    return _ends_elsewhere(run, run.mechanism, run.market.replace(lottery=backwards))


def _levels_matter(run: Run[Any]) -> bool:
    market = run.market
    mixed = [s for s, levels in market.constrained.items() if not isinstance(levels, bool)]
    wholly = (market.edit(constrained=dict.fromkeys(mixed, way)) for way in (True, False))
    return all(_ends_elsewhere(run, run.mechanism, changed) for changed in wholly)


_TRADE = Feature("some cycle has two or more students", _has_trade)
_NOT_DA, _NOT_TTC = _differs_from("da", "DA"), _differs_from("ttc", "TTC")

FEATURES = {
    "stc": [_TRADE, _rounds_from(3), _NOT_DA, _NOT_TTC],
    "da": [
        _rounds_from(3),
        Feature("a student is held and later rejected", _displaces),
        _differs_from("boston", "Boston"),
        _NOT_TTC,
    ],
    "ttc": [_TRADE, _rounds_from(2), _NOT_DA],
    "boston": [_rounds_from(2), _NOT_DA],
    "sd": [Feature("a third of the students or more miss their first choice", _is_contested)],
}
TIES = Feature("the lottery changes the result", _lottery_matters)
LEVELS = Feature("it matters that only some levels of a school are constrained", _levels_matter)
MISREPORT = Feature(
    "a student gains by a misreport",
    lambda run: len(manipulations(run.market, run.mechanism, budget=400, progress=False)) > 0,
)
STRATEGY_PROOF = ("da", "ttc", "sd")
