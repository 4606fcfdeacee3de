"""`compare` and `diff`, against figures worked out from the definitions."""

import csv
import json
from collections import Counter
from functools import partial

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import given, settings

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS
from tests.support.figures import words
from tests.support.markets import AWKWARD_NAMES, DATA, ODD_MARKETS, documents, needs_data
from tests.support.oracle import Oracle


@settings(max_examples=25)
@given(documents(4, 3))
def test_rows_against_the_definitions(document):
    market, oracle = sg.Market.from_dict(document), Oracle(document)
    lottery = {"seed": 2, "tie_breaking": "multiple"}
    result, da = sg.compare(market, **lottery), sg.deferred_acceptance(market, **lottery).matching
    assert [row["mechanism"] for row in result.rows] == list(MECHANISMS)
    for row in result.rows:
        name = row["mechanism"]
        mu = MECHANISMS[name](market, **lottery).matching
        ranks = [document["students"][i].index(s) + 1 for i, s in mu.items() if s]
        better = [i for i in mu if oracle.place(i, mu[i]) < oracle.place(i, da[i])]
        worse = [i for i in mu if oracle.place(i, mu[i]) > oracle.place(i, da[i])]
        assert result.runs[name].matching == mu
        assert result.to_dict()["students"][name] == {
            "better": better,
            "worse": worse,
            "unassigned": [i for i in mu if mu[i] is None],
        }
        assert {k: v for k, v in row.items() if v or not k.startswith("rank_")} == {
            "mechanism": name,
            "assigned": len(ranks),
            "unassigned": len(mu) - len(ranks),
            "first_choice": ranks.count(1),
            "mean_rank": sum(ranks) / len(ranks) if ranks else None,
            "better": len(better),
            "worse": len(worse),
            "violated": len(oracle.violated(mu, constrained=True)),
            "overridden": len(oracle.violated(mu, constrained=False)),
            "pseudo_stable": oracle.pseudo_stable(mu),
            "stable": oracle.stable(mu),
            "student_optimal": oracle.student_optimal(mu),
            "pareto_efficient": oracle.pareto_efficient(mu),
            "blocking_pairs": len(oracle.blocking(mu)),
            **Counter(f"rank_{k}" for k in ranks),
        }


@needs_data
def test_the_real_market():
    result = sg.compare(sg.load(DATA / "wpi-2017" / "tables"))
    with open(DATA / "wpi-2017" / "expected.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    for name in ("stc", "stc-from-da", "da", "ttc"):
        column = name.replace("-", "_")
        assert result[name].matching == {row["student"]: row[column] or None for row in rows}
    assert (len(result["stc"].better), len(result["stc"].worse)) == (25, 23)
    assert result["eadam"].verdict.pareto_efficient and not result["eadam"].worse
    assert len(repr(result).splitlines()) < 30


def test_tables_name_the_winners():
    result = sg.compare(sg.example("example-8"), ["stc", sg.top_trading_cycles])
    assert "stc: better for i1, i2; worse for nobody" in repr(result)
    assert "i1, i2" in result._repr_html_()
    frame = result.to_frame()
    assert list(frame["mechanism"]) == ["stc", "ttc"] and list(frame["rank_1"]) == [2, 2]
    with pytest.raises(KeyError, match="The labels are stc, ttc"):
        result["da"]


def test_late_choices_are_shown_together():
    market = sg.Market({k: list("abcdefghi") for k in range(10)})
    lines = [line.split() for line in repr(sg.compare(market, "da")).splitlines()]
    assert ["Choices", "6", "to", "9", "4"] in lines and ["Unassigned", "1"] in lines


def test_a_move_between_seat_groups_is_no_gain():
    market = sg.Market({"a": ["N"]}, seat_groups={"N": [{"name": k, "capacity": 1} for k in "xy"]})
    summary = sg.compare(market, {"last": lambda market: {"a": "N (y)"}})["last"]
    assert (summary.better, summary.worse, summary.ranks) == ((), (), {1: 1})


def test_a_school_that_she_did_not_list_is_worse_than_none():
    market = sg.Market({"a": []}, capacities={"s": 1})
    assert sg.compare(market, lambda market: {"a": "s"})["custom"].worse == ("a",)


@pytest.mark.parametrize("market", ODD_MARKETS.values(), ids=ODD_MARKETS)
def test_odd_markets(market):
    result = sg.compare(market)
    assert json.loads(json.dumps(result.to_dict()))["rows"] == result.rows
    assert "Pareto efficient" in repr(result) and "<table" in result._repr_html_()
    assert not sg.diff(result.runs["stc"], sg.stc(market, engine="fast"))


def test_plots_show_names_as_typed_and_touch_nothing():
    before, open_figures = dict(matplotlib.rcParams), plt.get_fignums()
    result = sg.compare(sg.example("example-8"), dict.fromkeys([*AWKWARD_NAMES, r"$\oops$"], "stc"))
    assert set(result) <= set(words(result.draw()))
    assert "<script>" not in result._repr_html_()
    assert "Verdicts" in words(sg.compare(sg.Market({}), "da").draw())
    assert (dict(matplotlib.rcParams), plt.get_fignums()) == (before, open_figures)


def test_a_users_mechanism_gets_the_same_lottery_or_is_refused():
    def seeded(market, seed):
        return sg.stc(market, seed=seed)

    market = sg.generate("uniform", 20, 5, levels=2, seed=1)
    for lottery in ({}, {"seed": 5}, {"seed": 5, "tie_breaking": "single"}):
        runs = sg.compare(market, ["stc", seeded], **lottery).runs
        assert runs["stc"].matching == runs["seeded"].matching
    with pytest.raises(sg.MarketError, match="takes seed but not tie_breaking"):
        sg.compare(market, [seeded], seed=5, tie_breaking="multiple")


def test_a_partial_is_labelled_with_its_keywords():
    assert list(sg.compare(sg.example("town"), [partial(sg.stc, start="da")])) == [
        "stc(start='da')"
    ]


def test_stable_is_not_left_to_be_read_as_the_textbooks():
    market = sg.example("example-7")  # no school is constrained
    result = sg.compare(market, ["ttc", "da"])
    lines = [" ".join(line.split()) for line in repr(result).splitlines()]
    assert "Stable yes yes" in lines and "Blocking pairs (textbook) 1 0" in lines
    assert (
        "is the paper's word" in repr(result) and "is the paper&#x27;s word" in result._repr_html_()
    )
    assert "No\nblocking\npair\n(textbook)" in words(result.draw())
    assert "paper" not in repr(sg.compare(market, "da"))


def test_a_mapping_that_a_function_returns_is_handed_back():
    mine = {"i1": "s1"}
    assert sg.compare(sg.example("example-8"), lambda market: mine).runs["custom"] is mine
