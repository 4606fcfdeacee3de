"""Time and memory of reading a city's tables, and of refusing files past the limits.

    python -m tests.benchmarks.reading [--students 90000 900000] [--formats tables json xlsx]

Each file is read in a process of its own, so that its peak memory is its own.
"""

import argparse
import csv
import json
import os
import random
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import stcgraph as sg
from stcgraph.io import limits

SCHOOLS, CHOICES, RANKING = 700, 12, 350  # half the schools rank their applicants
MEGABYTE = 1_000_000


def write_city(folder, students):
    """Three CSV tables, written row by row so that this process stays small."""
    rng = random.Random(0)
    folder.mkdir()
    with (
        open(folder / "students.csv", "w", newline="") as lists,
        open(folder / "priorities.csv", "w", newline="") as ranks,
    ):
        choices, priorities = csv.writer(lists), csv.writer(ranks)
        choices.writerow(["student", *(f"choice {k + 1}" for k in range(CHOICES))])
        priorities.writerow(["school", "student", "priority"])
        for i in range(students):
            listed = rng.sample(range(SCHOOLS), CHOICES)
            choices.writerow([f"i{i}", *(f"s{s}" for s in listed)])
            priorities.writerows(
                [f"s{s}", f"i{i}", rng.randint(1, 4)] for s in listed if s < RANKING
            )
    seats = "".join(f"s{s},{students // SCHOOLS}\n" for s in range(SCHOOLS))
    (folder / "schools.csv").write_text("school,capacity\n" + seats)


def oversized(folder):
    """Files just past each limit, one at a time."""

    def repeat(stream, character, count):
        for _ in range(count // MEGABYTE + 1):
            stream.write(character * MEGABYTE)

    path = folder / "students.csv"
    with open(path, "wb") as stream:
        repeat(stream, b",", limits.ENTRIES)
    yield "entries", folder
    os.truncate(path, limits.FILE_BYTES + 1)
    yield "file size", folder
    with open(path := folder / "deep.json", "wb") as stream:
        repeat(stream, b"[", limits.ENTRIES // 2)
    yield "JSON nesting", path
    with (
        zipfile.ZipFile(path := folder / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/sharedStrings.xml", "w") as stream,
    ):
        repeat(stream, b" ", limits.UNPACKED_BYTES)
    yield "unpacked workbook", path


def measure(path, copy=None):
    """In the child: read `path` and print the cost, or else save it as `copy`."""
    if copy:
        sg.load(path).save(copy)
        return
    start = time.process_time()
    try:
        outcome = f"{len(sg.load(path).students):,} students"
    except sg.MarketError as error:
        outcome = "refused: " + str(error).partition(" is ")[2]
    seconds = time.process_time() - start
    unit = 1 if sys.platform == "darwin" else 1024
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit, outcome]))


def in_child(*paths):
    command = [sys.executable, "-m", "tests.benchmarks.reading", "--child", *map(str, paths)]
    return subprocess.check_output(command, text=True)


def report(what, path):
    seconds, peak, outcome = json.loads(in_child(path))
    print(f"{what:<20}{seconds:>8.2f}{peak / MEGABYTE:>10.0f}  {outcome}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, nargs="*", default=[90_000, 900_000])
    parser.add_argument(
        "--formats", nargs="+", choices=["tables", "json", "xlsx"], default=["tables"]
    )
    parser.add_argument("--child", nargs="+", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        measure(*options.child)
        return
    print(f"{'input':<20}{'CPU s':>8}{'peak MB':>10}")
    with tempfile.TemporaryDirectory() as scratch:
        for students in options.students:
            write_city(tables := Path(scratch, str(students)), students)
            for kind in options.formats:
                path = tables if kind == "tables" else tables.with_suffix(f".{kind}")
                if path != tables:
                    in_child(tables, path)
                report(kind, path)
        for limit, path in oversized(Path(scratch)):
            report(limit, path)


if __name__ == "__main__":
    main()
