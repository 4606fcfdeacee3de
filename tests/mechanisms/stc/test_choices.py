"""The search over choices of cycles finds what brute force finds."""

import pytest

import stcgraph as sg
from stcgraph.mechanisms.stc.choices import Search, TooManyChoices
from tests.support.by_hand import STC
from tests.support.markets import crowded, random_document


def test_it_plays_each_possible_round_once():
    forks = 0
    for seed in range(80):
        document = crowded(seed, 5, 3, ties=0.3) if seed % 2 else random_document(seed)
        solver, run = STC(document), sg.stc(sg.Market.from_dict(document))
        states = solver.reachable([solver.start])
        truth = [(a[0], b[0]) for a in states for b in solver.options(a)]
        found = [
            (tuple(branch.before.values()), tuple(branch.after.values()))
            for branch in Search(run.lottery).explore(run.log.start)
        ]
        assert sorted(found, key=str) == sorted(truth, key=str), seed
        assert all(Search(run.lottery).reaches(run.log.start, solver.mu(x)) for x in states), seed
        forks += len(truth) >= len(states)
    assert forks > 10


def test_it_stops_at_its_limit():
    run = sg.stc(sg.example("example-8"))
    with pytest.raises(TooManyChoices, match="over 20 steps"):
        list(Search(run.lottery, 20).explore(run.log.start))
