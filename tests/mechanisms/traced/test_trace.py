"""A user's own mechanism as an ordinary run."""

import itertools
import json

import pytest

import stcgraph as sg
from tests.support.figures import words
from tests.support.markets import AWKWARD_NAMES, ODD_MARKETS, random_document
from tests.support.mechanisms import careless, parallel
from tests.support.oracle import Oracle

MARKET = sg.example("example-8")


def my_boston(market):
    seated = {}
    for k in range(len(market.schools)):
        for s, seats in market.capacities.items():
            applicants = [
                i for i in market.order(s) if market.rank(i, s) == k + 1 and i not in seated
            ]
            seated |= dict.fromkeys(applicants[: seats - list(seated.values()).count(s)], s)
        yield seated  # the same dictionary every time


@pytest.mark.parametrize("lottery", [{}, {"seed": 4}, {"seed": 4, "tie_breaking": "multiple"}])
def test_a_generator_meets_our_lottery_and_is_kept_round_by_round(lottery):
    for seed in range(10):
        market = sg.generate("correlated", 12, 4, levels=2, seed=seed)
        ours, hers = sg.compare(market, ["boston", my_boston], **lottery).runs.values()
        assert not sg.diff(ours, hers) and repr(hers.lottery) == repr(ours.lottery)
        assert hers.rounds[0].after == ours.rounds[0].after


def test_it_goes_wherever_a_mechanism_does():
    measures = {"rounds": lambda run: len(run.rounds), "seated": lambda run: len(run.matching)}
    mechanisms = {"hers": parallel, "bare": lambda market: {}}
    study = sg.simulate(
        "uniform", 4, students=9, schools=5, mechanisms=mechanisms, measures=measures
    )
    assert [study.mean(m, x).mean for m in mechanisms for x in measures] == [3, 9, 0, 9]
    market = sg.example("town")
    lies = [
        sg.manipulations(market, mechanism).to_dict()["manipulations"]
        for mechanism in ("boston", my_boston)
    ]
    assert lies[0] == lies[1] != []
    found = sg.find_counterexample(
        lambda m: not sg.check(m, sg.trace(m, parallel(m)).matching).blocking_pairs
    )
    assert len(found.market.schools) == 3 and found.runs[-1].title == "Your mechanism"


def test_what_counts_as_rounds():
    def returning(last):
        yield {"i1": "s1"}
        return last

    assert [len(sg.trace(MARKET, returning(x)).rounds) for x in (None, {"i1": "s1"}, {})] == [
        1,
        1,
        2,
    ]
    assert not sg.diff(sg.stc(MARKET), sg.trace(MARKET, sg.iter_rounds(MARKET)))
    bare = sg.trace(MARKET, {"i1": "s2"})
    assert not bare.rounds and bare.final.after == bare.matching and bare.matching["i1"] == "s2"
    assert sg.trace(MARKET, []).matching.unassigned == MARKET.students


def test_pointers_are_the_graph_whatever_their_order():
    graph = sg.stc(MARKET).rounds[0].graph
    ways = graph, graph.edges, set(graph.edges), list(graph.edges)[::-1]
    rounds = [sg.trace(MARKET, sg.Step({}, pointers)).rounds[0] for pointers in ways]
    assert set(rounds[0].graph.edges) == set(graph.edges)
    assert len({round.explain() for round in rounds}) == 1


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"I1": "s1"}, "no student 'I1'. Did you mean 'i1'"),
        ({"i1": "s9"}, "no school 's9'"),
        ({"i1": "s1", "i2": "s1"}, r"'s1' more students \(2\) than seats \(1\)"),
        (None, "must be a dictionary"),
        ([("i1", "s1")], "must be a dictionary"),
        (sg.Step({}, [("i1", "s1")]), "joins a student and a school"),
        (sg.Step({}, [(("student", "i1"), ("student", "i2"))]), "joins a student and a school"),
        (sg.Step({}, 7), "joins a student and a school"),
        (
            sg.Step({}, [(("student", "i1"), ("school", "s9"))]),
            "A pointer: There is no school 's9'",
        ),
        (sg.Step({}, note=7), "note must be text"),
    ],
)
def test_a_bad_step_is_refused_with_its_round_and_cause(step, message):
    with pytest.raises(sg.MarketError, match=f"^Round 2: .*{message}"):
        sg.trace(MARKET, [{}, step])


@pytest.mark.parametrize(
    ("rounds", "message"),
    [
        (my_boston, "Call the function on the market first"),
        (None, "must return a run or a matching"),
        ("i1-s1", "must return a run or a matching"),
        (itertools.repeat({}), "has not ended after 10,018 rounds"),
    ],
)
def test_what_is_no_rounds(rounds, message):
    with pytest.raises(sg.MarketError, match=message):
        sg.trace(MARKET, rounds)


def test_why_is_true_even_of_a_mechanism_that_keeps_no_rule():
    kinds = set()
    for seed in range(150):
        document = random_document(seed)
        market, oracle = sg.Market.from_dict(document), Oracle(document)
        run = sg.trace(market, careless(market, seed))
        for i in market.students:
            answer, mu = run.why(i), run.matching
            changes = [
                (r.number, r.after[i] or r.before[i])
                for r in run.rounds
                if r.after[i] != r.before[i]
            ]
            assert [(stop.round, stop.school) for stop in answer.path] == changes
            for reason in answer.reasons:
                pair = i, reason.school
                assert (reason.kind == "empty seat") == (pair in oracle.wasted(mu))
                assert (reason.kind in ("empty seat", "violated", "overridden")) == (
                    pair in oracle.blocking(mu)
                )
                if reason.by:
                    assert all(
                        r.after[reason.by] == reason.school for r in run.rounds[reason.round - 1 :]
                    )
                kinds.add(reason.kind)
    assert "lottery" not in kinds and len(kinds) == 7


def test_schools_stand_for_their_seat_groups_with_one_notice():
    pointers = [(("student", "a"), ("school", "N"))]
    with pytest.warns(sg.MarketWarning, match="names no seat groups") as caught:
        run = sg.trace(
            ODD_MARKETS["seat groups"], [{"c": "N"}, sg.Step({"a": "N", "c": "N"}, pointers)]
        )
    assert len(caught) == 1 and run.matching.by_school["N"] == ("a", "c")
    assert list(run.rounds[1].graph.edges) == [(("student", "a"), ("school", "N (open)"))]


@pytest.mark.filterwarnings("ignore:The matching names no seat groups")
def test_our_choice_of_seat_groups_is_not_told_as_her_move():
    groups = {"N": [{"name": k, "capacity": 1} for k in "ab"]}
    market = sg.Market({"Ana": ["N"], "Ben": ["N"]}, {"N": ["Ben", "Ana"]}, seat_groups=groups)
    run = sg.trace(market, [{"Ana": "N"}, {"Ana": "N", "Ben": "N"}])
    assert "Ana stays at N, now counted in N (b)" in run.rounds[1].explain()
    assert "moves" not in str(run.why("Ana"))


def test_her_words_stay_text_and_her_code_is_not_saved(tmp_path):
    for text in AWKWARD_NAMES:
        run = sg.trace(MARKET, (sg.Step({}, note=text) for _ in "x"), title=text)
        assert words(run.rounds[0].draw()).count(text) == 2 and text in run.rounds[0].explain()
    run = sg.trace(MARKET, [sg.Step({"i1": "s1"}, note="<img src=x>")], title="</title><b>")
    assert "<img src=x>" not in run.to_html() and "<b>" not in run.to_html()
    run.save(tmp_path / "run.json")
    assert json.loads((tmp_path / "run.json").read_text())["moves"] == {
        "1": {"seats": {"i1": "s1"}, "note": "<img src=x>"}
    }
