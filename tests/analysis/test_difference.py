"""`diff`: of two runs, and of a run and a user's own answer."""

import random

import pytest

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS
from tests.support.figures import words
from tests.support.markets import ODD_MARKETS, crowded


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
    assert (found.round, found.moved) == (1, {"a": ("s", None), "b": (None, "s")})
    with pytest.raises(sg.MarketError, match="two runs"):
        sg.diff(market, sg.stc(market))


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


@pytest.mark.parametrize("name", MECHANISMS)
def test_a_slip_in_a_list_of_matchings_is_found_in_its_round(name):
    for seed in range(20):
        run = MECHANISMS[name](sg.Market.from_dict(crowded(seed, 6, 3, ties=0.3)))
        rounds = [dict(round.after) for round in run.rounds]
        if not rounds:
            continue
        assert not sg.diff(run, rounds) and not sg.diff([*rounds, rounds[-1]], run)
        k = random.Random(seed).randrange(len(rounds))
        i = next(i for i, s in rounds[k].items() if s)
        rounds[k][i] = None
        found = sg.diff(second=rounds, first=run)
        assert found.round == sg.diff(rounds, run).round == k + 1
        assert f"{i} has {run.rounds[k].after[i]} ({run.title}) against no school" in repr(found)


def test_it_says_why_ours_moved_as_it_did():
    run = sg.stc(sg.example("example-8"))
    found = sg.diff(run, [{"i1": "s1"}, {"i1": "s1", "i3": "s2"}])
    assert "Constrained priorities keep her off the waitlists of s2 and s3" in found.explain()
    assert "i2 takes the empty seat at s2, for now" in found._repr_html_()
    drawn = " ".join(words(found.draw()))
    assert "Round 2 of 4" in drawn and "Round 2 of 2" in drawn and "keep her off" in drawn


def test_stopping_early_and_going_on_too_long():
    run = sg.stc(sg.example("example-8"))
    rounds = [round.after for round in run.rounds]
    assert sg.diff(run, rounds[:2]).round == 3
    found = sg.diff(run, [*rounds, {"i1": "s2", "i3": "s1"}])
    assert found.round == 5 and "It has ended, after 4 rounds." in found.explain()
    assert "her priority (level 2, unconstrained) is overridden" in found.explain()


def test_against_a_matching_alone():
    market = sg.example("example-8")
    run = sg.stc(market)
    assert not sg.diff(run, run.matching) and "rounds" not in repr(sg.diff(run, run.matching))
    found = sg.diff(dict(sg.deferred_acceptance(market).matching), run)
    assert (found.round, found.moved) == (None, {"i1": ("s1", "s2"), "i2": ("s2", "s1")})
    assert found.rounds[0].is_final and found.rounds[1].number == 3
    assert "in round 3." in repr(found) and "she trades her seat at s1" in repr(found)
    assert {"Final matching", "Round 3 of 4"} <= set(words(found.draw()))


def test_the_released_keywords_still_work():
    run = sg.stc(sg.example("example-8"))
    assert not sg.diff(run_a=run, run_b=run) and not sg.diff(run, run_b=run)


@pytest.mark.parametrize("mechanism", ["boston", lambda market: dict(sg.boston(market).matching)])
def test_a_manipulation_is_ranked_by_the_truth(mechanism):
    market = sg.Market(
        {"Ana": ["North"], "Ben": ["North", "South"], "Cy": ["South"]},
        {"North": ["Ana", "Ben", "Cy"], "South": ["Ben", "Cy", "Ana"]},
    )
    [lie] = sg.manipulations(market, mechanism)
    assert lie.report[0] == "South"
    found = sg.diff(*lie.runs)
    assert "Ben: no school → South (choice 2)" in repr(found)
    assert "Ben: South (choice 2) → no school" in repr(sg.diff(*lie.runs[::-1]))
    assert {"Truthful", "With Ben's misreport"} <= set(words(found.draw()))
    assert "First run" not in found._repr_html_()
    plain = sg.diff(sg.boston(market), sg.boston(lie.market))
    assert "South (choice 1 in their new list, 2 in their old one)" in repr(plain)


def test_mechanisms_with_other_rounds_and_the_same_matching_are_alike():
    market = sg.example("town")
    found = sg.diff(sg.eadam(market, consenting=[]), sg.deferred_acceptance(market))
    assert not found and found.round == 1 and "nobody ends elsewhere" in repr(found)


def test_the_reasons_of_a_misreport_say_whose_list_they_count_in():
    lie = sg.manipulations(sg.example("town"), "boston")[0]
    assert sg.diff(*lie.runs).explain().endswith("counted in the lists of the run named.")
