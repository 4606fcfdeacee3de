"""A week's work: sheets and keys for a class, and marks for what comes back."""

import csv
import json
import shutil
import subprocess

import openpyxl
import pytest

import stcgraph as sg
from stcgraph.render.scene import Label
from stcgraph.teaching.problems import sheets
from stcgraph.teaching.problems.roster import read_roster
from tests.support.command_line import cli
from tests.support.markets import ROOT

NAMES = ["Ana Li", "Ana María Li", "=../$x$, Ben"]


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    folder = tmp_path_factory.mktemp("week")
    (folder / "class.txt").write_text("\n".join(NAMES), encoding="utf-8")
    cli("problems", folder / "class.txt", "--out", folder / "set")
    return folder / "set"


def test_a_set_has_a_sheet_a_key_and_a_market_for_each(week):
    stems = ["ana-li", "ana-maria-li", "x-ben"]
    for part in ("sheets", "keys", "markets", "solutions"):
        assert sorted(path.stem for path in (week / part).iterdir()) == stems
    assert [sg.load(week / "markets" / f"{stem}.json") for stem in stems] == sg.problems(3)
    assert "3 of 3 right" in cli("mark", week, week / "solutions").stdout
    assert "already has" in cli("problems 1 --out", week, status=2).stderr
    assert "fixes its markets" in cli("mark -m da", week, week / "solutions", status=2).stderr


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_only_the_key_has_the_answer(week):
    def text(part):
        command = ["pdftotext", week / part / "x-ben.pdf", "-"]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    last = (week / "solutions" / "x-ben.txt").read_text().splitlines()[-1]
    assert last in text("keys") and last not in text("sheets")
    assert NAMES[2] in text("sheets")


@pytest.mark.parametrize("mechanism", [sg.stc, sg.deferred_acceptance, sg.top_trading_cycles])
def test_sheets_differ_only_in_their_markets(mechanism):
    """Apart from the lists, they are the same down to the place and size of every mark."""

    def drawn(run):
        items = (
            item for block in sheets.sheet(run, "A", "a", misreport=False) for item in block.items
        )
        kept = [item for item in items if item.role != "chip"]
        unsaid = ("constrained", "unconstrained")
        return [
            (item.at, [m for m in item.marks if not (isinstance(m, Label) and m.text in unsaid)])
            for item in kept
        ]

    runs = list(map(mechanism, sg.problems(6, mechanism=mechanism)))
    assert len({len(run.rounds) for run in runs}) > 1
    assert all(drawn(run) == drawn(runs[0]) for run in runs)


def test_a_folder_is_marked_whatever_is_in_it(week, tmp_path):
    answers = tmp_path / "answers"
    (answers / "Ana María Li_77_file").mkdir(parents=True)
    right = (week / "solutions" / "ana-maria-li.txt").read_text()
    (answers / "Ana María Li_77_file" / "work.txt").write_text(right, encoding="utf-16")
    first = (week / "solutions" / "ana-li.txt").read_text().splitlines()[0]
    (answers / "liana_123_late.txt").write_text(first)
    (answers / "ana-li.pdf").write_bytes(b"%PDF-1.4")
    (answers / "ana-li.md").symlink_to(week / "solutions" / "ana-li.txt")
    (answers / "=stranger_x0041_\x01.txt").write_text("i1-s1")
    (answers / ".DS_Store").write_bytes(b"\0")
    cli("mark", week, answers, "--out", tmp_path / "marks.csv", "--figures", tmp_path / "slips")
    with open(tmp_path / "marks.csv", encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert [(row["student"], row["result"], row["round"]) for row in rows] == [
        ("Ana Li", "unreadable", ""),
        ("Ana Li", "unreadable", ""),
        ("Ana Li", "wrong", "2"),
        ("Ana María Li", "right", ""),
        ("'=../$x$, Ben", "no answer", ""),
        ("", "unreadable", ""),
    ]
    assert [path.name for path in (tmp_path / "slips").iterdir()] == ["ana-li.png"]
    cli("mark", week, answers, "--out", tmp_path / "marks.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "marks.xlsx").active for cell in row]
    assert len(cells) == 7 * 7 and all(cell.data_type != "f" for cell in cells)


def test_one_market(tmp_path):
    market = sg.example("example-8")
    sg.stc(market).matching.save(tmp_path / "ana.csv")
    sg.deferred_acceptance(market).matching.save(tmp_path / "ben.json")
    (tmp_path / "cy.txt").write_text("import os")
    (tmp_path / "di.txt").write_text("")
    marks = json.loads(cli("mark example-8 --json", tmp_path).stdout)["marks"]
    assert [row["result"] for row in marks] == ["right", "wrong", "unreadable", "no answer"]
    assert "what DA gives" in cli("mark example-8", tmp_path / "ben.json", status=1).stdout
    assert "Correct" in cli("mark example-8 -m da", tmp_path / "ben.json").stdout
    assert "Line 1" in cli("mark example-8", tmp_path / "cy.txt", status=2).stderr
    assert "no answer file named" in cli("mark example-8 absent.txt", status=2).stderr
    told = cli("mark example-8", tmp_path, "--out", tmp_path / "ana.csv", status=2).stderr
    assert "would overwrite" in told


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", "\ufeffName\r\n Ana  Díaz\r\n\r\nBen Li\r\n"),
        ("a.csv", "Week 3\nID;Last name;First name\n1;Díaz;Ana\n2;Li;Ben\n"),
        ("a.csv", "Email,Student name\na@x,Ana Díaz\nb@x,Ben Li\n"),
        ("a.csv", "Ana Díaz\nBen Li\n"),
        ("a.csv", "Name;Vorname\nDíaz;Ana\nLi;Ben\n"),
        ("a.csv", "Apellidos,Nombre\nDíaz,Ana\nLi,Ben\n"),
    ],
)
def test_class_lists(name, text, tmp_path):
    (tmp_path / name).write_text(text, encoding="utf-8")
    assert read_roster(tmp_path / name) == ["Ana Díaz", "Ben Li"]


def test_bad_class_lists_write_nothing(tmp_path):
    for text, message in (("Ana\nBen\nAna", "'Ana' more than once"), ("Name\n", "no names")):
        (tmp_path / "class.txt").write_text(text)
        told = cli("problems", tmp_path / "class.txt", "--out", tmp_path / "set", status=2).stderr
        assert message in told and not (tmp_path / "set").exists()


def test_a_set_of_format_1_is_marked():
    stored = ROOT / "tests" / "formats" / "problems-1"
    assert "2 of 2 right" in cli("mark", stored, stored / "solutions").stdout


@pytest.mark.parametrize("flag", ["--slides", "--quiz"])
def test_slides_and_quizzes_do_not_replace_another_output(flag, tmp_path):
    path = tmp_path / ("a.pdf" if flag == "--slides" else "a.html")
    assert path.name in cli("run example-8", flag, path, "--save", path, status=2).stderr
    assert not path.exists()


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--layout rings", {"layout": "rings"}),
        ("--no-lists --subscripts", {"lists": False, "subscripts": True}),
    ],
)
def test_the_look_of_a_report_is_that_of_python(flags, keywords, tmp_path):
    cli(f"run example-8 {flags} --report", tmp_path / "a.html")
    run = sg.stc(sg.example("example-8"))
    for name, look in (("same", keywords), ("plain", {})):
        run.to_html(tmp_path / f"{name}.html", **look)
    made, same, plain = ((tmp_path / f"{x}.html").read_bytes() for x in ("a", "same", "plain"))
    assert made == same != plain
