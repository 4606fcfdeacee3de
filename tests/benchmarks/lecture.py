"""CPU time of a lecture's stepper and GIF, and of reading a workbook.

    python -m tests.benchmarks.lecture [--students 90000] [--repeats 3]

Each measurement is a fresh process, and includes what the request imports. B is `markets.baseline`
on 90,000 students and 700 schools. A machine's speed drifts, so B is timed just before each drawing
and the median ratio is given. Reading is the least of its times.
"""

import argparse
import multiprocessing
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import stcgraph as sg
from tests.benchmarks.reading import write_city


def timed(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


def baseline():
    from tests.benchmarks import markets

    return timed(markets.baseline, markets.market(90_000, 700, 0.5))


def draw(method, path):
    return timed(getattr(sg.stc(sg.generate("uniform", 24, 8)), method), path)


def load(path, hidden=()):
    sys.modules.update(dict.fromkeys(hidden))
    return timed(sg.load, path)


def convert(source, target):
    sg.load(source).save(target)


def afresh(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=90_000, help="in the workbook")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()

    def least(function, *arguments):
        return min(afresh(function, *arguments) for _ in range(options.repeats))

    def row(what, seconds, ratio="", path=None):
        size = f"{path.stat().st_size / 1e6:.2f} MB" if path else ""
        print(f"| {what} | {seconds:.2f} s | {ratio} | {size} |", flush=True)

    print("| Request | Time | Ratio | File |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        for what, method, name in ("Stepper", "to_html", "a.html"), ("GIF", "save_gif", "a.gif"):
            path = Path(scratch, name)
            pairs = [(afresh(baseline), afresh(draw, method, path)) for _ in range(options.repeats)]
            ratios = [seconds / b for b, seconds in pairs]
            ratio = f"{median(ratios):.2f} B ({min(ratios):.2f} to {max(ratios):.2f})"
            row(f"{what} of 24 students and 8 schools", median(x for _, x in pairs), ratio, path)
        write_city(tables := Path(scratch, "city"), options.students)
        afresh(convert, tables, book := tables.with_suffix(".xlsx"))
        row(f"Reading {options.students:,} students as CSV", csv := least(load, tables))
        seconds = least(load, book)
        row("As a workbook", seconds, f"{seconds / csv:.1f} × CSV", book)
        seconds = afresh(load, book, ["python_calamine"])
        row("As a workbook, with openpyxl alone (once)", seconds, f"{seconds / csv:.1f} × CSV")


if __name__ == "__main__":
    main()
