"""Serial dictatorship, its orders and its turns."""

import pytest
from hypothesis import given

import stcgraph as sg
from tests.support.markets import (
    documents,
    shuffled,
)
from tests.support.oracle import Oracle


@given(documents())
def test_serial_dictatorship_is_lexicographically_best(document):
    oracle, order = Oracle(document), list(shuffled(document, 1)["students"])
    best = min(oracle.matchings(), key=lambda mu: [oracle.place(i, mu[i]) for i in order])
    assert sg.serial_dictatorship(sg.Market.from_dict(document), order=order).matching == best


def test_the_default_order_is_common_priorities_or_else_the_lottery():
    lists = {i: ["x", "y", "z"] for i in "abc"}
    plain = sg.Market(lists, lottery={"b": 1, "c": 2, "a": 3})
    common = plain.replace(priorities={s: [["a", "c"], "b"] for s in "xyz"})
    differing = common.replace(priorities={**common.priorities, "z": ["a", "b", "c"]})
    for market, order, turns in [
        (plain, "lottery", "bca"),
        (common, "priority", "cab"),
        (differing, "lottery", "bca"),
    ]:
        run = sg.serial_dictatorship(market)
        assert (run.options["order"], run.matching) == (order, dict(zip(turns, "xyz", strict=True)))
    assert sg.serial_dictatorship(common, order="lottery").matching["b"] == "x"
    with pytest.raises(sg.MarketError, match="same priorities"):
        sg.serial_dictatorship(differing, order="priority")


def test_turns_under_a_lottery_for_each_school():
    lists = {i: ["y", "x"] for i in "ab"}
    own = sg.Market(lists, lottery={"x": {"b": 1, "a": 2}, "y": {"a": 1, "b": 2}})
    assert sg.serial_dictatorship(own).matching["b"] == "y"
    for seed in range(5):
        multiple = sg.serial_dictatorship(own, seed=seed, tie_breaking="multiple")
        assert multiple.matching == sg.deferred_acceptance(own, seed=seed).matching


@given(documents())
def test_each_round_is_one_turn(document):
    order = list(shuffled(document, 2)["students"])
    run = sg.serial_dictatorship(sg.Market.from_dict(document), order=order)
    assert [(r.student, r.school) for r in run.rounds] == [(i, run.matching[i]) for i in order]
    assert all(r.after == {**r.before, r.student: r.school} for r in run.rounds)


def test_the_sentences_credit_what_set_the_turns():
    lists = {"Ana": ["X"], "Ben": ["X"]}
    tied = sg.serial_dictatorship(sg.Market(lists, {"X": [["Ana", "Ben"]]}))
    assert "shared priorities, with the lottery for ties." in tied.rounds[0].explain()
    drawn = sg.serial_dictatorship(sg.Market(lists, {"X": ["Ana", "Ben"]}), order="lottery", seed=1)
    assert str(drawn.why("Ben")).endswith("turn came before theirs, in round 1, by the lottery.")
