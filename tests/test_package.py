"""The wheel holds everything that the package needs outside the checkout."""

import subprocess
import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.support.markets import ROOT


def test_the_wheel_works_outside_the_checkout(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        assert {"stcgraph/py.typed", "stcgraph/__init__.pyi"} <= set(archive.namelist())
        archive.extractall(tmp_path)
    code = """import stcgraph as sg
print(sg.__file__, len(sg.stc(sg.example("example-8")).to_html()) > 1000)"""
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert printed.strip() == f"{tmp_path / 'stcgraph' / '__init__.py'} True"
