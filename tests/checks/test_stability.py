"""`check` against the definitions, by school and by seat group."""

import itertools
import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS
from tests.support.markets import documents, grouped_document
from tests.support.oracle import Oracle

SEEDS = st.integers(0, 2**32)
RESERVE = sg.Market(
    {"Ana": ["N"], "Ben": ["N"]},
    {"N": ["Ana", "Ben"]},
    constrained=False,
    seat_groups={
        "N": [
            {"name": "open", "capacity": 1},
            {"name": "reserve", "capacity": 1, "priorities": ["Ana"], "unlisted": "ineligible"},
        ]
    },
)


@given(documents(), SEEDS)
def test_check_agrees_with_brute_force_on_any_matching(document, seed):
    market, oracle, rng = sg.Market.from_dict(document), Oracle(document), random.Random(seed)
    rational = list(oracle.matchings())
    stable = [mu for mu in rational if oracle.stable(mu)]
    anything = list(oracle.matchings(rational=False))
    for mu in [rng.choice(anything), rng.choice(rational), *rng.choices(stable, k=2)]:
        verdict = sg.check(market, mu)
        for name in ("pseudo_stable", "stable", "student_optimal", "pareto_efficient"):
            assert getattr(verdict, name) == getattr(oracle, name)(mu), name
            assert (name in verdict.witnesses) != getattr(verdict, name)
        for found, constrained in ((verdict.violations, True), (verdict.overridden, False)):
            assert {(v.student, v.school) for v in found} == oracle.violated(
                mu, constrained=constrained
            )
            for v in found:
                assert mu[v.holder] == v.school
                assert oracle.level(v.school, v.student) < oracle.level(v.school, v.holder)
        assert {(w.student, w.school) for w in verdict.wasted} <= oracle.wasted(mu)
        assert {w.school for w in verdict.wasted} == {s for _, s in oracle.wasted(mu)}
        assert sorted(verdict.blocking_pairs) == sorted(oracle.blocking(mu))
        for name, witness in verdict.witnesses.items():
            if hasattr(witness, "cycle"):
                better = mu | dict(witness.cycle.moves)
                assert better in rational and oracle.dominates(better, mu)
                assert name == "pareto_efficient" or oracle.pseudo_stable(better)


def test_nobody_is_said_to_prefer_a_school_below_her_own():
    market = sg.Market(
        {"Ana": ["Latin", "North"], "Ben": ["North"]},
        {"Latin": ["Ben"], "North": ["Ana", "Ben"]},
        unlisted="ineligible",
    )
    verdict = sg.check(market, {"Ana": "Latin", "Ben": "North"})
    assert verdict.violations == verdict.blocking_pairs == ()
    assert (
        str(verdict.witnesses["stable"]) == "Ana is assigned to Latin but is not eligible for it."
    )


def test_the_papers_stable_is_told_from_the_textbooks():
    market = sg.example("example-7")
    traded, deferred = (sg.check(market, MECHANISMS[m](market).matching) for m in ("ttc", "da"))
    assert traded.stable and traded.blocking_pairs == (("i3", "s1"),)
    for shown in repr(traded), traded._repr_html_():
        assert "an empty seat): 1 (i3 and s1)" in shown and "allows no blocking pair" in shown
    assert "an empty seat): 0" in repr(deferred) and "textbook" not in repr(deferred)


def school_of(place):
    return place and place.split()[0]


def standings(lists, mu):
    return [[*lists[i], None].index(school_of(mu[i])) for i in lists]


def improves(lists, nu, mu):
    new, old = standings(lists, nu), standings(lists, mu)
    return new != old and all(a <= b for a, b in zip(new, old, strict=True))


def test_with_seat_groups_every_statement_is_true_of_schools():
    kinds = set()
    for seed in range(400):
        document, split = grouped_document(seed)
        market, oracle, lists = sg.Market.from_dict(document), Oracle(split), document["students"]
        seatings = list(oracle.matchings())
        mu = random.Random(seed).choice(seatings[:20])
        verdict = sg.check(market, mu)
        outside = {(i, s) for i, s in oracle.blocking(mu) if school_of(s) != school_of(mu[i])}
        assert sorted(verdict.blocking_pairs) == sorted({(i, school_of(s)) for i, s in outside})
        told = (*verdict.violations, *verdict.overridden, *verdict.wasted)
        assert {(one.student, one.school) for one in told} <= outside

        moves = verdict.groups.inefficiency
        assert bool(moves) == any(improves(lists, nu, mu) for nu in seatings)
        assert (f"by school: {'no' if moves else 'yes'}") in repr(verdict)
        if moves:
            nu = mu | dict(moves.moves)
            assert nu in seatings and improves(lists, nu, mu)
            assert set(moves.gainers) == {i for i in mu if school_of(nu[i]) != school_of(mu[i])}
        for witness in verdict.witnesses.values():
            pairs = (
                witness.cycle.moves
                if hasattr(witness, "cycle")
                else [(witness.student, witness.school)]
            )
            stays = any(school_of(s) == school_of(mu[i]) for i, s in pairs)
            assert stays == (not re.search("prefers|helps", str(witness)))
            kinds.add(type(witness).__name__)
    assert len(kinds) == 6


def test_nobody_is_overridden_at_her_own_school():
    market = sg.generate("boston", 100, 10, seed=0)
    matching = sg.stc(market).matching
    verdict = sg.check(market, matching)
    assert verdict.overridden and "i13" in [one.student for one in verdict.groups.passed_over]
    assert all(school_of(one.school) != matching[one.student] for one in verdict.overridden)


def test_efficiency_by_group_is_not_passed_off_as_efficiency():
    result = sg.compare(RESERVE, ["stc"])
    assert result["stc"].unassigned == ("Ben",)
    lines = [" ".join(line.split()) for line in repr(result).splitlines()]
    assert lines[-2:] == ["Pareto efficient by seat group yes", "Pareto efficient by school no"]


@pytest.mark.filterwarnings("ignore:The matching names no seat groups")
def test_our_choice_of_seat_groups_spoils_no_verdict():
    assert sg.check(RESERVE, {"Ana": "N", "Ben": "N"})
    for seed in range(150):
        document, split = grouped_document(seed)
        market, oracle = sg.Market.from_dict(document), Oracle(split)
        for mu in itertools.islice(oracle.matchings(), 0, 60, 7):
            verdict = sg.check(market, {i: school_of(s) for i, s in mu.items()})
            assert "eligible for it" not in str(verdict.witnesses.get("pseudo_stable"))
            assert not (oracle.pseudo_stable(mu) and verdict.violations)


def test_a_school_is_not_overfilled_by_naming_some_groups():
    market = sg.Market(
        dict.fromkeys("abc", ("N",)), seat_groups={"N": [{"name": k, "capacity": 1} for k in "xy"]}
    )
    with pytest.raises(sg.MarketError, match=r"'N' more students \(3\) than seats \(2\)"):
        sg.check(market, {"a": "N (x)", "b": "N", "c": "N"})
