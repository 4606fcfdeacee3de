"""Every option that a refusal or a notice advises is followed here, as it is printed."""

import re
import shlex

import pytest
from typer.testing import CliRunner

import stcgraph as sg
from stcgraph.cli import app
from tests.support.tables import lines, lists_of

S = "school,capacity / Oak,2 / Elm,1"
N = "school,capacity / 1,1 / 2,1 / 3,1"
W = "student,choice 1,choice 2 / Ava,Oak,Elm / Bo,Elm,"
READ = "Ava:Oak>Elm Bo:Elm"
TWICE = (
    "ID,Start time,Email,Name,Choice 1 / 1,3/2/26 9:00,a@x.org,Ava,Oak / "
    "2,3/2/26 9:01,b@x.org,Bo,Oak / 3,3/2/26 9:02,a@x.org,Ava,Elm"
)
DATES = "Sent,Name,Choice 1 / 3/2/2026 9:00,Ava,Oak / 2/3/2026 9:00,Bo,Oak"
OPTION = re.compile(r"""--[a-z-]+ (?:"[^"]*"|'[^']*'|[\w=-]+)""")


def follow(tables, given, wanted):
    """The market that results from taking the first advice that has `wanted` in it."""
    arguments = ["inspect", "-o", "market.json", *shlex.split(given)]
    for kind, text in zip(("students", "schools", "priorities"), tables, strict=False):
        if text:
            with open(f"{kind}.csv", "w", encoding="utf-8") as file:
                file.write(lines(text))
            arguments += [f"--{kind}", f"{kind}.csv"]
    said = CliRunner().invoke(app, arguments).output.partition("These options fix")[0]
    advice = next(option for option in OPTION.findall(said) if wanted in option)
    done = CliRunner().invoke(app, [*arguments, *shlex.split(advice)], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return sg.load("market.json")


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("tables", "given", "wanted", "lists"),
    [
        (["student,choice 1,choice 3 / Ava,Oak,Elm / Bo,Elm,", S], "", "choices", READ),
        (["student,choice 1,1st choice / Ava,Oak,Elm", S], "", "choices", "Ava:Oak"),
        (["student,Choice 1,Choice 1 / Ava,Oak,Elm", S], "", "choices", "Ava:Oak"),
        (["student,pupil,choice 1 / Ava,Ann,Oak", S], "", "student=", "Ava:Oak"),
        (['Name,"Best, or $5",Backup / Ava,Oak,Elm / Bo,Elm,'], "", "choices", READ),
        (["Name,Best $5,Backup / Ava,Oak,Elm / Bo,Elm,"], "", "choices", READ),
        (["student,1,2,3 / Ava,2,3,1", N], "", "choices", "Ava:2>3>1"),
        (["Name,Top,Next / Ava,2,3 / Bo,3,1", N], "", "choices", "Ava:2>3 Bo:3>1"),
        (["Name,Wahl 1,Wahl 2,Wahl 3 / Ava,2,3,1", N], "", "--cells", "Ava:3>1>2"),
        (["Name,Oak,Elm / Ava,1,2 / Bo,2,1", S], "", "scores", "Ava:Elm>Oak Bo:Oak>Elm"),
        (["Ava,Oak,Elm / Bo,Ash,Yew"], "", "--orient", "Ava:Oak>Elm Bo:Ash>Yew"),
        (["Ava,1,2,3 / Bo,2,3,1", N], "--cells ranks", "bare", "Ava:1>2>3 Bo:3>1>2"),
        (["school,Ava,Bo / Oak,1, / Elm,2,1", S], "--cells ranks", "--orient", READ),
        (["x,Ava,Bo,Cy / a,Oak,Oak,Oak / b,Elm,Elm,Elm", S], "", "--orient", None),
        (["Name,Year,Oak,Elm / Ava,11,1,2 / Bo,12,,1"], "--cells ranks", "ignore", READ),
        (["Name,Year,Oak,Elm / Ava,11,1,2 / Bo,12,,1", S], "--cells ranks", "ignore", READ),
        (["Name,Oak,Elm / Ava,1,2 / Bo,0,1", S], "--cells ranks", "unranked", READ),
        (["Name,Oak,Elm / Ava,1,2 / Bo,0,1", S], "--cells ranks", "first",
         "Ava:Oak>Elm Bo:Oak>Elm"),
        (["Name,Oak,Elm / Ava,1,0 / Bo,0,1", S], "--cells ranks", "unranked", "Ava:Oak Bo:Elm"),
        (["Name,choice 1,choice 2 / Ava,1,0 / Bo,2,1"], "", "--zero first", "Ava:1>0 Bo:2>1"),
        (["Name,School,Preference / Ava,Oak,2 / Ava,Elm,1", S], "", "rating", "Ava:Oak>Elm"),
        (["Student,School,Rank,School 1 / Ava,Elm,1,Oak", S], "", "rank=", "Ava:Elm"),
        (["Student,School,Rank,School 1 / Ava,Elm,1,Oak", S], "", "choices=", "Ava:Oak"),
        ([TWICE, S], "", "--repeats first", "1:Oak 2:Oak"),
        ([TWICE, S], "", "--repeats last", "2:Oak 3:Elm"),
        ([TWICE, S], "", "ignore", "1:Oak 2:Oak 3:Elm"),
        ([TWICE, S], "--repeats last", "student=", "Ava:Elm Bo:Oak"),
        (["Name,Mail,choice 1 / Ava,a@x.org,Oak / Ava,b@x.org,Elm", S], "", "student=",
         "a@x.org:Oak b@x.org:Elm"),
        ([W, "id,title,seats / 1,Oak,2 / 2,Elm,1"], "", "school=", READ),
        (["Name,Wahl 1 / Ava,Oak", "id,title,seats / 1,Oak,2"], "", "school=", "Ava:Oak"),
        (["Name,Oak / Ava,1", "id,title,seats / 1,Oak,2"], "--cells ranks", "school=", "Ava:Oak"),
    ],
)  # fmt: skip
def test_advice_about_the_students(tables, given, wanted, lists):
    lists = lists or "Ava:Oak>Elm Bo:Oak>Elm Cy:Oak>Elm"
    assert lists_of(follow(tables, given, wanted)) == lists


@pytest.mark.parametrize(
    ("tables", "given", "wanted", "order"),
    [
        ([DATES, S], "--merit Sent:low", "dmy", ("Ava", "Bo")),
        ([DATES, S], "--merit Sent:low", "mdy", ("Bo", "Ava")),
        ([W, S, "school,student,priority,score / Oak,Ava,1,1 / Oak,Bo,2,2"], "", "priority=",
         ("Ava", "Bo")),
        ([W, S, "school,student,priority,score / Oak,Ava,1,1 / Oak,Bo,2,2"], "", "score=",
         ("Bo", "Ava")),
        ([W, S, "school,Ava,Bo / Oak,2,1 / Elm,1,2"], "--priority-cells ranks", "--orient",
         ("Bo", "Ava")),
        ([W, S, "student,Oak,Elm / Ava,0,1 / Bo,1,2"], "--priority-cells ranks", "unranked",
         ("Bo", "Ava")),
        (["student,choice 1 / 1,Oak / 2,Oak", S, "school,1,2 / Oak,2,1"], "", "choices",
         ("2", "1")),
        (["Student ID,Name,choice 1 / 7,Ava,Oak / 8,Bo,Oak", S, "Oak,Bo,Ava / Elm,Ava,Bo"], "",
         "student=", ("Bo", "Ava")),
        (["student,school,rank,priority,lottery / Ava,Oak,1,1,5 / Ava,Elm,2,1,3 / Bo,Elm,1,1,1", S],
         "", "--unlisted", ("Ava", "Bo")),
    ],
)  # fmt: skip
def test_advice_about_priorities(tables, given, wanted, order):
    assert follow(tables, given, wanted).order("Oak") == order


def test_advice_about_capacities():
    market = follow([W, "Kurs,A,B / Oak,2,5 / Elm,3,6"], "", "capacity=")
    assert market.capacities == {"Oak": 2, "Elm": 3}


@pytest.mark.parametrize(
    ("tables", "advice", "filled_in"),
    [
        (["Name,School,Weight / Ava,Oak,1 / Ava,Elm,5 / Bo,Elm,3", S],
         '--column "students.rank=HEADING"', "Weight"),
        ([W, "school,room / Oak,2 / Elm,1"], '--column "schools.capacity=HEADING"', "room"),
        ([W, "school,room / Oak,2 / Elm,1"], "--capacity N", "2"),
        ([W, "school,seats / Oak,2 / Elm,"], "--capacity N", "2"),
        (["Name,Oak,Elm / Ava,good,bad / Bo,,bad", S], '--scale "BEST,...,WORST"', "good,bad"),
        ([W, S, "Oak,Ava,1 / Oak,Bo,1"], '--column "priorities.priority=HEADING"', "#3"),
    ],
)  # fmt: skip
def test_advice_with_a_blank_to_fill_in(tables, advice, filled_in):
    arguments = ["inspect", "-o", "market.json"]
    for kind, text in zip(("students", "schools", "priorities"), tables, strict=False):
        with open(f"{kind}.csv", "w") as file:
            file.write(lines(text))
        arguments += [f"--{kind}", f"{kind}.csv"]
    assert advice in CliRunner().invoke(app, arguments).stderr
    option = re.sub(r"HEADING|N$|BEST.*WORST", filled_in, advice)
    assert CliRunner().invoke(app, [*arguments, *shlex.split(option)]).exit_code == 0
    assert lists_of(sg.load("market.json")) == READ


def test_one_table_given_as_a_market():
    with open("my form.csv", "w") as file:
        file.write(lines(W))
    advice = OPTION.search(CliRunner().invoke(app, ["run", "my form.csv"]).stderr)[0]
    assert CliRunner().invoke(app, ["run", *shlex.split(advice)]).exit_code == 0
