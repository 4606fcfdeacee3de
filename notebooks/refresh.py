"""Run the notebooks again and save their outputs in place.

    python notebooks/refresh.py              # all of them
    python notebooks/refresh.py 02 03-from   # those whose names start so

Nothing that varies from run to run is saved, so an unchanged notebook gives no diff.
"""

# nbformat has no annotations.
# mypy: allow-untyped-calls

import argparse
import base64
import os
import sys
import tempfile
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from stcgraph.io.atomic import write_text
from stcgraph.render.canvas import with_palette

NOTEBOOKS = sorted(Path(__file__).resolve().parent.glob("*.ipynb"))
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}
INLINE_BACKEND = "module://matplotlib_inline.backend_inline"
PROGRESS_WIDGET = "application/vnd.jupyter.widget-view+json"


def execute(path: Path) -> NotebookNode:
    """The notebook with fresh outputs, from a run in an empty temporary folder."""
    notebook = nbformat.read(path, as_version=4)
    # With no folders to search, "python3" is this interpreter and not a kernel the user installed.
    manager = AsyncKernelManager(
        kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[])
    )
    client = NotebookClient(notebook, manager, timeout=600, coalesce_streams=True)
    with tempfile.TemporaryDirectory() as folder:
        client.execute(
            cwd=folder,
            cleanup_kc=True,
            # A profile of the user's, or a backend set for scripts, would change the outputs.
            env={**os.environ, "IPYTHONDIR": folder, "MPLBACKEND": INLINE_BACKEND},
        )
    return tidy(notebook)


def tidy(notebook: NotebookNode) -> NotebookNode:
    """Drop versions, timestamps, random ids, progress bars and standard error."""
    notebook.metadata = nbformat.from_dict(METADATA)
    notebook.nbformat_minor = 5  # the first with cell ids
    for number, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{number}"
        for key in ("execution", "collapsed", "scrolled", "trusted"):
            cell.metadata.pop(key, None)
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if not is_noise(output)]
            for data in (output.get("data", {}) for output in cell.outputs):
                if "image/png" in data:
                    small = with_palette(base64.b64decode(data["image/png"]))
                    data["image/png"] = base64.b64encode(small).decode()
    return notebook


def is_noise(output: NotebookNode) -> bool:
    return output.get("name") == "stderr" or PROGRESS_WIDGET in output.get("data", {})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="paths, or the starts of names (default: all)")
    paths = []
    for name in parser.parse_args().names or [""]:
        found = [path for path in NOTEBOOKS if path.name.startswith(Path(name).name)]
        if not found:
            parser.error(f"no notebook's name starts with {name!r}")
        paths += found
    for path in paths:
        try:
            text = nbformat.writes(execute(path)) + "\n"
        except CellExecutionError as error:
            sys.exit(f"{path.name} failed, and is left as it was.\n{error}")
        changed = text != path.read_text("utf-8")
        if changed:
            write_text(path, text)
        print(f"{path.name}: {'updated' if changed else 'unchanged'}, {len(text) // 1000} kB")


if __name__ == "__main__":
    main()
