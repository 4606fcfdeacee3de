"""`mark`: hand-worked answers, judged by the rules and not against one key."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from stcgraph.mechanisms.calling import Given, name_of, resolve
from stcgraph.mechanisms.registry import registered, taking
from stcgraph.mechanisms.stc.mechanism import Start
from stcgraph.model.errors import MarketError
from stcgraph.model.market import Market
from stcgraph.teaching.marking.answers import Reader
from stcgraph.teaching.marking.deferring import DeferredRules
from stcgraph.teaching.marking.judging import mark_final, mark_rounds
from stcgraph.teaching.marking.result import NO_ANSWER, Mark
from stcgraph.teaching.marking.rules import Rules
from stcgraph.teaching.marking.scheduled import BostonRules, DictatorshipRules
from stcgraph.teaching.marking.trading import TopTradingRules, TransferRules
from stcgraph.words import joined

RULES: dict[str, type[Rules]] = {
    "stc": TransferRules,
    "stc-from-da": TransferRules,
    "da": DeferredRules,
    "ttc": TopTradingRules,
    "boston": BostonRules,
    "sd": DictatorshipRules,
}


def mark(
    market: Market,
    answer: Any,
    mechanism: Given = "stc",
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
    start: Start = None,
    order: Iterable[Any] | str | None = None,
) -> Mark:
    """Whether a hand-worked answer is `correct`, its first wrong `round`, and `feedback`.

    Every right way of working is right. A round of STC or TTC may carry out any cycles that share
    no student, and DA may take proposals one at a time. Rounds after a slip are judged from the
    answer's own state. An answer that cannot be read raises `MarketError`; an empty one does not.

    Parameters
    ----------
    answer
        A final matching, a list of the matchings after each round, or text such as
        "i1-s2, i2-s1" with a line for each round. Text is never run.
    mechanism
        "stc", "stc-from-da", "da", "ttc", "boston" or "sd".
    seed, tie_breaking, start
        As in `stc`.
    order
        As in `serial_dictatorship`.

    >>> import stcgraph as sg
    >>> market = sg.example("example-8")
    >>> mark(market, "i1-s2, i2-s1, i3-s3")
    Correct: this is the final matching.
    >>> mark(market, [{"i1": "s1"}, {"i1": "s1", "i3": "s2"}]).round
    2
    """
    rules = rules_for(
        market, mechanism, seed=seed, tie_breaking=tie_breaking, start=start, order=order
    )
    return marked(rules, answer)


def rules_for(market: Market, mechanism: Given, **options: Any) -> Rules:
    """The rules of a mechanism in this market. Options that are None are left out."""
    name = name_of(mechanism)
    if name not in RULES or resolve(mechanism) is not resolve(name):
        raise MarketError(f"Answers can be marked for {joined(list(RULES))}, but not for {name}.")
    options = {key: value for key, value in options.items() if value is not None}
    for key in options:
        if not registered(name).takes(key):
            raise MarketError(f"{key} is for {joined(taking(key))}, not {name}.")
    return RULES[name](resolve(name)(market, **options))


def marked(rules: Rules, answer: Any) -> Mark:
    matchings, is_final = Reader(rules).read(answer)
    if not matchings:
        return Mark(
            False,
            f"{NO_ANSWER}\nGive the final matching as pairs of a student and a school, or the "
            "matching after each round, with a line for each.",
        )
    return mark_final(rules, matchings[0]) if is_final else mark_rounds(rules, matchings)
