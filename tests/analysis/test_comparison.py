"""`compare` and `diff`, against figures worked out from the definitions."""

import csv
import io
import json
from collections import Counter
from functools import partial

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import given, settings
from matplotlib.text import Text

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS
from tests.support.markets import AWKWARD_NAMES, DATA, ODD_MARKETS, crowded, documents, needs_data
from tests.support.oracle import Oracle


def words(figure):
    figure.savefig(io.BytesIO(), format="raw", dpi=20)
    return [text.get_text() for text in figure.findobj(Text)]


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


def test_diff_finds_the_first_other_round_and_who_moved():
    parted = set()
    for seed in range(30):
        market = sg.Market.from_dict(crowded(seed, 6, 3, ties=0.3))
        other = market.replace(capacities={"s1": market.capacities["s1"] + 1})
        mechanism = [sg.stc, sg.top_trading_cycles, sg.deferred_acceptance][seed % 3]
        a, b = mechanism(market), mechanism(other)
        found = sg.diff(a, b)
        told = [
            [(r.cycles, getattr(r, "proposals", ()), r.after) for r in run.rounds] for run in (a, b)
        ]
        if found.round is None:
            assert told[0] == told[1]
        else:
            k = found.round
            assert told[0][: k - 1] == told[1][: k - 1] and told[0][:k] != told[1][:k]
            assert [r.number for r in found.rounds] == [k, k]
        pairs = {i: (a.matching[i], b.matching[i]) for i in market.students}
        assert found.moved == {i: (s, t) for i, (s, t) in pairs.items() if s != t}
        assert found.changes == ("the seats of s1",)
        parted.add(found.round)
    assert len(parted) > 3


def test_diff_of_a_changed_list():
    found = sg.diff(*(sg.stc(sg.example(x)) for x in ("manipulation", "manipulation-misreport")))
    assert found.to_dict() == {
        "round": 2,
        "moved": {"i2": ["s2", "s1"], "i3": ["s1", "s2"]},
        "changes": ["the list of i2"],
    }
    assert "i3: s1 (choice 1) → s2 (choice 2)" in repr(found) and "<table" in found._repr_html_()
    drawn = words(found.draw(students=iter(["i2"])))
    assert sum(text.startswith("Round 2 of") for text in drawn) == 2


def test_diff_of_other_lotteries_starts_and_mechanisms():
    market = sg.Market({"a": ["s"], "b": ["s"]}, lottery={"a": 1, "b": 2})
    found = sg.diff(sg.stc(market), sg.stc(market.replace(lottery={"a": 2, "b": 1})))
    assert (found.round, found.changes) == (1, ("the lottery",))
    found = sg.diff(sg.stc(market), sg.stc(market, start="da"))
    assert (found.round, found.moved, found.changes) == (1, {}, ("the option start",))
    assert found.rounds[1].is_final
    found = sg.diff(sg.stc(market), sg.serial_dictatorship(market, order=["b", "a"]))
    assert (found.round, found.moved) == (None, {"a": ("s", None), "b": (None, "s")})
    assert words(found.draw()).count("Final matching") == 2
    with pytest.raises(sg.MarketError, match="two runs"):
        sg.diff(sg.stc(market), sg.stc(market).matching)


def test_diff_matches_names_by_text_and_allows_other_students():
    market = ODD_MARKETS["integers"]
    assert not sg.diff(sg.stc(market), sg.stc(sg.Market.from_dict(market.to_dict())))
    found = sg.diff(sg.stc(sg.Market({"a": ["s"]})), sg.stc(sg.Market({"b": ["s"]})))
    assert found.changes == ("students removed: a", "students added: b")
    assert "a: s (choice 1) → not in the market" in repr(found)


@pytest.mark.parametrize("mechanism", [sg.stc, sg.deferred_acceptance, sg.boston])
def test_a_large_diff_draws_who_differs(mechanism):
    lists = {f"i{k}": [f"s{k}"] for k in range(40)}
    firsts = {f"s{k}": [f"i{k}"] for k in range(40)}  # so that everybody is seated in round 1
    market = sg.Market(lists, firsts)
    other = sg.Market(
        {**lists, "i33": ["new"], "late": ["s33"]}, {**firsts, "new": ["i33"], "s33": ["late"]}
    )
    drawn = words(sg.diff(mechanism(market), mechanism(other)).draw())
    assert {"i33", "late", "new"} <= set(drawn) and "i5" not in drawn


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
