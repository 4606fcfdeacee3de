"""CPU time of the research functions: python -m tests.benchmarks.research [students]"""

import sys
import tempfile
import time
from pathlib import Path

import stcgraph as sg
from stcgraph.mechanisms.calling import MECHANISMS


def timed(label, function, *arguments, **keywords):
    begun = time.process_time()
    result = function(*arguments, **keywords)
    print(f"{label:<52}{time.process_time() - begun:8.2f} s", flush=True)
    return result


def nobody_does_worse_than_under_da(market):
    return not sg.compare(market, ["stc"])["stc"].worse


def main(students=90_000):
    timed("find_counterexample", sg.find_counterexample, nobody_does_worse_than_under_da)
    district = sg.example("district")
    for search in (sg.manipulations, sg.school_manipulations):
        found = timed(f"{search.__name__}, district", search, district)
        print(f"  {found.tried:,} runs, exhaustive: {found.exhaustive}")

    market = sg.generate("uniform", students, max(12, students * 7 // 900), choices=12, seed=0)
    market = market.replace(constrained=market.schools[::2])
    print(market)
    timed("stc, loading the compiler", sg.stc, market)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "run.json"
        for name in ("stc", "da", "ttc", "boston", "sd", "sic", "eadam"):
            run = timed(name, MECHANISMS[name], market)
            if name != "sic":
                timed("  save", run.save, path)
                loaded = timed(f"  load_run, {path.stat().st_size / 1e6:.0f} MB", sg.load_run, path)
                assert loaded.matching == run.matching


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
