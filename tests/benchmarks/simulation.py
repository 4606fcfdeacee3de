"""Two workers against one, and memory against draws: python -m tests.benchmarks.simulation

Each measurement is a fresh process, so starting the workers counts against them.
"""

import argparse
import hashlib
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

AIM = 1.7
SPEED = {  # draws for about 20 seconds on one core
    "markets": ("New York-like markets, 1,000 by 50", 130),
    "lotteries": ("Lotteries in one such market", 170),
}
MEMORY_DRAWS = (200, 2_000, 20_000)


def measure(case, draws, jobs, path):
    """Run one study in this process, and print its seconds and this process's peak memory."""
    import stcgraph as sg

    city = {"students": 1000, "schools": 50}
    options = {  # only this case's market is built, since another's would hide in the peak
        "markets": lambda: {"source": "nyc", **city},
        "lotteries": lambda: {"source": sg.generate("nyc", **city)},
        "large": lambda: {
            "source": "uniform",
            "students": 5000,
            "schools": 12,
            "mechanisms": "stc",
        },
        "small": lambda: {"source": sg.generate("uniform", 20, 4, levels=1), "mechanisms": "da"},
    }[case]()
    simulate = sg.simulate  # imported before the clock starts
    begun = time.perf_counter()
    simulate(draws=draws, jobs=jobs, out=path, progress=False, **options)
    seconds = time.perf_counter() - begun
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)]))


def in_a_process(case, draws, jobs, *, out=True):
    """Seconds, peak MB, and a hash of the study file."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.jsonl"
        arguments = json.dumps([case, draws, jobs, str(path) if out else None])
        command = [sys.executable, "-m", __spec__.name, "--measure", arguments]
        seconds, peak = json.loads(subprocess.check_output(command))
        return seconds, peak, out and hashlib.sha256(path.read_bytes()).hexdigest()


def speed(scale):
    in_a_process("large", 1, 1)  # compile the fast engine, if that is still to do
    print(f"| Study | Draws | One worker | Two workers | Speed-up (aim {AIM}) |")
    print("|---|---|---|---|---|")
    for case, (title, draws) in SPEED.items():
        draws = max(2, round(draws * scale))
        (one, _, first), (two, _, second) = (in_a_process(case, draws, jobs) for jobs in (1, 2))
        if first != second:
            sys.exit(f"{title}: two workers wrote another file than one did.")
        verdict = "" if one / two >= AIM else ", missed"
        print(f"| {title} | {draws} | {one:.1f} s | {two:.1f} s | {one / two:.2f}{verdict} |")


def memory(scale):
    print("| Draws | With `out` | With `out`, two workers | Without `out` |\n|---|---|---|---|")
    for draws in MEMORY_DRAWS:
        draws = max(1, round(draws * scale))
        ways = ((1, True), (2, True), (2, False))
        peaks = [in_a_process("small", draws, jobs, out=out)[1] for jobs, out in ways]
        print(f"| {draws:,} | {' | '.join(f'{peak:.1f} MB' for peak in peaks)} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiply every number of draws")
    parser.add_argument("--measure", type=json.loads, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        measure(*arguments.measure)
    else:
        speed(arguments.scale)
        print()
        memory(arguments.scale)


if __name__ == "__main__":
    main()
