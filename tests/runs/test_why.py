"""`run.why` gives every better school a reason, and each reason is true by the definitions."""

import itertools
import json
import math
import re
from collections import Counter

import pytest

import stcgraph as sg
from stcgraph.runs.round import BaseRound
from tests.support.markets import crowded, random_market
from tests.support.mechanisms import MECHANISMS
from tests.support.oracle import Oracle

ALWAYS = {"ineligible", "no seats", "higher priority"}
TRADED = {"lottery", "trade", "overridden"}
KINDS = {
    "stc": TRADED,
    "stc, multiple": TRADED,
    "stc from da": TRADED,
    "stc, warm": {"equal priority", "trade", "overridden"},  # no wanted seat is ever empty
    "stc, own rule": TRADED,
    "da": {"lottery"},
    "da-schools": {"lottery"},
    "ttc": TRADED | {"violated"},
    "sic": {"lottery", "trade"},
    "sd, given": {"equal priority", "overridden", "violated"},
}
KINDS["eadam"] = TRADED | {"equal priority", "violated"}
WITHOUT_TRADES = {"lottery", "equal priority", "overridden", "violated"}


def place(item):
    return f"{item.school} ({item.group})" if item.group else item.school


@pytest.mark.parametrize("name", MECHANISMS)
def test_every_better_school_has_a_true_reason(name):
    seen = Counter()
    for seed in range(300):
        run = MECHANISMS[name](random_market(seed), seed)
        oracle, rounds = Oracle(run.market.per_group.to_dict()), list(run.rounds)
        for i, own in run.matching.items():
            answer, ranked = run.why(i), run.market.preferences[i]
            better = ranked if own is None else ranked[: ranked.index(own)]
            expected = [s for s in oracle.lists[i] if s.split()[0] in better]
            assert list(map(place, answer.reasons)) == expected
            assert place(answer) == run.matching.per_group[i]
            assert_path_is_true(run, rounds, answer)
            for reason in answer.reasons:
                assert ranked[reason.rank - 1] == reason.school
                assert_reason_is_true(run, rounds, oracle, i, reason)
                seen[reason.kind] += 1
    assert set(seen) == ALWAYS | KINDS.get(name, WITHOUT_TRADES)


def assert_path_is_true(run, rounds, answer):
    i, expected = answer.student, []
    if (first := run.start.per_group[i]) is not None:
        expected.append(("starts", first, None, None))
    for round in rounds:
        for event, pairs in ("proposal", "proposals"), ("rejection", "rejections"):
            expected += [
                (event, s, round.number, None) for j, s in getattr(round, pairs, ()) if j == i
            ]
        if getattr(round, "student", None) == i:
            expected.append(
                ("takes" if round.school else "passes", round.school, round.number, None)
            )
        if run.mechanism == "eadam" and round.number == 1 and round.after[i]:
            expected.append(("gets", round.after[i], 1, None))
        for k, cycle in enumerate(round.cycles, 1):
            if i in cycle.students:
                event = "trades" if len(cycle.students) > 1 else "takes"
                expected.append((event, round.after[i], round.number, k))
    told = [(stop.event, place(stop), stop.round, stop.cycle) for stop in answer.path]
    assert Counter(told) == Counter(expected)
    assert [stop[2] for stop in told] == [stop[2] for stop in expected]


def assert_reason_is_true(run, rounds, oracle, i, reason):
    s, by, kind, mu = place(reason), reason.by, reason.kind, run.matching.per_group
    own = oracle.level(s, i)
    assert (kind == "ineligible") == (own == math.inf)
    assert (kind == "no seats") == (own < math.inf and oracle.capacity(s) == 0)
    if kind in ("ineligible", "no seats"):
        assert by is None
        return
    holders = [j for j in mu if mu[j] == s]
    assert sorted(reason.holders) == sorted(holders) and len(holders) == oracle.capacity(s)
    worst = max(oracle.level(s, j) for j in holders)
    assert by in holders and by in reason.text
    assert (reason.level, reason.by_level, oracle.level(s, by)) == (own, worst, worst)
    assert (kind == "higher priority") == (worst < own)
    assert (kind == "overridden") == (worst > own and not oracle.constrained(s, own))
    assert (kind == "violated") == (worst > own and oracle.constrained(s, own))

    number = run.lottery.numbers(s)
    outdrawn = all(number(j) < number(i) for j in holders if oracle.level(s, j) == own)
    if kind == "lottery" or "a better lottery number" in reason.text:
        assert outdrawn
    if "a worse lottery number" in reason.text:
        assert number(by) > number(i)

    assert reason.at_start == (run.start.per_group[by] == s) == ("since the start" in reason.text)
    assert (reason.round is None) == (reason.at_start or not rounds)
    traded = False
    if reason.round:
        round = rounds[reason.round - 1]
        assert round.before[by] != s == round.after[by]
        assert f"in round {reason.round}" in reason.text
        assert (reason.cycle is None) == (not round.cycles)
        if reason.cycle:
            cycle = round.cycles[reason.cycle - 1]
            assert (by, s) in cycle.moves
            via = cycle.schools[cycle.students.index(by)]
            traded = via != s
            enrolled = round.graph.edges[("school", via), ("student", by)]["kind"] == "enrols"
            given = f"her {'seat' if enrolled else 'claim to an empty seat'} at {via} for it"
            assert (given in reason.text) == traded
    assert (kind == "trade") == (worst == own and traded and "consented" not in reason.text)
    assert_remarks_are_true(run, rounds, oracle, i, reason)


def assert_remarks_are_true(run, rounds, oracle, i, reason):
    s, by, text = place(reason), reason.by, reason.text
    if found := re.search(r"was rejected in round (\d+)", text):
        assert (i, s) in rounds[int(found[1]) - 1].rejections
    if "never had one" in text:
        assert all((i, s) not in round.proposals for round in rounds)
    if "consented" in text:
        assert run.options["consenting"] == "all" or i in run.options["consenting"]
    if run.mechanism == "sd" and not isinstance(order := run.options["order"], str):
        assert order.index(by) < order.index(i)
    if run.mechanism == "boston":
        theirs, hers = (
            list(dict.fromkeys(t.split()[0] for t in oracle.acceptable(j))).index(reason.school) + 1
            for j in (by, i)
        )
        assert theirs <= hers and f"applied in round {hers}." in text
        assert ("Both" in text) == (theirs == hers)
        assert reason.kind != "lottery" or theirs == hers


@pytest.mark.parametrize("mechanism", [sg.stc, sg.top_trading_cycles])
def test_the_lottery_is_not_blamed_where_no_lottery_would_change_anything(mechanism):
    traded = sg.Market(
        {"A": ["X"], "B": ["X"], "C": ["Y"]},
        {"X": ["C", ["A", "B"]], "Y": ["A", "C", "B"]},
        constrained=False,
    )
    kinds = Counter()
    for market in [traded, *(sg.Market.from_dict(crowded(k, 3, 3, ties=0.4)) for k in range(200))]:
        orders = itertools.permutations(market.students)
        runs = [
            mechanism(market.replace(lottery=dict(zip(x, range(3), strict=True)))) for x in orders
        ]
        if all(run.matching == runs[0].matching for run in runs):
            kinds.update(
                x.kind for run in runs for i in market.students for x in run.why(i).reasons
            )
    assert kinds["trade"] >= 6 and not kinds["lottery"]


def test_a_later_seat_group_is_not_called_a_worse_school():
    groups = {"N": [{"name": "walk", "capacity": 1}, {"name": "open", "capacity": 1}]}
    market = sg.Market({"Ana": ["N", "S"]}, seat_groups=groups)
    assert list(map(str, sg.deferred_acceptance(market, "schools").why("Ana").path))[-2:] == [
        "In round 1 they reject N (open) for N (walk), an earlier seat group there.",
        "In round 1 they reject S for a better one.",
    ]


def test_example_8():
    assert str(sg.stc(sg.example("example-8")).why("i3")).splitlines() == [
        "i3 is assigned to s3, her third choice.",
        "Her path",
        "   In round 4 (cycle 1) she takes an empty seat at s3.",
        "Why not higher",
        "   s1, her first choice: her priority (level 2, unconstrained) is overridden: its seat "
        "went to i2 (level 3). i2 traded her seat at s2 for it in round 3 (cycle 1).",
        "   s2, her second choice: its seat went to i1, who has higher priority (level 2 against "
        "her 3). i1 traded her seat at s1 for it in round 3 (cycle 1).",
    ]


def test_a_worse_number_seated_at_the_start_is_no_trade():
    market = sg.Market({"Ana": ["North"], "Ben": ["North"]}, lottery={"Ana": 1, "Ben": 2})
    [reason] = sg.stc(market, start={"Ben": "North"}).why("Ana").reasons
    assert (reason.kind, reason.by, reason.at_start) == ("equal priority", "Ben", True)


def test_integer_names_come_back_as_given_and_are_saved_as_text():
    run = sg.stc(sg.Market({0: [0], 1: [0], 2: []}, {0: [0, 1]}))
    answer = run.why("1")
    assert (answer.student, answer.reasons[0].school, answer.reasons[0].by) == (1, 0, 0)
    assert "School 0, her first choice: its seat went to Student 0" in str(answer)
    plain = answer.to_dict()
    assert json.loads(json.dumps(plain)) == plain
    assert [plain["reasons"][0][key] for key in ("school", "by", "holders")] == ["0", "0", ["0"]]
    assert str(run.why(0)).startswith("Student 0 is assigned to School 0, her first choice.")
    assert str(run.why(2)) == "Student 2 is unassigned: she listed no school."


def test_an_unknown_student_is_refused_with_a_suggestion():
    with pytest.raises(sg.MarketError, match="Did you mean 'Grace'"):
        sg.stc(sg.example("district")).why("Grase")


def test_a_long_answer_is_shortened_on_display_only():
    answer = sg.stc(sg.Market({"<b>": list(range(100))}, capacities=0)).why("<b>")
    assert str(answer).count("no seats") == 100
    for shown in repr(answer), answer._repr_html_():
        assert shown.count("no seats") == 20 and "80 more reasons" in shown
    assert "<b>" not in answer._repr_html_()


def test_no_round_is_rebuilt(monkeypatch):
    run = sg.stc(sg.example("district"))
    monkeypatch.setattr(BaseRound, "__init__", None)
    monkeypatch.setattr(run.log, "after", None)
    assert run.why("Farid").reasons[0].round == 6
