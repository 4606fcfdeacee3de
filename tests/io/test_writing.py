"""Writes that are refused, blocked or stopped."""

import codecs
import errno
import os
import signal
import subprocess
import sys

import pytest

import stcgraph as sg
from stcgraph.io.writing import write_table
from tests.support.markets import ROOT

MARKET = sg.Market({"Łukasz": ["Zoë"]})


@pytest.mark.parametrize("name", ["m.json", "m.xlsx", "m.txt"])
def test_a_write_protected_file_stays(tmp_path, name):
    (path := tmp_path / name).write_text("old")
    path.chmod(0o444)
    with pytest.raises(PermissionError, match="write-protected") as caught:
        MARKET.save(path)
    assert (caught.value.filename, path.read_text()) == (str(path), "old")
    assert list(tmp_path.iterdir()) == [path]


def test_one_protected_table_keeps_the_whole_folder(tmp_path):
    sg.example("district").save(tmp_path)
    (tmp_path / "priorities.csv").chmod(0o444)
    with pytest.raises(PermissionError):
        MARKET.save(tmp_path)
    assert sg.load(tmp_path) == sg.example("district")


def test_a_locked_destination_is_named(tmp_path, monkeypatch):
    def locked(source, target):
        raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(PermissionError, match="close it there") as caught:
        MARKET.save(tmp_path / "m.json")
    assert (caught.value.filename, caught.value.filename2) == (str(tmp_path / "m.json"), None)
    assert not list(tmp_path.iterdir())


# The signal comes at a chosen line of whatever code is writing, as it may from outside.
STOPPED = """
import os, sys
from stcgraph.cli.terminal import no_traceback
from stcgraph.io.writing import write_table
import openpyxl, typer

path, number, left = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
def tracer(frame, event, argument):
    global left
    left -= 1
    if not left:
        os.kill(os.getpid(), number)
    return tracer
try:
    with no_traceback():
        sys.settrace(tracer)
        write_table(path, ["student"], ([f"i{k}"] for k in range(2000)))
except typer.Exit as stop:
    sys.exit(stop.exit_code)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(("name", "line"), [("a.csv", 9000), ("a.xlsx", 9000), ("a.xlsx", 30_011)])
def test_a_stopped_write_leaves_nothing_behind(tmp_path, number, name, line):
    (path := tmp_path / name).write_text("old")
    done = subprocess.run(
        [sys.executable, "-c", STOPPED, path, str(int(number)), str(line)],
        capture_output=True,
        text=True,
        cwd=ROOT,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert done.returncode == 128 + number
    assert done.stderr == ("Interrupted.\n" if number == signal.SIGINT else "")
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_a_programs_own_handlers_are_as_they_were(tmp_path):
    before = [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)]
    MARKET.save(tmp_path / "m.xlsx")
    assert [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)] == before


def test_the_byte_order_mark_is_an_option(tmp_path):
    write_table(tmp_path / "plain.csv", ["student"], [["Zoë"]])
    write_table(tmp_path / "marked.csv", ["student"], [["Zoë"]], bom=True)
    assert (tmp_path / "plain.csv").read_bytes() == "student\nZoë\n".encode()
    assert (tmp_path / "marked.csv").read_bytes() == codecs.BOM_UTF8 + "student\nZoë\n".encode()
    MARKET.save(folder := tmp_path / "market", bom=True)
    assert all(file.read_bytes().startswith(codecs.BOM_UTF8) for file in folder.iterdir())
    assert sg.load(folder) == MARKET
