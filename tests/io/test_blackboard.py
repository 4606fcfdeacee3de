"""The blackboard form, as a teacher types it."""

import json

import pytest

import stcgraph as sg
from stcgraph.io import limits
from tests.support import tables
from tests.support.markets import ROOT
from tests.support.tables import lines, noting

read = tables.read

BOARD = """students
i1: s2 > s1 > s3
i2: s1 > s2
i3: s1 s3

schools
s1 (2 seats, unconstrained): i1 > i2 = i3
s2: i2 > i1 > i3
s3: i3, i1, i2
"""
MARKET = sg.Market(
    {"i1": ["s2", "s1", "s3"], "i2": ["s1", "s2"], "i3": ["s1", "s3"]},
    {"s1": ["i1", ["i2", "i3"]], "s2": ["i2", "i1", "i3"], "s3": ["i3", "i1", "i2"]},
    {"s1": 2},
    constrained=["s2", "s3"],
)


@pytest.mark.parametrize(
    "text",
    [
        BOARD,
        BOARD.replace("students\n", "").replace("schools\n", ""),
        BOARD.replace("\n\n", "\n").replace("students", "Students:  # three"),
        BOARD.replace("i2: s1", "\n# late\ni2: s1"),
        BOARD.replace(">", "≻").replace("=", "~"),
        BOARD.replace(">", "->"),
        BOARD.replace("i1 > i2 = i3", "i1 (i2 i3)"),
        BOARD.replace("i2 = i3", "(i2 i3)"),
        BOARD.replace("i2 = i3", "{i2, i3}"),
        BOARD.replace("2 seats, unconstrained", "Unconstrained,2"),
        "\ufeff" + BOARD.replace("\n", " \r\n\t").replace(" > ", "\xa0>"),
        "".join(reversed(BOARD.partition("\n\n"))),
    ],
)
def test_one_market_however_it_is_typed(read, text):
    assert sg.Market.from_text(text) == MARKET
    assert sg.load(read.file("market.txt", text)) == MARKET


def test_the_example_on_the_formats_page():
    page = (ROOT / "docs" / "formats.md").read_text("utf-8")
    typed, saved = (page.split(f"```{kind}\n")[1].split("```")[0] for kind in ("text", "json"))
    assert sg.Market.from_text(typed) == sg.Market.from_dict(json.loads(saved.replace("Cy", "#7")))


def test_what_is_written_and_printed():
    assert MARKET.to_text() == BOARD.replace("s1 s3", "s1 > s3").replace("i3, i1,", "i3 > i1 >")
    assert str(MARKET) == MARKET.to_text().rstrip()
    large = sg.generate("uniform", 100, 5)
    assert str(large) == repr(large)


def test_the_frozen_sample_opens_whole():
    """If this fails, mend the reader and leave the file as it is."""
    arts, north, maria = "Arts (old)", "North High", "María José"
    assert sg.load(ROOT / "tests" / "formats" / "market-1.txt") == sg.Market(
        {"#7": ["Latin", arts, north], "Ana": [north, "Latin"], "Ben": ["Latin", north],
         maria: [north], "=Cy": []},
        {arts: ["=Cy", [], ["Ana", maria]], "Latin": ["Ana", "#7"],
         north: [["Ana", "Ben"], ["#7", "=Cy"]]},
        {arts: 0, "Latin": 1, north: 2},
        {arts: [1, 4], "Latin": True, north: False},
        {arts: "last", "Latin": "ineligible", north: "last"},
        {arts: {maria: 1, "Ana": 2, "=Cy": 3, "#7": 4, "Ben": 5}, "Latin": {"#7": 0.25, "Ana": 0.5},
         north: {"Ben": -1, "#7": 1, "=Cy": 2, "Ana": 3, maria: 2**63}},
    )  # fmt: skip


@pytest.mark.parametrize(
    "market",
    [
        sg.Market({}),
        sg.Market({}, lottery={}),
        sg.Market({"Ana": []}),
        sg.Market(
            {"A B": ["x y", "x", "y"], "A": ["x y"], "B": []}, lottery={"A B": 1, "A": 2, "B": 3}
        ),
        sg.Market({"students": ["schools"]}, lottery={"students": 1}),
        sg.Market({}, capacities={"North": 10**9}, lottery={"North": {}}),
        sg.Market({1: [2, 1], 2: [1]}, {1: [2, 1], 2: []}),
    ],
)
def test_edge_markets_come_back(read, market):
    market.save(read.folder / "market.txt")
    assert sg.Market.from_text(market.to_text()) == market == sg.load(read.folder / "market.txt")


def test_seat_groups_are_refused_by_name_but_can_be_printed():
    groups = {"North": [{"name": "walk", "capacity": 1}]}
    market = sg.Market({"Ana": ["North"]}, seat_groups=groups)
    with pytest.raises(sg.MarketError, match="seat groups, which 'North' has"):
        market.to_text()
    assert 'Ana: "North (walk)"' in str(market)


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("i2: s1", "i2 s1", "line 3: there is no colon. Write a name, a colon and a list"),
        ("i2: s1", ": s1", "line 3: there is no name"),
        ("i2: s1", "i1: s1", "line 3: student 'i1' is also on line 2"),
        ("i2: s1", "i2: s11", "line 3: there is no school 's11'. Did you mean 's1'"),
        ("s1 > s2\n", "s1 = s2\n", "line 3: a student's list is strict.*Put >"),
        ("s1 > s2\n", "s1 > s1\n", "line 3: 's1' is in the list twice"),
        ("s1 > s2\n", "s1 > > s2\n", "line 3: a name is missing before '>'"),
        ("s1 > s2\n", "s1;s2\n", "line 3: .*Put > between the names"),
        ("s1 > s2\n", "s1 < s2\n", "line 3: .*Put > between the names"),
        ("s1 > s2\n", 's1 > "s2\n', "line 3: a quotation mark is never closed"),
        ("s1 > s2\n", "s1: s2\n", "line 3: there is a second colon"),
        ("i2 = i3", "(i2, i3", "line 7: a bracket is never closed"),
        ("i2 = i3", "i2, i3)", "line 7: '\\)' closes no tie"),
        ("i2 = i3", "(i2 > i3)", "line 7: '>' stands inside a tie"),
        ("2 seats", "two seats", "line 7: 'two seats' means nothing here. Write as in 2 seats"),
        ("2 seats", "2 seats, 3 seats", "line 7: .* contradicts"),
        ("unconstrained", "constrained 4", "line 7: the levels here run from 1 to 3"),
        ("\nschools\n", "", "line 5: only a school has brackets.*Put a blank line"),
        ("i1, i2\n", "i1, i2\nlottery\ni1 i2", "line 11: the lottery leaves out 'i3'"),
        ("i1, i2\n", "i1, i2\nlottery\ni1 = i2 i3", "line 11: a lottery cannot hold a tie"),
        ("i1, i2\n", "i1, i2\nlottery\ni1 (2) i2 i3", "line 11: give each student a number"),
        ("i1, i2\n", "i1, i2\nlottery\ns1: i1 i2 i3", "line 11: .* no line for 's2', 's3'"),
    ],
)
def test_an_error_gives_the_line_and_a_mend(old, new, told):
    assert old in BOARD
    with pytest.raises(sg.MarketError, match=told):
        sg.Market.from_text(BOARD.replace(old, new))


def test_errors_come_together():
    with pytest.raises(sg.MarketError) as caught:
        sg.Market.from_text(BOARD.replace("s2 >", "s9 >").replace("i3, i1", "i3, i8"))
    assert [fault.split(":")[0] for fault in caught.value.faults] == [
        "The text, line 2",
        "The text, line 9",
    ]


def test_students_alone_make_up_their_schools():
    market, (notice,) = noting(sg.Market.from_text, lines("Ana: Oak Elm / Ben: Elm"))
    assert market == sg.Market({"Ana": ["Oak", "Elm"], "Ben": ["Elm"]})
    assert "one seat" in notice


def test_a_declared_name_with_a_space_is_not_cut():
    market = sg.Market.from_text(lines("Ana Lee: Old Oak /  / Old Oak: Ana Lee"))
    assert market.preferences == {"Ana Lee": ("Old Oak",)}


def test_a_name_that_is_lost_in_a_comment_is_pointed_out():
    _, (notice,) = noting(sg.Market.from_text, lines("#1: Oak / Ben: Oak /  / Oak: Ben"))
    assert "double quotes" in notice and "line 1" in notice


def test_limits_hold(read, monkeypatch):
    monkeypatch.setattr(limits, "ENTRIES", 30)
    for call, source in ((sg.Market.from_text, BOARD), (sg.load, read.file("a.txt", BOARD))):
        with pytest.raises(sg.MarketError, match="limit of 30 entries"):
            call(source)
