"""Naming mechanisms, and giving a user's own the lottery of the others."""

from functools import partial

import pytest

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS, resolve, resolve_all
from tests.support.markets import (
    crowded,
)


@pytest.mark.parametrize("tie_breaking", ["single", "multiple"])
def test_a_function_that_takes_no_seed_still_meets_the_same_lottery(tie_breaking):
    custom = resolve(lambda market: dict(sg.deferred_acceptance(market).matching.per_group))
    groups = {"x": [{"name": "one", "capacity": 1}, {"name": "two", "capacity": 1}]}
    market = sg.Market({k: ["x", "y", "z"] for k in range(6)}, seat_groups=groups)
    for seed in range(5):
        lottery = {"seed": seed, "tie_breaking": tie_breaking}
        expected = sg.deferred_acceptance(market, **lottery).matching
        assert custom(market, **lottery).matching == expected


def test_naming_mechanisms():
    mixed = ["top_trading_cycles", sg.boston, "stc-from-da", crowded, lambda market: {}]
    assert list(resolve_all(mixed)) == ["ttc", "boston", "stc-from-da", "crowded", "custom"]
    assert list(resolve_all(["stc", partial(sg.stc, start="da")])) == ["stc", "stc(start='da')"]
    for given_, message in [
        ("bostn", "Did you mean 'boston'"),
        ([3], "no mechanism 3"),
        ([], "at least one"),
        (["stc", sg.stc], "'stc' appears 2 times"),
    ]:
        with pytest.raises(sg.MarketError, match=message):
            resolve_all(given_)


@pytest.mark.parametrize("tie_breaking", ["single", "multiple"])
@pytest.mark.parametrize("name", MECHANISMS)
def test_a_function_that_only_calls_one_of_ours_is_that_mechanism(name, tie_breaking):
    def plain(market):
        return MECHANISMS[name](market)

    def changed(market):
        return MECHANISMS[name](market.replace(unlisted="last").edit().without()).matching

    market = sg.generate("uniform", 12, 4, levels=2, seed=1)
    for seed in range(4):
        result = sg.compare(market, [name, plain, changed], seed=seed, tie_breaking=tie_breaking)
        assert result[name].matching == result["plain"].matching == result["changed"].matching
