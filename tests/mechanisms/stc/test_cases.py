"""The expected traces, round by round, and the published answers."""

import json

import pytest

import stcgraph as sg
from tests.support.markets import CASES, DATA, needs_data


def as_recorded(round_):
    graph = round_.graph

    def targets(kind, name):
        return [target for _, target in graph.successors((kind, name))]

    assert set(graph) == {("student", i) for i in round_.transfer_students} | {
        ("school", s) for s in round_.transfer_schools
    }
    assert all(graph.out_degree(("student", i)) == 1 for i in round_.transfer_students)
    return {
        "before": dict(round_.before),
        "after": dict(round_.after),
        "available_students": sorted(round_.available_students),
        "available_schools": sorted(round_.available_schools),
        "waitlists": {s: sorted(students) for s, students in round_.waitlists.items()},
        "transfer_students": sorted(round_.transfer_students),
        "transfer_schools": sorted(round_.transfer_schools),
        "student_pointers": {i: targets("student", i)[0] for i in round_.transfer_students},
        "school_pointers": {s: targets("school", s) for s in round_.transfer_schools},
        "cycles": [
            [list(pair) for pair in zip(c.schools, c.students, strict=True)] for c in round_.cycles
        ],
    }


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_every_round_is_as_expected(case):
    run = sg.stc(sg.Market.from_dict(case["market"]), **case["options"])
    assert [as_recorded(r) for r in run.rounds] == case["rounds"]
    assert as_recorded(run.final) == {**case["final"], "after": case["matching"]}
    assert run.matching == case["matching"]


@pytest.mark.parametrize("case", CASES[:11], ids=lambda case: case["name"])
def test_examples_are_the_papers_markets(case):
    assert sg.example(case["name"]) == sg.Market.from_dict(case["market"])


@needs_data
def test_published_da_and_ttc_answers():
    mechanisms = {
        "da_student": sg.deferred_acceptance,
        "da_school": lambda market: sg.deferred_acceptance(market, proposing="schools"),
        "ttc": sg.top_trading_cycles,
    }
    compared = 0
    for path in sorted((DATA / "textbook").glob("*.json")):
        book = json.loads(path.read_text("utf-8"))
        market = sg.Market.from_dict(book["market"])
        for name in mechanisms.keys() & book["expected"].keys():
            assert mechanisms[name](market).matching == book["expected"][name], (path.name, name)
            if name != "da_school":
                reduced = market.replace(constrained=name == "da_student")
                assert sg.stc(reduced).matching == book["expected"][name], (path.name, name)
            compared += 1
    assert compared == 7
