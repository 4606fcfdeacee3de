"""The classic markets give their published answers."""

import json

import pytest

import stcgraph as sg
from tests.support.markets import DATA, needs_data

SOURCES = {
    "gale-shapley-1": "gale-shapley-1962-1",
    "gale-shapley-2": "gale-shapley-1962-2",
    "knuth": "knuth-1976",
    "abdulkadiroglu-sonmez": "abdulkadiroglu-sonmez-2003",
}


def schools(matching):
    return " ".join(matching.values())


def test_the_numbers_of_stable_matchings():
    names = "gale-shapley-1", "gale-shapley-2", "knuth"
    assert [len(sg.all_matchings(sg.example(name))) for name in names] == [3, 1, 10]


def test_nobody_has_a_first_choice_in_the_one_stable_matching():
    market = sg.example("gale-shapley-2")
    matching = sg.deferred_acceptance(market).matching
    assert schools(matching) == "s3 s4 s1 s2"
    assert all(market.rank(i, s) > 1 and market.level(s, i) > 1 for i, s in matching.items())


@pytest.mark.parametrize("mechanism", [sg.top_trading_cycles, sg.stc])
def test_trading_with_seats(mechanism):
    matching = mechanism(sg.example("abdulkadiroglu-sonmez")).matching
    assert schools(matching) == "s2 s1 s3 s3 s1 s4 s2 s4"


@needs_data
@pytest.mark.parametrize("name", SOURCES)
def test_the_lists_are_the_published_ones(name):
    case = json.loads((DATA / "textbook" / f"{SOURCES[name]}.json").read_text("utf-8"))
    ours, theirs = sg.example(name), sg.Market.from_dict(case["market"])
    for part in "preferences", "priorities", "capacities":
        assert getattr(ours, part) == getattr(theirs, part)
