"""One way to call our mechanisms and a user's own."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias

from stcgraph.mechanisms.registry import HOMES, registered
from stcgraph.mechanisms.traced.mechanism import traced
from stcgraph.model.errors import MarketError, shown, suggestion
from stcgraph.model.faults import Faults
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.runs.run import Run

Function: TypeAlias = Callable[..., Run[Any]]  # takes a market, `seed` and `tie_breaking`
Given: TypeAlias = str | Callable[..., Any]  # a short name, or a user's function
Several: TypeAlias = Given | Iterable[Given] | Mapping[str, Given]

MECHANISMS: Mapping[str, Function] = {name: registered(name).function for name in HOMES}
_LONG_NAMES = {f.__name__: name for name, f in MECHANISMS.items() if inspect.isfunction(f)}


def name_of(mechanism: Given) -> str:
    """The short name of one of ours, given by either name or as itself; else the function's."""
    if isinstance(mechanism, str):
        name = _LONG_NAMES.get(mechanism.replace("-", "_"), mechanism)
        if name in MECHANISMS:
            return name
    elif callable(mechanism):
        own = getattr(getattr(mechanism, "func", mechanism), "__name__", "<lambda>")
        if isinstance(mechanism, partial) and (fixed := mechanism.keywords):
            own += f"({', '.join(f'{key}={shown(value)}' for key, value in fixed.items())})"
        ours = (name for name, function in MECHANISMS.items() if function is mechanism)
        return next(ours, own.replace("<lambda>", "custom"))
    raise MarketError(
        f"There is no mechanism {shown(mechanism)}.{suggestion(mechanism, MECHANISMS)} "
        f"Give one of {', '.join(MECHANISMS)}, or a function of a market."
    )


def resolve(mechanism: Given, title: str = "") -> Function:
    """A function of a market and the keywords `seed` and `tie_breaking` that returns a run."""
    name = name_of(mechanism)
    if isinstance(mechanism, str) or mechanism is MECHANISMS.get(name):
        return MECHANISMS[name]
    return partial(_run_custom, mechanism, title or name)


def resolve_all(mechanisms: Several) -> dict[str, Function]:
    """Labels and functions, from one mechanism, a list of them or {label: mechanism}."""
    faults = Faults()
    if isinstance(mechanisms, Mapping):
        pairs = [(str(label), mechanism) for label, mechanism in mechanisms.items()]
    elif isinstance(mechanisms, str) or callable(mechanisms):
        pairs = [(name_of(mechanisms), mechanisms)]
    else:
        pairs = [(name_of(one), one) for one in faults.sequence(mechanisms, "mechanisms")]
    faults.repeats([label for label, _ in pairs], "mechanisms, unless given as {label: mechanism}")
    faults.raise_any()
    if not pairs:
        raise MarketError("mechanisms is empty: give at least one.")
    return {label: resolve(mechanism) for label, mechanism in pairs}


def _run_custom(
    function: Callable[..., Any],
    title: str,
    market: Market,
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
) -> Run[Any]:
    result = _call_custom(function, market, seed, tie_breaking)
    if isinstance(result, Run):
        return result
    run = traced(market, rounds=result, title=title, seed=seed, tie_breaking=tie_breaking)
    run.returned = result if isinstance(result, Mapping) else None
    return run


def _call_custom(
    function: Callable[..., Any], market: Market, seed: int | None, tie_breaking: str | None
) -> Any:
    """Give a user's function the lottery: by keyword if it takes that, or else in the market."""
    takes = {"seed", "tie_breaking"} & inspect.signature(function).parameters.keys()
    lottery = Lottery(market, seed, tie_breaking)
    if "seed" not in takes:
        drawn = seed is not None or tie_breaking is not None
        return function(lottery.written_into(market) if drawn else market)
    if "tie_breaking" in takes:
        return function(market, seed=lottery.seed, tie_breaking=tie_breaking)
    if tie_breaking == "multiple":
        raise MarketError(
            f"The mechanism {shown(name_of(function))} takes seed but not tie_breaking, so it "
            "would not get the multiple lottery of the others. Let it take both, or neither."
        )
    return function(market, seed=lottery.seed)
