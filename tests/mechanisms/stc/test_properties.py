"""The paper's theorems, against brute force on seeded random markets."""

import random

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

import stcgraph as sg
from tests.support.markets import documents, shuffled
from tests.support.oracle import Oracle

seeds = st.integers(0, 1000)
lotteries = st.sampled_from([{}, {"seed": 1}, {"seed": 2, "tie_breaking": "multiple"}])


def pseudo_stable_matching(oracle, seed):
    return random.Random(seed).choice([mu for mu in oracle.matchings() if oracle.pseudo_stable(mu)])


def assert_improves_to_an_optimum(run, oracle):
    for round_ in run.rounds:
        assert oracle.pseudo_stable(round_.after)
        assert oracle.dominates(round_.after, round_.before)
    assert run.final.before == run.matching
    assert oracle.stable(run.matching)
    assert oracle.student_optimal(run.matching)


@given(documents(), lotteries)
def test_rounds_improve_and_the_result_is_student_optimal(document, lottery):
    assert_improves_to_an_optimum(
        sg.stc(sg.Market.from_dict(document), **lottery), Oracle(document)
    )


@given(documents(), seeds)
def test_any_pseudo_stable_start_leads_to_an_optimum(document, seed):
    oracle = Oracle(document)
    start = pseudo_stable_matching(oracle, seed)
    run = sg.stc(sg.Market.from_dict(document), start=start)
    assert run.start == start == [*run.rounds, run.final][0].before
    assert_improves_to_an_optimum(run, oracle)


@given(documents(), seeds)
def test_any_cycle_rule_leads_to_an_optimum(document, seed):
    rng = random.Random(seed)

    def one_at_random(graph):
        return [rng.choice(sorted(nx.simple_cycles(graph), key=sorted))]

    run = sg.stc(sg.Market.from_dict(document), select=one_at_random)
    assert all(len(round_.cycles) == 1 for round_ in run.rounds)
    assert_improves_to_an_optimum(run, Oracle(document))


@given(documents(20, 6))
def test_no_further_cycle_fits_beside_the_chosen(document):
    for round_ in sg.stc(sg.Market.from_dict(document)).rounds:
        moved = [("student", i) for cycle in round_.cycles for i in cycle.students]
        assert len(set(moved)) == len(moved)
        round_.graph.remove_nodes_from(moved)
        assert nx.is_directed_acyclic_graph(round_.graph)


@given(documents(20, 6, constrained=True, ties=False))
def test_stc_is_da_when_all_schools_are_constrained(document):
    market = sg.Market.from_dict(document)
    assert sg.stc(market).matching == sg.deferred_acceptance(market).matching


@given(documents(20, 6, constrained=False), lotteries)
def test_stc_is_ttc_when_no_school_is_constrained(document, lottery):
    market = sg.Market.from_dict(document)
    run = sg.top_trading_cycles(market, **lottery)
    assert sg.stc(market, **lottery).matching == run.matching == run.final.before


@given(documents(12, 5), lotteries)
def test_a_ttc_round_clears_exactly_the_cycles_of_its_graph(document, lottery):
    run = sg.top_trading_cycles(sg.Market.from_dict(document), **lottery)
    for round_ in [*run.rounds, run.final]:
        assert set(map(sg.Cycle.from_nodes, nx.simple_cycles(round_.graph))) == set(round_.cycles)


@given(documents(constrained=True, ties=False))
def test_da_gives_the_best_and_the_worst_stable_matching(document):
    market, oracle = sg.Market.from_dict(document), Oracle(document)
    best, worst = (sg.deferred_acceptance(market, side) for side in ("students", "schools"))
    stable = [mu for mu in oracle.matchings() if oracle.stable(mu)]
    assert best.final.before == best.matching and best.matching in stable
    assert worst.final.before == worst.matching and worst.matching in stable
    for mu in stable:
        assert mu == best.matching or oracle.dominates(best.matching, mu)
        assert mu == worst.matching or oracle.dominates(mu, worst.matching)


@given(documents(4, 3), seeds)
def test_theorem_4_cycles_exist_exactly_below_the_optimum(document, seed):
    market, oracle = sg.Market.from_dict(document), Oracle(document)
    mu = pseudo_stable_matching(oracle, seed)
    cycles = list(nx.simple_cycles(sg.transfer_graph(market, mu)))
    assert bool(cycles) != oracle.student_optimal(mu)
    for cycle in cycles:
        better = sg.implement(market, mu, cycle)
        assert better in list(oracle.matchings())
        assert oracle.pseudo_stable(better) and oracle.dominates(better, mu)


@given(documents(12, 5), lotteries, seeds)
def test_input_order_changes_nothing(document, lottery, seed):
    def everything(document):
        market = sg.Market.from_dict(document)
        runs = [
            f(market, **lottery) for f in (sg.stc, sg.deferred_acceptance, sg.top_trading_cycles)
        ]
        return repr(
            [market.to_dict()]
            + [(run.matching, sg.check(market, run.matching).to_dict()) for run in runs]
            + [(r.cycles, list(r.graph.edges(data=True))) for run in runs for r in run.rounds]
        )

    assert everything(shuffled(document, seed)) == everything(document)
