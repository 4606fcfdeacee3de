"""Every notebook runs, and the committed copy reads well without a kernel."""

import re

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from notebooks.refresh import NOTEBOOKS, execute

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
MACHINE_PATH = re.compile(r"(?<![\w.])/(tmp|home|Users|usr|var|opt|root|work)/|\b[A-Z]:\\\w")


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def kinds_of_output(notebook):
    return [(output.output_type, sorted(output.get("data", ()))) for output in outputs(notebook)]


def texts(notebook):
    yield from (cell.source for cell in notebook.cells)
    for output in outputs(notebook):
        yield output.get("text", "")
        yield from (text for kind, text in output.get("data", {}).items() if "text/" in kind)


def write_notebook(path, *sources):
    nbformat.write(new_notebook(cells=[new_code_cell(source) for source in sources]), path)
    return path


@each_notebook
def test_it_runs_and_shows_what_was_committed(path):
    # Pixels vary with the fonts and with matplotlib, so the cells assert the results themselves.
    assert kinds_of_output(execute(path)) == kinds_of_output(nbformat.read(path, 4))


@each_notebook
def test_the_committed_copy_is_one_clean_run_with_pictures(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    assert any("image/png" in output.get("data", {}) for output in outputs(notebook))
    assert not any(o.output_type == "error" or o.get("name") == "stderr" for o in outputs(notebook))
    assert [found[0] for text in texts(notebook) if (found := MACHINE_PATH.search(text))] == []
    assert not any(re.search(r" at 0x[0-9a-f]+>", text) for text in texts(notebook))


@each_notebook
def test_it_has_an_exercise_and_then_a_solution_in_code(path):
    outline = "\n".join(
        cell.source if cell.cell_type == "markdown" else "<code>"
        for cell in nbformat.read(path, 4).cells
    )
    assert re.search(r"^#+ Exercise.*^#+ Solution.*^<code>", outline, re.M | re.S)


@each_notebook
def test_the_index_lists_it_and_its_links_lead_somewhere(path):
    assert f"]({path.name})" in (path.parent / "README.md").read_text("utf-8")
    cells = nbformat.read(path, 4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_a_refresh_repeats_exactly_and_leaves_no_trace(tmp_path):
    sources = (
        "import sys; print('noise', file=sys.stderr); print(1, flush=True); print(2)",
        "import stcgraph as sg; run = sg.stc(sg.example('example-6')); run.save('run.json'); run",
    )
    first, second = (execute(write_notebook(tmp_path / name, *sources)) for name in "ab")
    assert nbformat.writes(first) == nbformat.writes(second)
    assert [output.text for output in first.cells[0].outputs] == ["1\n2\n"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "b"]


def test_a_false_assertion_fails_the_notebook(tmp_path):
    with pytest.raises(CellExecutionError, match="AssertionError"):
        execute(write_notebook(tmp_path / "false.ipynb", "assert 1 == 2"))
