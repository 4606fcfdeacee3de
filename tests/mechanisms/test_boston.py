"""Immediate acceptance, against its characterization."""

from hypothesis import given

import stcgraph as sg
from tests.support.markets import (
    documents,
    school_order,
)
from tests.support.oracle import Oracle


@given(documents())
def test_boston_is_the_one_matching_that_puts_rank_before_priority(document):
    oracle = Oracle(document)

    def claim(i, s):
        return oracle.place(i, s), school_order(document, s)(i)

    def fits(mu):
        return not oracle.wasted(mu) and all(
            claim(j, s) < claim(i, s)
            for i in mu
            for s in oracle.wants(mu, i)
            for j in mu
            if mu[j] == s
        )

    expected = list(filter(fits, oracle.matchings()))
    assert [sg.boston(sg.Market.from_dict(document)).matching] == expected


def test_boston_tries_all_seat_groups_of_a_school_in_one_round():
    market = sg.Market(
        {"a": ["N"], "b": ["N"], "c": ["N", "S"], "d": ["Shut", "S"], "e": ["Shut", "T", "S"]},
        {"N": ["a", "b", "c"], "S": ["e", "c", "d"], "T": [], "Shut": []},
        {"S": 1, "T": 0, "Shut": 0},
        unlisted="last",
        seat_groups={"N": [{"name": "z", "capacity": 1}, {"name": "open", "capacity": 1}]},
    )
    expected = {"a": "N (z)", "b": "N (open)", "c": "S", "d": None, "e": None}
    assert sg.boston(market).matching.per_group == expected


@given(documents())
def test_round_k_is_the_kth_eligible_choice(document):
    oracle, run = Oracle(document), sg.boston(sg.Market.from_dict(document))
    for k, round in enumerate([*run.rounds, run.final]):
        lists = {i: oracle.acceptable(i) for i in round.before.unassigned}
        assert list(round.proposals) == [(i, x[k]) for i, x in lists.items() if k < len(x)]
        assert sorted([*round.admissions, *round.rejections]) == sorted(round.proposals)
        assert round.after == {**round.before, **dict(round.admissions)}


def test_a_round_counts_even_if_nobody_is_admitted():
    market = sg.Market(
        {"a": ["X"], "b": ["Y"], "c": ["X", "Y", "Z"]}, lottery={"a": 1, "b": 2, "c": 3}
    )
    assert [r.admissions for r in sg.boston(market).rounds] == [
        (("a", "X"), ("b", "Y")),
        (),
        (("c", "Z"),),
    ]


def test_a_seat_group_answers_before_the_next_is_tried():
    groups = {"N": [{"name": k, "capacity": 1} for k in "ab"]}
    market = sg.Market({"i1": ["N"], "i2": ["N"]}, {"N": ["i1", "i2"]}, seat_groups=groups)
    path = [(stop.event, stop.group) for stop in sg.boston(market).why("i2").path]
    assert path == [("proposal", "a"), ("rejection", "a"), ("proposal", "b")]
