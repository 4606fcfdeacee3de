"""Figures in the places that they go to: journals, threads, notebooks and older libraries."""

import io
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib
import pytest
from matplotlib.figure import Figure

import stcgraph as sg
from stcgraph.diagrams.figures import save_figure
from stcgraph.render.right_to_left import as_seen
from stcgraph.render.typesetting import prose


@pytest.fixture(scope="module")
def round():
    return sg.stc(sg.example("example-8")).rounds[2]


def test_a_pdf_has_no_type_3_font(round, tmp_path):
    round.draw().savefig(tmp_path / "ours.pdf")
    save_figure(round.draw(Figure().subplots()), tmp_path / "theirs.pdf")
    for path in tmp_path.iterdir():
        assert b"/Type3" not in path.read_bytes() and b"/FontFile2" in path.read_bytes()


def test_threads_save_the_same_bytes_and_leave_the_settings_alone(round):
    def saved(_):
        round.draw().savefig(buffer := io.BytesIO(), format="svg")
        return buffer.getvalue()

    alone, before = saved(None), dict(matplotlib.rcParams.copy())
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(saved, range(6))) == {alone}
    assert dict(matplotlib.rcParams.copy()) == before


def test_an_inline_figure_is_the_same_once_pyplot_has_been_used():
    pytest.importorskip("IPython")
    script = """
from IPython.core.interactiveshell import InteractiveShell
from IPython.core.pylabtools import select_figure_formats
import stcgraph as sg
shell = InteractiveShell.instance()
round = sg.stc(sg.example("example-8")).rounds[2]
before = shell.display_formatter.format(round.draw())
select_figure_formats(shell, {"png"})  # what pyplot's inline backend does
assert "image/png" in before[0] and shell.display_formatter.format(round.draw()) == before
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_marimo_gets_a_picture_of_a_round(round):
    kind, html = round._mime_()
    assert kind == "text/html" and html.startswith('<img src="data:image/png;base64,iVBOR')


@pytest.mark.parametrize(
    ("typed", "seen"),
    [
        ("Ana gets אבג.", "Ana gets גבא."),
        ("אב גד and הו", "דג בא and וה"),
        ("at אב. גד takes", "at בא. דג takes"),
        ("אב, גד → הו 12", "בא, דג → 12 וה"),
        ("محمد", "\ufeaa\ufee4\ufea4\ufee3"),
        ("سلام", "\ufee1\ufefc\ufeb3"),
    ],
)
def test_names_from_right_to_left_keep_their_letters_and_their_places(typed, seen):
    assert as_seen(prose(typed)) == seen
