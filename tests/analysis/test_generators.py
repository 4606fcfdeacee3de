"""Synthetic markets: one contract for all kinds, then the rules of each."""

import hashlib
import json
import random
import statistics
from collections import Counter

import numpy as np
import pytest

import stcgraph as sg
from stcgraph.analysis.generators import KINDS, parts
from stcgraph.analysis.generators.draws import Draws

each_kind = pytest.mark.parametrize("kind", KINDS)

# A seed names a market for ever: published studies and their files depend on it.
FROZEN = {
    "uniform": "43d88c853205707d",
    "correlated": "39292598061d6cf8",
    "boston": "d70cd4527510cf8a",
    "nyc": "c4c0c7c2517b6206",
}


def fingerprint(market):
    return hashlib.sha256(json.dumps(market.to_dict(), sort_keys=True).encode()).hexdigest()[:16]


def schools_of(market, kind):
    return [s for s in market.schools if s.startswith(kind)]


def constrained_places(market):
    return {s for s, status in market.per_group.constrained.items() if status}


@each_kind
@pytest.mark.parametrize("size", [(0, 0), (3, 0), (0, 3), (1, 1), (5, 2), (3, 9), (40, 14)])
def test_every_kind_gives_a_market_of_the_size_asked_for(kind, size):
    market = sg.generate(kind, *size, seed=3)
    assert (len(market.students), len(market.schools)) == size
    assert sum(market.capacities.values()) == (max(size) if size[1] else 0)
    assert all(len(ranked) <= 12 for ranked in market.preferences.values())
    assert sg.Market.from_dict(json.loads(json.dumps(market.to_dict()))) == market
    assert sg.check(market, sg.stc(market).matching)
    assert KINDS[kind].startswith("Synthetic")


@each_kind
def test_a_seed_names_one_market_for_ever(kind):
    assert fingerprint(sg.generate(kind, 300, 40, seed=7)) == FROZEN[kind]
    assert fingerprint(sg.generate(kind, np.int64(300), 40, seed=np.int8(7))) == FROZEN[kind]
    assert fingerprint(sg.generate(kind, 300, 40, seed=-7)) != FROZEN[kind]


@each_kind
def test_working_in_blocks_changes_nothing(kind, monkeypatch):
    monkeypatch.setattr(parts, "_CELLS", 290)
    assert fingerprint(sg.generate(kind, 300, 40, seed=7)) == FROZEN[kind]


@each_kind
def test_no_global_random_state_is_touched(kind):
    before = random.getstate(), str(np.random.get_state())
    sg.generate(kind)
    assert (random.getstate(), str(np.random.get_state())) == before


@each_kind
def test_the_constrained_share_changes_nothing_else_and_its_sets_are_nested(kind):
    usual = sg.generate(kind, 60, 10, seed=1)
    smaller = set()
    for tenths in range(11):
        market = sg.generate(kind, 60, 10, seed=1, constrained=tenths / 10)
        for part in ("preferences", "priorities", "capacities", "unlisted"):
            assert getattr(market.per_group, part) == getattr(usual.per_group, part)
        assert sum(market.constrained.values()) == tenths
        assert smaller <= constrained_places(market)
        smaller = constrained_places(market)
    assert smaller == set(market.per_group.schools)
    assert not constrained_places(sg.generate(kind, 60, 10, constrained=False))


@each_kind
def test_seats_and_list_length_can_be_set(kind):
    market = sg.generate(kind, 50, 20, seats=10**9 + 1, choices=3)
    assert sum(market.capacities.values()) == 10**9 + 1
    assert {len(ranked) for ranked in market.preferences.values()} == {3}
    assert not any(sg.generate(kind, choices=0, seats=0).preferences.values())


@each_kind
def test_students_list_only_schools_that_may_admit_them(kind):
    split = sg.generate(kind, 200, 30).per_group
    assert all(split.level(s, i) for i, ranked in split.preferences.items() for s in ranked)


@each_kind
def test_no_table_of_students_by_schools_is_kept(kind):
    split = sg.generate(kind, 1000, 500).per_group
    listed = sum(len(tier) for tiers in split.priorities.values() for tier in tiers)
    assert listed < 25 * 1000


def test_the_draws_are_splitmix64():
    """The first outputs for the state 1234567, as published with the generator."""
    from stcgraph.analysis.generators import draws

    states = np.uint64(1234567) + np.arange(1, 4, dtype=np.uint64) * draws._GAMMA
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423]
    assert draws.mix(states).tolist() == published


def test_bell_draws_have_mean_0_and_variance_1_and_are_independent():
    table = Draws(0).bell("test", np.arange(20_000)[:, None], np.arange(4))
    assert np.allclose(table.mean(axis=0), 0, atol=0.03)
    assert np.allclose(np.cov(table.T), np.eye(4), atol=0.04)


def test_uniform_orders_are_equally_likely():
    lists = Counter(sg.generate("uniform", 6000, 3).preferences.values())
    priorities = Counter(sg.generate("uniform", 3, 6000, choices=6000).priorities.values())
    for counts in (lists, priorities):
        assert len(counts) == 6
        assert sum((n - 1000) ** 2 / 1000 for n in counts.values()) < 20.5  # χ² at 0.1%


def test_correlation_runs_from_independent_to_identical():
    def agreement(orders):
        """The mean of Spearman's coefficient between neighbours."""
        places = [np.argsort(order) for order in orders]
        return statistics.mean(map(statistics.correlation, places[::2], places[1::2]))

    for rho in (0, 0.5, 1):
        market = sg.generate(
            "correlated", 200, 200, choices=200, correlation=rho, priority_correlation=rho
        )
        rankings = [[i for (i,) in tiers] for tiers in market.priorities.values()]
        for orders in (market.preferences.values(), rankings):
            assert agreement(map(np.array, orders)) == pytest.approx(rho, abs=0.07)


def test_levels_coarsen_the_same_ranking():
    strict, coarse = (sg.generate("uniform", 30, 3, levels=levels) for levels in (None, 3))
    for s in strict.schools:
        for i in strict.students:
            assert coarse.level(s, i) == (strict.level(s, i) - 1) // 10 + 1
    assert sg.generate("uniform", 30, 3, levels=10**6) == strict


@pytest.fixture(scope="module")
def boston():
    return sg.generate("boston", 3000, 140)


@pytest.fixture(scope="module")
def nyc():
    return sg.generate("nyc", 4000, 200)


def test_boston_ignores_the_walk_zone_for_half_of_the_seats(boston):
    assert len(schools_of(boston, "regular")) == 137
    seen = Counter()
    for s in schools_of(boston, "regular"):
        walk, rest = boston.seat_groups[s]
        guaranteed, sibling_walk, sibling, walkers = map(set, walk["priorities"])
        assert list(map(set, rest["priorities"])) == [guaranteed, sibling_walk | sibling]
        assert walk["capacity"] - rest["capacity"] in (0, 1)
        assert not (walk["constrained"] or rest["constrained"])
        assert walk["unlisted"] == rest["unlisted"] == "last"
        seen.update(dict(enumerate(map(len, (guaranteed, sibling_walk, sibling, walkers)))))
    assert min(seen.values()) > 200


def test_boston_students_apply_within_one_of_three_zones(boston):
    for ranked in boston.preferences.values():
        numbers = [int(s.removeprefix("regular-")) for s in ranked if s.startswith("regular")]
        assert len({(k > 45) + (k > 91) for k in numbers}) == 1


@pytest.mark.parametrize("seats", [20, 400])
def test_da_keeps_a_boston_guarantee_even_when_seats_are_scarce(seats):
    market = sg.generate("boston", 400, 10, seats=seats)
    mu = sg.deferred_acceptance(market).matching
    promised = [
        (i, s) for s, (walk, _) in market.seat_groups.items() for i in walk["priorities"][0]
    ]
    assert len(promised) > 10
    assert all(market.rank(i, mu[i]) <= market.rank(i, s) for i, s in promised)


@pytest.mark.parametrize(("city", "count"), [("boston", 3), ("nyc", 2)])
def test_exam_schools_share_one_strict_order_of_those_who_sat(city, count, request):
    market = request.getfixturevalue(city)
    exams = schools_of(market, "exam")
    [order] = {market.priorities[s] for s in exams}
    assert len(exams) == count
    assert {len(tier) for tier in order} == {1}
    assert 25 / 90 < len(order) / len(market.students) < 30 / 90
    assert all(market.constrained[s] and market.unlisted[s] == "ineligible" for s in exams)


def test_new_york_has_the_proportions_of_the_paper(nyc):
    def share(kind):
        return sum(nyc.capacities[s] for s in schools_of(nyc, kind)) / 4000

    assert 4 / 90 < share("exam") < 5 / 90
    assert share("unscreened") > 0.5
    assert {len(ranked) for ranked in nyc.preferences.values()} == {12}
    assert len({s.split("-")[0] for s in sg.generate("nyc", 8, 4).schools}) == 4


def test_new_york_constrains_the_seats_that_schools_rank_for(nyc):
    edopt = [f"{s} (ranked)" for s in schools_of(nyc, "edopt")]
    screening = [*schools_of(nyc, "screened"), *edopt]
    assert constrained_places(nyc) == {*schools_of(nyc, "exam"), *screening}
    split = nyc.per_group
    for s in screening:
        applicants = {i for i, ranked in split.preferences.items() if s in ranked}
        assert {i for (i,) in split.priorities[s]} == applicants
    assert {len(split.priorities[s]) for s in split.schools if not split.constrained[s]} == {1}


def test_some_edopt_schools_prefer_low_scores(nyc):
    def agrees_with_exam(s):
        exam = (nyc.level("exam-1", i) for (i,) in nyc.seat_groups[s][0]["priorities"])
        places = [place for place in exam if place]
        return len(places) < 30 or statistics.correlation(places, range(len(places))) > 0

    assert set(map(agrees_with_exam, schools_of(nyc, "edopt"))) == {True, False}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"kind": "bostn"}, "Did you mean 'boston'"),
        ({"students": -1}, "students must be a whole number"),
        ({"students": 10**12}, "from 0 to 5,000,000"),
        ({"schools": 2.5}, "schools must be a whole number"),
        ({"seats": "10"}, "seats must be a whole number"),
        ({"choices": True}, "choices must be a whole number"),
        ({"students": 10**6, "schools": 1000, "choices": 1000}, "shorter lists"),
        ({"seed": None}, "seed must be an integer"),
        ({"constrained": 50}, "constrained must be a number from 0 to 1"),
        ({"constrained": float("nan")}, "constrained must be a number from 0 to 1"),
        ({"levels": 0}, "levels must be a whole number"),
        ({"correlation": 0.5}, "'uniform' market has no correlation.*'correlated'"),
        ({"kind": "nyc", "levels": 3}, "'nyc' market has no levels"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(sg.MarketError, match=message):
        sg.generate(**arguments)
