"""Boston, serial dictatorship, SIC and EADAM, and the contract that every mechanism keeps."""

import json
import pickle
import random
from collections import Counter
from functools import partial
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS, resolve, resolve_all
from tests.support.markets import (
    DATA,
    ODD_MARKETS,
    crowded,
    documents,
    needs_data,
    random_document,
    school_order,
    shuffled,
)
from tests.support.oracle import Oracle

every_mechanism = pytest.mark.parametrize("name", MECHANISMS)


@every_mechanism
@pytest.mark.parametrize("lottery", [{}, {"seed": 3}, {"seed": 3, "tie_breaking": "multiple"}])
def test_contract(name, lottery):
    mechanism, state = MECHANISMS[name], random.getstate()
    for seed in range(15):
        document = random_document(seed)
        market, oracle = sg.Market.from_dict(document), Oracle(document)
        run = mechanism(market, **lottery)
        assert isinstance(run, sg.Run) and run.mechanism == name.removesuffix("-from-da")
        assert run.lottery.seed == lottery.get("seed")
        assert dict(run.matching) in list(oracle.matchings())
        assert not oracle.wasted(run.matching)
        assert run.final.after == run.matching == pickle.loads(pickle.dumps(run)).matching
        again = mechanism(sg.Market.from_dict(shuffled(document, seed)), **lottery)
        assert list(again.matching.items()) == list(run.matching.items())
    assert random.getstate() == state


@every_mechanism
@pytest.mark.parametrize("market", ODD_MARKETS.values(), ids=ODD_MARKETS)
def test_contract_on_odd_markets(name, market):
    matching = MECHANISMS[name](market).matching
    assert tuple(matching) == market.students
    assert all(s is None or s in market.preferences[i] for i, s in matching.items())
    assert not sg.check(market, matching).wasted


@every_mechanism
def test_contract_on_bad_arguments(name):
    market = sg.example("example-8")
    with pytest.raises(sg.MarketError, match="Expected a Market"):
        MECHANISMS[name](market.to_dict())
    with pytest.raises(sg.MarketError, match="seed must be"):
        MECHANISMS[name](market, seed="7")
    with pytest.raises(sg.MarketError, match="Did you mean 'multiple'"):
        MECHANISMS[name](market, tie_breaking="multi")


@needs_data
@pytest.mark.parametrize(
    ("file", "key", "mechanism"),
    [
        ("boston-vs-da", "boston", sg.boston),
        ("common-priority", "serial_dictatorship", sg.serial_dictatorship),
        ("common-priority", "serial_dictatorship", sg.eadam),
        ("boston-vs-da", "da_student", sg.stable_improvement_cycles),
        ("gusfield-irving-1989", "da_student", sg.stable_improvement_cycles),
        ("gusfield-irving-1989", "da_student", partial(sg.eadam, consenting=[])),
        ("roth-sotomayor-p16", "da_student", sg.eadam),
    ],
)
def test_published_answers(file, key, mechanism):
    case = json.loads((DATA / "textbook" / f"{file}.json").read_text())
    assert mechanism(sg.Market.from_dict(case["market"])).matching == case["expected"][key]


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
def test_serial_dictatorship_is_lexicographically_best(document):
    oracle, order = Oracle(document), list(shuffled(document, 1)["students"])
    best = min(oracle.matchings(), key=lambda mu: [oracle.place(i, mu[i]) for i in order])
    assert sg.serial_dictatorship(sg.Market.from_dict(document), order=order).matching == best


def test_the_default_order_is_common_priorities_or_else_the_lottery():
    lists = {i: ["x", "y", "z"] for i in "abc"}
    plain = sg.Market(lists, lottery={"b": 1, "c": 2, "a": 3})
    common = plain.replace(priorities={s: [["a", "c"], "b"] for s in "xyz"})
    differing = common.replace(priorities={**common.priorities, "z": ["a", "b", "c"]})
    for market, order, turns in [
        (plain, "lottery", "bca"),
        (common, "priority", "cab"),
        (differing, "lottery", "bca"),
    ]:
        run = sg.serial_dictatorship(market)
        assert (run.options["order"], run.matching) == (order, dict(zip(turns, "xyz", strict=True)))
    assert sg.serial_dictatorship(common, order="lottery").matching["b"] == "x"
    with pytest.raises(sg.MarketError, match="same priorities"):
        sg.serial_dictatorship(differing, order="priority")


def test_turns_under_a_lottery_for_each_school():
    lists = {i: ["y", "x"] for i in "ab"}
    own = sg.Market(lists, lottery={"x": {"b": 1, "a": 2}, "y": {"a": 1, "b": 2}})
    assert sg.serial_dictatorship(own).matching["b"] == "y"
    for seed in range(5):
        multiple = sg.serial_dictatorship(own, seed=seed, tie_breaking="multiple")
        assert multiple.matching == sg.deferred_acceptance(own, seed=seed).matching


@pytest.mark.parametrize(
    ("mechanism", "options", "message"),
    [
        (sg.serial_dictatorship, {"order": ["i1", "i2"]}, "'i3' missing"),
        (sg.serial_dictatorship, {"order": ["i1", "i1", "i2", "i3"]}, "'i1' appears 2 times"),
        (sg.serial_dictatorship, {"order": {"i1", "i2", "i3"}}, "a set has no order"),
        (sg.serial_dictatorship, {"order": "lotery"}, "Did you mean 'lottery'"),
        (sg.eadam, {"consenting": ["I1"]}, "no student 'I1'. Did you mean 'i1'"),
        (sg.eadam, {"consenting": "i1"}, "must be a list"),
    ],
)
def test_bad_options(mechanism, options, message):
    with pytest.raises(sg.MarketError, match=message):
        mechanism(sg.example("example-8"), **options)


def test_sic_is_student_optimal_with_every_school_constrained_and_improves_on_da():
    improved = 0
    for seed in range(150):
        document = crowded(seed, 4, 4, ties=0.5)
        market = sg.Market.from_dict(document)
        for school in document["schools"].values():
            school["constrained"] = True
        oracle, run = Oracle(document), sg.stable_improvement_cycles(market)
        da = sg.deferred_acceptance(market).matching
        assert oracle.student_optimal(run.matching)
        assert run.start == da and run.market == sg.Market.from_dict(document)
        assert oracle.dominates(run.matching, da) if run.rounds else run.matching == da
        improved += bool(run.rounds)
    assert improved >= 5


def da_with_interrupters(document, lists):
    """DA, and the (step, student, school) of each interrupting pair, as Kesten defines them.

    She is held from one step and rejected at a later one, and somebody else is rejected by that
    school at the first of those steps or between the two.
    """
    oracle, left = Oracle(document), {i: list(ranked) for i, ranked in lists.items()}
    mu, since, rejections, pairs = dict.fromkeys(lists), {}, [], []
    step = 0
    while True:
        step += 1
        proposers = [i for i in mu if mu[i] is None and left[i]]
        if not proposers:
            return mu, pairs
        for i in proposers:
            mu[i], since[i] = left[i].pop(0), step
        for s in oracle.schools:
            pool = sorted((i for i in mu if mu[i] == s), key=school_order(document, s))
            for i in pool[oracle.capacity(s) :]:
                if any(at == s and since[i] <= when < step for when, at in rejections):
                    pairs.append((step, i, s))
                rejections.append((step, s))
                mu[i] = None


def kesten(document, consenting):
    """Strike out the last consenting interrupters' applications and run DA again, until none."""
    lists = {i: Oracle(document).acceptable(i) for i in document["students"]}
    while True:
        mu, pairs = da_with_interrupters(document, lists)
        if not (pairs := [pair for pair in pairs if pair[1] in consenting]):
            return mu
        for step, i, s in pairs:
            if step == pairs[-1][0]:
                lists[i].remove(s)


def test_eadam_is_kestens_algorithm_under_any_consent():
    seen = Counter()
    for seed in range(500):
        document = crowded(seed, 9, 6) if seed % 3 else random_document(seed, 10, 6)
        market, rng = sg.Market.from_dict(document), random.Random(seed)
        some = {i for i in market.students if rng.random() < 0.6}
        da, full, partly = (kesten(document, c) for c in ((), market.students, some))
        assert sg.eadam(market, consenting=[]).matching == da
        assert sg.eadam(market).matching == full
        assert sg.eadam(market, consenting=some).matching == partly
        seen[full != da, da != partly != full] += 1
    assert seen[True, False] >= 50 and seen[True, True] >= 5


@settings(max_examples=40)
@given(documents(4, 4) | st.integers(0, 2**32).map(partial(crowded, students=5, schools=4)))
def test_eadam_keeps_its_promises(document):
    market, oracle = sg.Market.from_dict(document), Oracle(document)
    da, everyone = sg.deferred_acceptance(market).matching, market.students
    assert oracle.pareto_efficient(sg.eadam(market).matching)
    for consenting in (set(c) for k in range(len(everyone)) for c in combinations(everyone, k)):
        mu = sg.eadam(market, consenting=consenting).matching
        assert mu == da or oracle.dominates(mu, da)
        violated = oracle.violated(mu, constrained=True) | oracle.violated(mu, constrained=False)
        assert {i for i, _ in violated} <= consenting
        i = min(set(everyone) - consenting)
        assert sg.eadam(market, consenting=consenting | {i}).matching[i] == mu[i]


@pytest.mark.parametrize("tie_breaking", ["single", "multiple"])
def test_a_function_that_takes_no_seed_still_meets_the_same_lottery(tie_breaking):
    custom = resolve(lambda market: dict(sg.deferred_acceptance(market).matching.per_group))
    groups = {"x": [{"name": "one", "capacity": 1}, {"name": "two", "capacity": 1}]}
    market = sg.Market({k: ["x", "y", "z"] for k in range(6)}, seat_groups=groups)
    for seed in range(5):
        lottery = {"seed": seed, "tie_breaking": tie_breaking}
        expected = sg.deferred_acceptance(market, **lottery).matching
        assert custom(market, **lottery).matching == expected


def test_naming_mechanisms():
    mixed = ["top_trading_cycles", sg.boston, "stc-from-da", kesten, lambda market: {}]
    assert list(resolve_all(mixed)) == ["ttc", "boston", "stc-from-da", "kesten", "custom"]
    assert list(resolve_all(["stc", partial(sg.stc, start="da")])) == ["stc", "stc(start='da')"]
    for given_, message in [
        ("bostn", "Did you mean 'boston'"),
        ([3], "no mechanism 3"),
        ([], "at least one"),
        (["stc", sg.stc], "'stc' appears 2 times"),
    ]:
        with pytest.raises(sg.MarketError, match=message):
            resolve_all(given_)
