"""`stcgraph inspect`, and the same view in Python."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import stcgraph as sg
from stcgraph.cli import app

FORM = "Sent,Wer,Wahl 1,Wahl 2\n3/2/2026 9:10,<b>Łukasz,Oak,Elm\n3/2/2026 9:11,Bo,Elm,\n"
MARKET = sg.Market({"<b>Łukasz": ["Oak", "Elm"], "Bo": ["Elm"]})


@pytest.fixture(autouse=True)
def _beside_a_form(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("form.csv").write_text(FORM, "utf-8")


def cli(line, status=0):
    result = CliRunner().invoke(app, ["inspect", *line.split()], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def test_the_view_has_roles_evidence_counts_lists_and_options():
    said = cli("--students form.csv").stdout
    assert said == f"{sg.inspect(students='form.csv')}\n"
    for line in [
        "form.csv: students, a list in each row; headings in row 1; 2 rows of data",
        "Sent ignored it holds times 3/2/2026 9:10 | 3/2/2026 9:11",
        "Wer student its heading speaks of a name <b>Łukasz | Bo",
        "Wahl 2 choice 2 their headings are numbered Elm",
        "Read: 2 students, 2 schools, 2 seats and 3 choices.",
        "<b>Łukasz Oak > Elm",
        "Oak 1 all students tie",
        '--column "students.choices=Wahl 1,Wahl 2"',
    ]:
        assert line in " ".join(said.split())


def test_the_notebook_view_keeps_names_as_text():
    html = sg.inspect(students="form.csv")._repr_html_()
    assert "&lt;b&gt;Łukasz" in html and "<b>" not in html
    assert "capacity=1" in html


def test_json():
    seen = json.loads(cli("--students form.csv --json").stdout)
    assert [c["role"] for c in seen["files"][0]["columns"]] == [
        "ignored", "student", "choice 1", "choice 2"
    ]  # fmt: skip
    assert seen["counts"]["choices"] == 3
    assert sg.inspect(students="form.csv", **seen["options"]).market == MARKET


@pytest.mark.parametrize("name", ["m.json", "m.txt", "m.xlsx", "tables"])
def test_saving_in_a_standard_form(name):
    assert "replacing" not in cli(f"--students form.csv -o {name}").stderr
    assert sg.load(name) == MARKET
    assert "replacing what was there" in cli(f"--students form.csv -o {name}").stderr
    assert "would overwrite the input" in cli(f"{name} -o {name}", status=2).stderr
    assert "Notices" not in cli(name).stdout


def test_a_refusal_still_shows_the_plan_and_saves_nothing():
    Path("schools.csv").write_text("school,capacity\nOak,1\nElm,many\n")
    done = cli("--students form.csv --schools schools.csv -o m.json", status=2)
    assert "choice 2" in done.stdout and "'many' is not a number" in done.stderr
    assert not Path("m.json").exists()
    seen = sg.inspect(students="form.csv", schools="schools.csv")
    assert seen.market is None and seen.faults[0] in repr(seen)


def test_a_large_market_is_shown_in_part():
    sg.generate("uniform", 300, 40, choices=30).save("city")
    said = cli("city").stdout
    assert "And 295 more students." in said and "And 35 more schools." in said
    assert len(said.splitlines()) < 80


@pytest.mark.parametrize("line", ["", "form.csv", "town -o m.yaml", "town --orient sideways"])
def test_bad_arguments(line):
    assert cli(line, status=2).stderr.startswith("Error: ")


def test_a_cp1252_output_respells_what_it_lacks_and_says_so():
    command = [sys.executable, "-m", "stcgraph", "run", "--students", "form.csv"]
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert b"<b>Lukasz" in done.stdout and b"\\u0141" not in done.stdout
    assert b"PYTHONIOENCODING=utf-8" in done.stderr
    done = subprocess.run(
        command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "utf-8"}
    )
    assert "Łukasz".encode() in done.stdout and b"respelt" not in done.stderr
