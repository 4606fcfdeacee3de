"""Stable improvement cycles."""

import stcgraph as sg
from tests.support.markets import (
    crowded,
)
from tests.support.oracle import Oracle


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


def test_the_player_judges_the_market_as_given_also_after_loading(tmp_path):
    market = sg.example("example-8")
    run = sg.stable_improvement_cycles(market)
    run.save(tmp_path / "run.json")
    assert not sg.check(market, run.matching) and sg.check(run.market, run.matching)
    for page in run.to_html(), sg.load_run(tmp_path / "run.json").to_html():
        assert "is not student optimal stable" in page and "every school as constrained" in page
