"""`edit` and `without` against the same change made in the market's JSON document."""

import copy
import pickle
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stcgraph as sg
from tests.support.markets import ODD_MARKETS, ROOT, grouped_document, random_document

SEEDS = st.integers(0, 2**32)
GROUPED = ODD_MARKETS["seat groups"]


def either_kind(seed):
    document = grouped_document(seed)[0] if seed % 2 else random_document(seed)
    return sg.Market.from_dict(document)


@given(SEEDS)
def test_edit_changes_what_is_named_and_nothing_else(seed):
    market, rng = either_kind(seed), random.Random(seed)
    document, before = market.to_dict(), market.to_dict()
    i, place = rng.choice(market.students), rng.choice(market.per_group.schools)
    spec = document["schools"][place.split()[0]]
    if place not in market.schools:
        spec["capacity"] += 3
        [spec] = [group for group in spec["seat_groups"] if f"({group['name']})" in place]
    else:
        assert "seat_groups" not in spec
    ranked = document["students"][i] = list(market.schools[::-1])
    spec.update(capacity=spec["capacity"] + 3, priorities=spec["priorities"][::-1], constrained=[1])
    edited = market.edit(
        {i: ranked}, {place: spec["priorities"]}, {place: spec["capacity"]}, {place: [1]}
    )
    assert edited.to_dict() == document
    assert market.to_dict() == before == market.edit().to_dict()


def test_an_edit_of_a_school_reaches_its_seat_groups():
    edited = GROUPED.edit(priorities={"N": ["a", "b", "c", "d"]}, constrained=["N"]).per_group
    assert edited.priorities["N (open)"] == (("a",), ("b",), ("c",), ("d",))
    assert edited.priorities["N (walk)"] == (("c",), ("b",))  # it has a list of its own
    assert set(edited.constrained.values()) == {True}
    mixed = GROUPED.edit(constrained={"N (walk)": True, "N": False}).per_group
    assert mixed.constrained == {"N (open)": False, "N (walk)": True, "S": True}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.edit(preferences={"A": []}), "no student 'A'. Did you mean 'a'"),
        (lambda m: m.edit(preferences={"a": ["Z"]}), "student 'a': there is no school 'Z'"),
        (lambda m: m.edit(capacities={"N (wlak)": 1}), r"Did you mean 'N \(walk\)'"),
        (lambda m: m.edit(capacities={"N": 5}), r"Name the group .* 'N \(walk\)'"),
        (lambda m: m.edit(capacities=2), "capacities must be a dictionary"),
        (lambda m: m.edit(constrained=False), "constrained must be a dictionary"),
        (lambda m: m.without(students="a"), "must be a list"),
        (lambda m: m.without(schools=["n"]), "no school 'n'. Did you mean 'N'"),
        (lambda m: m.order("N"), "per_group"),
    ],
)
def test_bad_changes_are_named(change, message):
    with pytest.raises(sg.MarketError, match=message):
        change(GROUPED)


@given(SEEDS)
def test_without_keeps_levels_and_the_lottery(seed):
    market, rng = either_kind(seed), random.Random(seed)
    students, schools = (
        [x for x in side if rng.random() < 0.4] for side in (market.students, market.schools)
    )
    smaller = market.without(students, schools)
    assert smaller == sg.Market.from_dict(copy.deepcopy(smaller.to_dict()))  # it is a valid market
    assert smaller.preferences == {
        i: tuple(s for s in ranked if s not in schools)
        for i, ranked in market.preferences.items()
        if i not in students
    }
    old, new = market.per_group, smaller.per_group
    assert new.capacities == {s: q for s, q in old.capacities.items() if s[:2] not in schools}
    for s in new.schools:
        assert (new.constrained[s], new.unlisted[s]) == (old.constrained[s], old.unlisted[s])
        assert all(new.level(s, i) == old.level(s, i) for i in new.students)
        assert new.order(s) == tuple(i for i in old.order(s) if i not in students)


def test_names_may_be_given_as_text_or_as_numbers():
    market = ODD_MARKETS["integers"]
    assert market.without(["10"], [2]).preferences == {1: (1,), 2: (1,)}
    assert market.edit(capacities={"1": 4}).capacities == {1: 4, 2: 1}


@given(SEEDS)
def test_a_schools_order_is_by_level_and_then_by_number(seed):
    document = random_document(seed)
    market = sg.Market.from_dict(document)
    for s in market.schools:
        numbers = document["lottery"].get(s, document["lottery"])
        eligible = [i for i in numbers if market.level(s, i)]
        assert list(market.order(s)) == sorted(
            eligible, key=lambda i: (market.level(s, i), numbers[i])
        )


def test_released_pickles_open():
    kept = pickle.loads((ROOT / "tests" / "formats" / "market-1.pickle").read_bytes())
    run = sg.load_run(ROOT / "tests" / "formats" / "run-1-stc.json")
    assert kept["market"] == run.market and kept["per_group"] == run.market.per_group
    assert sg.stc(kept["market"]).matching == kept["matching"]
    assert sg.boston(kept["per_group"]).matching == sg.boston(run.market).matching.per_group
    assert kept["verdict"].student_optimal
