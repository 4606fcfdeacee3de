"""Small files of the kinds that people bring, each with its right result.

A case has the arguments of `stcgraph run` and one or more acceptable results: a `market`, a
`refusal` or a `notice`.
"""

import json
import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

from stcgraph.cli import app

FILES = sorted((Path(__file__).parent / "cases").glob("*/cases.json"))
CASES = [
    pytest.param(file.parent, case, id=f"{file.parent.name}-{k}")
    for file in FILES
    for k, case in enumerate(json.loads(file.read_text("utf-8")))
]


def cli(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def essentials(market):
    def levels(spec):
        tiers = (t if isinstance(t, list) else [t] for t in spec["priorities"])
        return [sorted(tier) for tier in tiers]

    schools = {s: (spec["capacity"], levels(spec)) for s, spec in market["schools"].items()}
    return market["students"], schools, market.get("lottery")


def test_no_case_is_lost():
    assert len(CASES) == 31


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_case(folder, case, tmp_path, monkeypatch):
    monkeypatch.chdir(folder)
    done = cli("run", *case["args"], "--save", tmp_path / "run.json")
    assert done.exit_code == (2 if "refusal" in case else 0), done.stderr
    if "market" in case:
        market = json.loads((tmp_path / "run.json").read_text("utf-8"))["market"]
        assert essentials(market) == essentials(case["market"])
    else:
        assert re.search(case.get("refusal") or case["notice"], done.stderr, re.IGNORECASE)


@pytest.mark.parametrize(("folder", "case"), [c for c in CASES if "market" in c.values[1]])
def test_the_options_that_inspect_gives_confirm_every_guess(folder, case, tmp_path, monkeypatch):
    monkeypatch.chdir(folder)
    first = cli("inspect", *case["args"], "-o", tmp_path / "first.json")
    options = shlex.split(first.stdout.partition("fix this reading:")[2])
    second = cli("inspect", *case["args"], *options, "-o", tmp_path / "second.json")
    assert (tmp_path / "first.json").read_text() == (tmp_path / "second.json").read_text()
    assert "confirm" not in second.stdout and "These options" not in second.stdout
    assert bool(options) >= ("confirm" in first.stdout)
