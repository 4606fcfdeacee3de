"""Every notebook runs, and the committed copy reads well without a kernel."""

import itertools
import re

import nbformat
import pytest
from nbclient.exceptions import CellExecutionError
from nbformat.v4 import new_code_cell, new_notebook

from notebooks.refresh import NOTEBOOKS, execute
from tests.support.markets import ROOT

FOLD = "<details><summary>Solution</summary>"
FOLDED_CODE = re.compile(r"^```(python|text)\n(.*?)\n```$", re.M | re.S)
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


def with_checks(path):
    """The notebook with its folded solutions run, and the claims in tests/course tested."""
    _, *blocks = re.split(
        r"(?m)^# after: ", (ROOT / "tests" / "course" / f"{path.stem}.py").read_text("utf-8")
    )
    checks, cells = [block.split("\n", 1) for block in blocks], []

    def added(source):
        return new_code_cell(source, metadata={"tags": ["check"]})

    for cell in nbformat.read(path, 4).cells:
        cells.append(cell)
        for language, source in re.findall(FOLDED_CODE, cell.source) * (FOLD in cell.source):
            if language == "text":  # an answer, for the `mark` that ends the cell above
                source = f"answer = {source!r}\nassert {cells[-2].source.splitlines()[-1]}.correct"
            cells.append(added(source))
    for quote, source in checks[::-1]:
        code = [k for k, cell in enumerate(cells) if cell.cell_type == "code"]
        exact = [k for k in code if cells[k].source == quote]
        place = (exact or [k for k in code if quote in cells[k].source])[0]
        cells.insert(place + 1, added(source))
    return new_notebook(cells=cells)


@each_notebook
def test_it_runs_its_claims_hold_and_it_shows_what_was_committed(path, tmp_path):
    nbformat.write(with_checks(path), tmp_path / path.name)
    ran = execute(tmp_path / path.name)
    ran.cells = [cell for cell in ran.cells if "check" not in cell.metadata.get("tags", ())]
    # Pixels vary with the fonts and with matplotlib, so only the kinds of output are compared.
    assert kinds_of_output(ran) == kinds_of_output(nbformat.read(path, 4))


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
def test_it_has_a_marked_exercise_with_a_folded_answer_and_no_assert(path):
    cells = nbformat.read(path, 4).cells
    [k] = [k for k, cell in enumerate(cells) if "sg.mark(" in cell.source]
    assert "No answer yet" in cells[k].outputs[-1].data["text/plain"]
    assert cells[k + 1].source.startswith(f"{FOLD}\n\n```text")
    assert not any(re.search(r"(?m)^\s*assert ", cell.source) for cell in cells)


def test_each_notebook_ends_with_a_link_to_the_next():
    for path, following in itertools.pairwise(NOTEBOOKS):
        assert f"]({following.name})" in nbformat.read(path, 4).cells[-1].source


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
