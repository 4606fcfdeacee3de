"""The options of `stc`, and what runs and rounds offer."""

import gc
import os
import pickle
import subprocess
import sys

import networkx as nx
import pytest

import stcgraph as sg

EXAMPLE_8 = sg.example("example-8")
SWAP = [("school", "s1"), ("student", "i1"), ("school", "s2"), ("student", "i2")]
FIRST = [("school", "s1"), ("student", "i1")]
GALE_SHAPLEY = {"i1": "s1", "i2": "s2", "i3": "s3"}


def test_the_graph_is_the_rounds_pointers():
    graph = sg.stc(EXAMPLE_8).rounds[2].graph
    assert {(a[1], b[1]): data for a, b, data in graph.edges(data=True)} == {
        ("i1", "s2"): {"kind": "wants", "cycle": 0},
        ("i2", "s1"): {"kind": "wants", "cycle": 0},
        ("i3", "s1"): {"kind": "wants", "cycle": None},
        ("s1", "i1"): {"kind": "enrols", "cycle": 0},
        ("s2", "i2"): {"kind": "enrols", "cycle": 0},
        ("s3", "i2"): {"kind": "empty seat", "cycle": None},
    }


def test_changing_a_graph_does_not_change_the_run():
    run = sg.stc(EXAMPLE_8)
    round_ = run.rounds[2]
    round_.graph.clear()
    assert round_.explain() == run.rounds[2].explain()
    assert len(run.rounds[2].graph) == 6


def test_rounds_are_a_sequence_in_any_order():
    run = sg.stc(EXAMPLE_8)
    forward = [r.before for r in run.rounds]
    assert [r.before for r in reversed(run.rounds)] == forward[::-1]
    assert [r.number for r in run.rounds[1::2]] == [2, 4]
    assert run.rounds[-1].after == run.matching
    assert run.rounds.index(run.rounds[2]) == 2
    with pytest.raises(IndexError):
        run.rounds[4]


@pytest.mark.parametrize("mechanism", [sg.stc, sg.deferred_acceptance, sg.top_trading_cycles])
def test_runs_pickle(mechanism):
    run = mechanism(sg.example("district"))
    edges = [list(r.graph.edges) for r in run.rounds]
    twin = pickle.loads(pickle.dumps(run))
    assert twin.matching == run.matching
    assert [list(r.graph.edges) for r in twin.rounds] == edges


def test_a_student_and_a_school_may_share_a_name():
    market = sg.Market({"A": ["B"], "B": ["A"]}, {"A": ["A", "B"], "B": ["B", "A"]}, 1, False)
    [round_] = sg.stc(market).rounds
    assert len(round_.graph) == 4
    assert round_.after == {"A": "B", "B": "A"}


def test_an_empty_market():
    run = sg.stc(sg.Market({}))
    assert (run.matching, len(run.rounds), len(run.final.graph)) == ({}, 0, 0)


def test_iter_rounds_computes_one_round_at_a_time():
    seen = []

    def rule(graph):
        seen.append(graph)
        return sg.disjoint_cycles(graph)

    rounds = sg.iter_rounds(EXAMPLE_8, select=rule)
    first = next(rounds)
    assert len(seen) == 1
    expected = [(r.cycles, r.waitlists, r.after) for r in sg.stc(EXAMPLE_8).rounds]
    assert [(r.cycles, r.waitlists, r.after) for r in (first, *rounds)] == expected


def test_a_rule_may_spoil_its_graph_and_may_return_edges():
    def rule(graph):
        edges = nx.find_cycle(graph)
        graph.clear()
        return [edges]

    assert sg.stc(EXAMPLE_8, select=rule).matching == sg.stc(EXAMPLE_8).matching


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (None, "expected a list of cycles"),
        ([], "no cycle was chosen"),
        (FIRST, "A cycle is a list of nodes"),
        ([["s1", "i1"]], "A cycle is a list of nodes"),
        ([FIRST, FIRST], "two cycles share student 'i1'"),
        ([FIRST + FIRST], "repeats a node"),
        ([FIRST[:1]], "must alternate"),
        ([SWAP], "student 'i1' does not point to school 's2'"),
    ],
)
def test_a_rules_choice_is_validated(choice, message):
    with pytest.raises(sg.MarketError, match="round 1") as error:
        sg.stc(EXAMPLE_8, select=lambda graph: choice)
    assert message in str(error.value)


@pytest.mark.parametrize("function", [sg.stc, sg.iter_rounds])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "DA"}, "Did you mean 'da'?"),
        ({"start": {"i3": "s2"}}, "not pseudo-stable: i1 prefers s2"),
        ({"tie_breaking": "singel"}, "Did you mean 'single'?"),
        ({"engine": "graf"}, "Did you mean 'graph'?"),
        ({"seed": "1"}, "seed must be an integer"),
        ({"select": "first"}, "select must be a function"),
    ],
)
def test_bad_options_fail_at_the_call(function, options, message):
    with pytest.raises(sg.MarketError) as error:
        function(EXAMPLE_8, **options)
    assert message in str(error.value)


def test_a_dictionary_is_not_a_market():
    with pytest.raises(sg.MarketError, match="from_dict"):
        sg.stc(EXAMPLE_8.to_dict())


def test_implement_takes_only_stable_transfer_cycles():
    assert sg.implement(EXAMPLE_8, GALE_SHAPLEY, SWAP) == {"i1": "s2", "i2": "s1", "i3": "s3"}
    with pytest.raises(sg.MarketError, match="'i2' is not on the waitlist of 's1'"):
        sg.implement(sg.example("example-6"), GALE_SHAPLEY, SWAP)
    with pytest.raises(sg.MarketError, match="'s1' neither enrols 'i3' nor has an empty seat"):
        sg.implement(EXAMPLE_8, GALE_SHAPLEY, [("school", "s1"), ("student", "i3")])


def test_check_lists_overridden_priorities_apart_from_violations():
    swapped = sg.stc(EXAMPLE_8).matching
    relaxed, strict = sg.check(EXAMPLE_8, swapped), sg.check(sg.example("example-6"), swapped)
    assert relaxed and not relaxed.violations and not strict and not strict.overridden
    for [found] in (relaxed.overridden, strict.violations):
        assert (found.student, found.school, found.holder) == ("i3", "s1", "i2")


def python(code, **environment):
    return subprocess.check_output([sys.executable, "-c", code], env=os.environ | environment)


def test_the_hash_seed_changes_nothing():
    code = """import stcgraph as sg
run = sg.stc(sg.example("district"), seed=1)
print(ascii([(r.cycles, r.waitlists, r.transfer_students, r.graph.edges) for r in run.rounds]))
print(ascii(sg.check(run.market, run.matching)))"""
    assert len({python(code, PYTHONHASHSEED=seed) for seed in "123"}) == 1


def test_solving_loads_no_heavy_library():
    code = """import sys, stcgraph as sg
sg.check(sg.example("district"), sg.stc(sg.example("district")).matching)
print(sorted({"matplotlib", "pandas", "numba"} & sys.modules.keys()))"""
    assert python(code).strip() == b"[]"


def test_a_cycle_made_from_lists_equals_one_made_from_tuples():
    assert {sg.Cycle(["s1"], ["i1"])} == {sg.Cycle(("s1",), ("i1",))}


@pytest.mark.parametrize(
    "slip",
    [
        lambda: sg.Cycle(["s1", "s2"], ["i1"]),
        lambda: sg.Cycle("s1", "i1"),
        lambda: sg.Cycle.from_nodes(["s1", "i1"]),
        lambda: sg.Cycle.from_pairs(["s1", "i1"]),
        lambda: sg.disjoint_cycles(sg.stc(sg.example("example-8")).rounds[0]),
        lambda: sg.stc(sg.example("example-8")).lottery.number("i1", "s1"),
    ],
)
def test_slips_with_cycles_and_lotteries_are_market_errors(slip):
    with pytest.raises(sg.MarketError):
        slip()


def test_numbered_students_and_schools_are_told_apart():
    market = sg.Market({1: [2], 2: [2]}, {2: [1, 2]})
    assert str(sg.stc(market).rounds[0].cycles[0]) == "School 2 → Student 1 → School 2"
    assert "Student 1 prefers School 2" in str(sg.check(market, {2: 2}))
    assert "School 2 has an empty seat that Student 1" in str(sg.check(market, {}))


@pytest.mark.parametrize("enabled", [False, True])
def test_the_garbage_collector_is_left_as_it_was_found(enabled):
    (gc.enable if enabled else gc.disable)()
    try:
        assert sg.stc(EXAMPLE_8).rounds[0].graph
        with pytest.raises(sg.MarketError):
            sg.Market.from_tables(7)
        assert gc.isenabled() == enabled
    finally:
        gc.enable()


def test_research_results_and_seat_groups_tell_numbered_names_apart():
    market = sg.Market({1: [1, 2], 2: [2, 1]}, {1: [2, 1], 2: [1, 2]})
    (found,) = sg.school_manipulations(market, "da", schools=[1])
    assert str(found).endswith("School 1 gets Student 2 instead of Student 1.")
    closed = market.replace(capacities={1: 0})
    told = str(sg.diff(sg.deferred_acceptance(market), sg.deferred_acceptance(closed)))
    assert "the seats of School 1" in told
    assert "Student 1: School 1 (choice 1) → School 2 (choice 2)" in told
    grouped = sg.Market({1: [1]}, seat_groups={1: [{"name": "walk", "capacity": 1}]})
    assert "School 1 (walk) → Student 1" in sg.stc(grouped).rounds[0].explain()


def test_a_saved_run_given_as_a_market_is_named_as_such(tmp_path):
    sg.stc(EXAMPLE_8).save(tmp_path / "run.json")
    with pytest.raises(sg.MarketError, match="a saved run, not a market"):
        sg.load(tmp_path / "run.json")
