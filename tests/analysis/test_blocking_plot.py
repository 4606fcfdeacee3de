"""`Matching.draw` marks the blocking pairs, and no others."""

import re

import pytest
from matplotlib.figure import Figure

import stcgraph as sg
from stcgraph.analysis.blocking_plot import matching_page
from tests.support.figures import words
from tests.support.markets import ODD_MARKETS, random_document
from tests.support.mechanisms import careless
from tests.support.oracle import Oracle


def lines(scene, key):
    return {
        (x.about[0][1], x.about[1][1]) for x in scene.items if x.role == "arrow" and x.key == key
    }


def test_the_marks_and_the_sentences_are_true():
    told = set()
    for seed in range(40):
        document = random_document(seed)
        market, oracle = sg.Market.from_dict(document), Oracle(document)
        mu = sg.Matching(market, next(careless(market, seed)).matching)
        scene = matching_page(mu, None, None, True)
        assert lines(scene, "blocking") == oracle.blocking(mu)
        assert lines(scene, "assigned") == {(i, s) for i, s in mu.items() if s}
        text = " ".join(m.text for x in scene.items for m in x.marks if hasattr(m, "text"))
        for i, s, j in re.findall(r"(i\d) and (s\d) block: .*?(?:empty seat|over (i\d))", text):
            envy = j and mu[j] == s and oracle.level(s, i) < oracle.level(s, j)
            assert envy or (not j and (i, s) in oracle.wasted(mu))
            told.add(bool(j))
    assert told == {True, False}


@pytest.mark.parametrize("market", ODD_MARKETS.values(), ids=ODD_MARKETS)
def test_any_market_into_any_axes(market):
    ax = Figure().subplots()
    assert sg.deferred_acceptance(market).matching.draw(ax, legend=False) is ax.figure
    assert "no blocking pair" in words(ax.figure)


def test_a_large_matching_is_drawn_by_its_blocking_pairs():
    market = sg.generate("correlated", 200, 10, seed=1)
    matching = sg.boston(market).matching
    pairs = sg.check(market, matching).blocking_pairs
    assert pairs[0] in lines(matching_page(matching, None, None, True), "blocking")
    assert f"{len(pairs)} blocking pairs" in words(matching.draw())
