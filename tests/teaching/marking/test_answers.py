"""Answers as people write them."""

import json
import random

import pytest

import stcgraph as sg
from tests.support.markets import AWKWARD_NAMES, ODD_MARKETS

MARKET = sg.example("example-8")
FINALS = [
    "i1-s2, i2-s1, i3-s3",
    "i1–s2; i2—s1; i3−s3.",
    "I1 -> S2, I2 => s1 and i3 → s3",
    "i₁ ↦ s₂, i_2: s_1, i3 = s3",
    "(i1, s2), (i2, s1), (i3, s3)",
    "μ = {(i1,s2),(i2,s1),(i3,s3)}",
    "s2-i1, s1-i2, s3-i3",
    "s2-i1, i2-s1, s3-i3",
    "s1: i2\ns2: i1\ns3: i3",
    "\ufeffName: Ana Díaz\r\n\r\n- i1 gets s2\r\n- i2 goes to s1  # a trade\r\n- i3 s3\r\n",
    "student,school\ni1,s2\ni2,s1\ni3,s3",
    "| student | school |\n|---|---|\n| i1 | s2 |\n| i2 | s1 |\n| i3 | s3 |",
    "1. i1-s1\n2. i2-s2\n3. i1-s2, i2-s1\n4. i3-s3",
    "Final matching: i1-s2, i2-s1,\n  i3-s3",
    "Round 1:\nRound 2:\nFinal: i1-s2, i2-s1, i3-s3",
    "i1-s2, i2-s1,\ni3-s3",
    "{'i1': 's2',\n 'i2': 's1', 'i3': 's3'}",
    '{"matching": {"i1": "s2", "i2": "s1", "i3": "s3"}}',
    {"s2": ["i1"], "s1": "i2", "s3": {"i3"}},
    {"I1": " s2", "i2": "S1", "i3": "s3"},
    [("i1", "s2"), ("i2", "s1"), ("i3", "s3")],
    {("i1", "s2"), ("i2", "s1"), ("i3", "s3")},
    ["i1-s2", "i2-s1", "i3-s3"],
    sg.stc(MARKET).matching.to_frame(),
]
STATES = [dict(round.after) for round in sg.stc(MARKET).rounds]
ROUNDS = [
    "i1-s1\ni1-s1, i2-s2\ni1-s2, i2-s1\ni1-s2, i2-s1, i3-s3",
    "Round 0: none\nRound 1: i1-s1, i2-, i3-\nRound 2: i1-s1, i2-s2, i3 unassigned\n"
    "Round 3: s1: i2; s2: i1; s3: nobody\nRound 4: i1-s2, i2-s1, i3-s3\nRound 5:\nRound 6:",
    "## Round 1\ni1-s1\n## Round 2\ni1-s1\ni2-s2\n**Round 3**\ni1-s2\ni2-s1\n"
    "Round 4 of 4\ni1-s2\ni2-s1\ni3-s3\nFinal: i1-s2, i2-s1, i3-s3",
    "R1 s1 -> i1 -> s1\nR2 i2 → s2 → i2\nR3 cycle s1 → i1 → s2 → i2 → s1\nR4 i3-s3",
    "Round 1: i1-s1. Round 2: i1-s1, i2-s2; Round 3: i1-s2, i2-s1 Round 4: i1-s2, i2-s1, i3-s3",
    "After round 1: i1-s1\nAfter round 2: i2-s2\nAfter round 3: i1-s2, i2-s1\n"
    "After round 4: i3-s3\nFinal matching: i1-s2, i2-s1, i3-s3",
    ["i1-s1", "i1-s1, i2-s2", "i1-s2, i2-s1", "i1-s2, i2-s1, i3-s3"],
    repr(STATES),
    f"# mine\n```json\n{json.dumps(STATES)}\n```",
    json.dumps(STATES, indent=1),
    list(map(sg.Step, STATES)),
    sg.stc(MARKET).rounds,
]


def changed(answer):
    return answer.replace("i3-s3", "i3-s1")


@pytest.mark.parametrize("answer", FINALS, ids=range(len(FINALS)))
def test_ways_to_write_the_right_matching(answer):
    assert sg.mark(MARKET, answer).correct
    assert sg.mark(MARKET, answer, "da").correct is False


@pytest.mark.parametrize("answer", ROUNDS, ids=range(len(ROUNDS)))
def test_ways_to_write_the_right_rounds(answer):
    assert "every round is right" in sg.mark(MARKET, answer).feedback
    if isinstance(answer, str) and changed(answer) != answer:
        assert sg.mark(MARKET, changed(answer)).round == 4


@pytest.mark.parametrize(
    "answer", [None, ..., "", " \n", "...", [], {}, [...], {"i1": ...}, "# here", "Round 1:\n2."]
)
def test_no_answer_yet(answer):
    result = sg.mark(MARKET, answer)
    assert (result.correct, result.round) == (False, None)
    assert result.feedback.startswith("No answer yet.")


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("i1-s1\ni1-s1, i2-s22", "Line 2: 's22' is neither a student nor a school. Did you mean"),
        ("i1-s1, i1-s2", "i1 is given two places"),
        ('{"i1": "s1", "i1": "s2"}', "i1"),
        ("i1-s2, i2", "i2 is given no school"),
        ("Round 1: s1 → i1 → s2", "ends where it began"),
        ("__import__('os').system('x')", "'import' is neither"),
        ([{"i1": "s1"}, {"i9": "s1"}], "Round 2: There is no student 'i9'"),
        ([{"i1": "s1"}, 4], "Round 2: Expected a matching"),
        (7, "An answer is a matching"),
        ("i1-s1\n" * 50_000, "longer than"),
        (iter(dict, 1), "more than 2,000 rounds"),
        ("[" * 20 + "]" * 20, "Expected a matching"),
    ],
    ids=range(12),
)
def test_what_cannot_be_read_is_named(answer, message):
    with pytest.raises(sg.MarketError, match=message):
        sg.mark(MARKET, answer)


def test_any_text_gives_a_mark_or_a_clear_error():
    rng, outcomes = random.Random(0), set()
    pieces = [
        *["i1", "i2", "i3", "s1", "s2", "s3", "none", "Round", "Final", "1", "0", "x"],
        *' -,;:→{}[]"#\n\0\ud800',
    ]
    for _ in range(1500):
        text = " ".join(rng.choices(pieces, k=rng.randrange(9)))
        try:
            outcomes.add(sg.mark(MARKET, text, "da").correct)
        except sg.MarketError:
            outcomes.add("refused")
    assert outcomes >= {False, "refused"}


@pytest.mark.parametrize(
    ("pupils", "places"),
    [
        (AWKWARD_NAMES[:3], AWKWARD_NAMES[3:6]),
        (["Anne-Marie", "Anne", "Li, Wei"], ["St. Mary's", "Marie", "None of These"]),
        ([1, 2, 3], [1, 2, 3]),
        (["a", "b", "c"], ["A", "B", "C"]),
        (["r1", "r2", "r3"], ["h1", "h2", "h3"]),
        (["Ωμέγα", "李明", "किरण"], ["Straße", "北", "İzmir"]),
    ],
)
def test_awkward_names(pupils, places):
    market = sg.Market(dict.fromkeys(pupils, places), dict.fromkeys(places, pupils[::-1]))
    run = sg.stc(market)
    for link in (" - ", ": "):
        lines = [
            ", ".join(f"{i}{link}{s}" for i, s in round.after.items() if s) for round in run.rounds
        ]
        assert sg.mark(market, lines[-1]).correct
        assert sg.mark(market, lines[-1], "sd", order=pupils).correct is False
        for label in ("", "Round {}: ", "{}. "):
            text = "\n".join(label.format(k) + line for k, line in enumerate(lines, 1))
            assert sg.mark(market, text).correct, text


def test_seat_groups_are_named_in_rounds():
    market = ODD_MARKETS["seat groups"]
    rounds = [round.after for round in sg.stc(market).rounds]
    lines = [", ".join(f"{i}-{s}" for i, s in mu.items()) for mu in rounds]
    assert sg.mark(market, lines).correct
    with pytest.raises(sg.MarketError, match=r"seat group, as in 'N \(walk\)'"):
        sg.mark(market, ["b-N", "b-N, a-S"])


def test_options():
    market = sg.example("example-11")
    run = sg.stc(market, start="da")
    assert sg.mark(market, run, start="da") and sg.mark(market, run, "stc-from-da")
    assert not sg.mark(market, run.matching)
    with pytest.raises(sg.MarketError, match="order is for sd, not da"):
        sg.mark(market, "", "da", order="lottery")
    with pytest.raises(sg.MarketError, match="but not for eadam"):
        sg.mark(market, "", "eadam")
