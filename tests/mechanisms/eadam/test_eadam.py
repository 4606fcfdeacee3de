"""EADAM and its rounds, against Kesten's own algorithm."""

import random
from collections import Counter
from functools import partial
from itertools import combinations

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

import stcgraph as sg
from tests.support.markets import (
    crowded,
    documents,
    random_document,
    school_order,
)
from tests.support.oracle import Oracle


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


def test_the_rounds_reach_that_matching_and_name_every_waiver():
    counts = Counter()
    for seed in range(300):
        document = crowded(seed, 10, 6, ties=0.1) if seed % 3 else random_document(seed, 10, 6)
        market, oracle = sg.Market.from_dict(document), Oracle(document)
        consenting = {i for i in market.students if random.Random(f"{seed}{i}").random() < 0.8}
        run = sg.eadam(market, consenting=consenting)
        first, *later = run.rounds
        mu = dict(first.after)
        assert mu == kesten(document, ()) and not first.waivers
        for round in later:
            moves = dict(move for cycle in round.cycles for move in cycle.moves)
            passed = {
                (i, s)
                for j, s in moves.items()
                for i in mu
                if s in oracle.wants(mu, i)
                and school_order(document, s)(i) < school_order(document, s)(j)
            }
            assert set(round.waivers) == passed
            assert all(i in consenting and mu[i] == run.matching[i] for i, _ in passed)
            assert set(round.cycles) == set(map(sg.Cycle.from_nodes, nx.simple_cycles(round.graph)))
            assert round.before == mu and oracle.dominates(mu | moves, mu)
            mu |= moves
        assert mu == kesten(document, consenting) and not run.final.graph
        counts[min(len(later), 2)] += 1
    assert counts[1] >= 20 and counts[2] >= 3
