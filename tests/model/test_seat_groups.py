"""Schools whose seats come in groups."""

import copy
import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS
from tests.support.markets import grouped_document
from tests.support.oracle import Oracle

WALK = {"name": "walk", "capacity": 1, "priorities": ["Ana", "Ben"], "constrained": False}
OPEN = {"name": "open", "capacity": 1}


def town(*groups, **changes):
    arguments = {
        "preferences": {"Ana": ["North"], "Ben": ["North", "South"], "Cy": ["North", "South"]},
        "priorities": {"North": ["Ana", "Cy", "Ben"], "South": []},
        "unlisted": "last",
        "seat_groups": {"North": groups or [WALK, OPEN]},
    }
    return sg.Market(**arguments | changes)


grouped_documents = st.integers(0, 2**32).map(grouped_document)


def test_groups_are_tried_in_the_stated_order():
    """Ana takes whichever seat is tried first, which decides who is best for the other."""
    assert dict(sg.stc(town(WALK, OPEN)).matching) == {
        "Ana": "North",
        "Ben": "South",
        "Cy": "North",
    }
    assert dict(sg.stc(town(OPEN, WALK)).matching) == {
        "Ana": "North",
        "Ben": "North",
        "Cy": "South",
    }


def test_results_are_per_school_and_the_groups_can_be_asked_for():
    market = town()
    matching = sg.stc(market).matching
    assert market.capacities == {"North": 2, "South": 1}
    assert matching.by_school == {"North": ("Ana", "Cy"), "South": ("Ben",)}
    assert dict(matching.per_group) == {"Ana": "North (walk)", "Ben": "South", "Cy": "North (open)"}
    assert matching.to_frame().to_numpy().tolist() == [
        ["Ana", "North", 1, "walk"],
        ["Ben", "South", 2, None],
        ["Cy", "North", 1, "open"],
    ]


def test_a_group_takes_from_its_school_what_it_leaves_unsaid():
    split = town(unlisted="ineligible").per_group
    assert [split.level("North (open)", i) for i in split.students] == [1, 3, 2]
    assert [split.level("North (walk)", i) for i in split.students] == [1, 2, None]
    assert split.constrained == {"North (walk)": False, "North (open)": True, "South": True}


def test_json_and_python_declare_the_same_market():
    document = {
        "students": {"Ana": ["North"], "Ben": ["North", "South"], "Cy": ["North", "South"]},
        "schools": {
            "North": {
                "priorities": ["Ana", "Cy", "Ben"],
                "unlisted": "last",
                "seat_groups": [WALK, OPEN],
            },
            "South": {},
        },
    }
    untouched = copy.deepcopy(document)
    assert sg.Market.from_dict(document) == town() != town(OPEN, WALK)
    assert document == untouched


@given(grouped_documents)
def test_groups_survive_json_pickle_and_replace(pair):
    market = sg.Market.from_dict(pair[0])
    saved = sg.Market.from_dict(json.loads(json.dumps(market.to_dict())))
    for twin in (saved, pickle.loads(pickle.dumps(market)), market.replace()):
        assert twin == market
        assert twin.per_group == sg.Market.from_dict(pair[1])


@given(grouped_documents, st.sampled_from([None, "da"]))
def test_the_guarantees_hold_per_group(pair, start):
    market, oracle = sg.Market.from_dict(pair[0]), Oracle(pair[1])
    run = sg.stc(market, start=start)
    places = dict(run.matching.per_group)
    assert oracle.stable(places) and oracle.student_optimal(places)
    assert dict(run.matching) == {i: s and s.split(" ")[0] for i, s in places.items()}


@given(grouped_documents, st.randoms(use_true_random=False))
def test_check_judges_any_seating_per_group(pair, rng):
    oracle = Oracle(pair[1])
    places = rng.choice(list(oracle.matchings()))
    verdict = sg.check(sg.Market.from_dict(pair[0]), places)
    for name in ("pseudo_stable", "stable", "student_optimal", "pareto_efficient"):
        assert getattr(verdict, name) == getattr(oracle, name)(places)


@pytest.mark.parametrize("name", sorted(MECHANISMS.keys() - {"boston"}))
def test_a_mechanism_treats_groups_as_schools(name):
    for seed in range(25):
        grouped, plain = (sg.Market.from_dict(document) for document in grouped_document(seed))
        matching = MECHANISMS[name](grouped).matching
        assert dict(matching.per_group) == dict(MECHANISMS[name](plain).matching)
        assert set(matching.values()) <= {None, *grouped.schools}


def test_the_groups_of_a_school_share_its_lottery():
    lists = {f"i{k}": ["North"] for k in range(12)}
    whole = sg.Market(lists, capacities=2)
    halved = sg.Market(lists, seat_groups={"North": [OPEN, OPEN | {"name": "other"}]})
    for seed in range(10):
        first, second = (sg.stc(m, seed=seed, tie_breaking="multiple") for m in (whole, halved))
        assert dict(first.matching) == dict(second.matching)


def test_integer_names_and_a_group_of_a_billion():
    groups = [{"name": 1, "capacity": 0}, {"name": 2, "capacity": 10**9}]
    market = sg.Market({7: [7], 8: [7], 9: []}, seat_groups={7: groups})
    matching = sg.stc(market).matching
    assert dict(matching) == {7: 7, 8: 7, 9: None}
    assert matching.per_group[8] == "7 (2)"


def test_a_matching_that_names_no_groups_is_seated_with_a_warning():
    with pytest.warns(sg.MarketWarning, match="names no seat groups at 'North'"):
        assert sg.check(town(), {"Ana": "North", "Ben": "South", "Cy": "North"})


def test_an_applicant_missing_from_a_group_list_is_warned_of():
    with pytest.warns(sg.MarketWarning, match="'Cy' at 'North'"):
        town(unlisted=None)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"seat_groups": {"North": []}}, "at least one group"),
        ({"seat_groups": {"North": OPEN}}, "seat groups of school 'North' must be a list"),
        ({"seat_groups": [OPEN]}, "seat_groups must be a dictionary"),
        ({"seat_groups": {"North": ["open"]}}, "Seat group 1 of school 'North' must be a dict"),
        ({"seat_groups": {"North": [OPEN, {"name": "x"}]}}, "group 2 .* a name and a capacity"),
        ({"seat_groups": {"North": [OPEN, OPEN]}}, "'open' appears twice"),
        ({"seat_groups": {"North": [OPEN | {"priority": []}]}}, "Did you mean 'priorities'"),
        ({"seat_groups": {"North": [OPEN | {"capacity": -1}]}}, "capacity of seat group 'open'"),
        ({"seat_groups": {"North": [OPEN | {"priorities": ["Anna"]}]}}, "Did you mean 'Ana'"),
        ({"seat_groups": {"North": [WALK | {"constrained": [4]}]}}, "no level 4"),
        ({"capacities": {"North": 3, "South": 1}}, "capacity 3, but its seat groups add up to 2"),
        ({"capacities": {"North (open)": 1}}, r"'North \(open\)' appears 2 times"),
    ],
)
def test_bad_groups_are_named(changes, message):
    with pytest.raises(sg.MarketError, match=message):
        town(**changes)


def test_a_group_cannot_be_overfilled_or_asked_for_one_level():
    with pytest.raises(sg.MarketError, match=r"'North \(walk\)' more students"):
        sg.check(town(), {"Ana": "North (walk)", "Ben": "North (walk)"})
    with pytest.raises(sg.MarketError, match="per_group"):
        town().level("North", "Ana")
