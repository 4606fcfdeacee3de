"""Choosing a mechanism on the command line: one of ours, or one in the user's file."""

import inspect
import json
from pathlib import Path

import pytest

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS
from tests.support.command_line import cli
from tests.support.mechanisms import parallel

FILE = f"""import stcgraph as sg

{inspect.getsource(parallel)}

def chatty(market, seed):
    print("thinking")
    return sg.stc(market.replace(constrained=False), seed=seed)

def boston(market):
    lists = {{i: ranked[1:] for i, ranked in market.preferences.items()}}
    return sg.boston(market.edit(preferences=lists).without(["Ana"]))

def broken(market):
    yield {{}}
    yield {{}}["key"]

def crowding(market):
    yield dict.fromkeys(market.students, market.schools[0])

if __name__ == "__main__":
    raise SystemExit("run as a script")
"""


@pytest.fixture(autouse=True)
def _beside_her_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("Mine.py").write_text(FILE)


@pytest.mark.parametrize("name", [*MECHANISMS, "Mine.py:parallel"])
def test_run_and_check_give_one_verdict(name):
    printed = json.loads(cli(f"run example-8 -m {name} -o out.csv --save run.json --json").stdout)
    optimal = printed["check"]["student_optimal"]
    assert (
        json.loads(cli("check example-8 out.csv --json", status=not optimal).stdout)
        == printed["check"]
    )
    assert ("it is student optimal" in cli(f"run example-8 -m {name}").stdout) == optimal
    assert dict(sg.load_run("run.json").matching) == printed["matching"]
    assert ("every school as constrained" in printed.get("caveat", "")) == (name == "sic")


def test_her_mechanism_in_every_command():
    market = sg.example("town")
    expected = sg.trace(market, parallel(market))
    assert (
        "parallel: 6 students, 3 schools, 2 rounds"
        in cli("run town -m Mine.py:parallel --report r.html").stdout
    )
    assert cli("why town Bo -m Mine.py:parallel").stdout.strip() == str(expected.why("Bo"))
    rows = json.loads(cli("compare town -m Mine.py:parallel,da --json").stdout)["rows"]
    assert [row["mechanism"] for row in rows] == ["parallel", "da"]
    line = "simulate town -n 4 -m Mine.py:parallel --json -j"
    assert cli(line, 1).stdout == cli(line, 2).stdout


def test_what_she_prints_and_a_changed_market_are_notices():
    done = cli("run town -m Mine.py:chatty --seed 3 --json")
    assert "thinking" in done.stderr and "changed copy of the market" in done.stderr
    assert json.loads(done.stdout)["lottery"]["seed"] == 3


def test_a_run_on_a_changed_market_is_told_in_the_given_one():
    cli("run town -m Mine.py:boston -o out.csv")
    rows = [line.split(",") for line in Path("out.csv").read_text().splitlines()[1:]]
    assert rows[0] == ["Ana", "", ""] and {rank for _, _, rank in rows[1:]} == {"2"}
    assert "their second choice" in cli("why town Bo -m Mine.py:boston").stdout
    assert "Mine.py:boston" in cli("compare town -m Mine.py:boston,boston").stdout


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            "-m Mine.py:broken",
            f"Mine.py, line {FILE.splitlines().index('def broken(market):') + 3}: KeyError: 'key'",
        ),
        ("-m Mine.py:crowding", "Round 1: The matching gives school 'Exam School' more students"),
        ("-m Mine.py:paralel", "Did you mean 'parallel'?"),
        ("-m Mine.py", "as in Mine.py:FUNCTION. It has 'parallel', 'chatty'"),
        ("-m absent.py:f", "There is no file absent.py"),
        ("-m bad.py:f", "bad.py, line 2: SyntaxError"),
        (
            "-m Mine.py:parallel --engine fast",
            "--engine is for stc, stc-from-da and sic, not parallel",
        ),
        ("-m stc-from-da --start da", "--start is for stc, not stc-from-da"),
        ("-m Mine.py:parallel -o Mine.py", "Mine.py"),
    ],
)
def test_her_mistakes_are_named(options, message):
    Path("bad.py").write_text("x = 1\ndef f(:\n")
    assert message in cli(f"run town {options}", status=2).stderr
    assert Path("Mine.py").read_text() == FILE
