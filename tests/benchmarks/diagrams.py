"""Time and size of figures and pages: python -m tests.benchmarks.diagrams [--students N]"""

import argparse
import io
import time

import stcgraph as sg
from stcgraph.diagrams.selection import few_rounds


def measure(name, make):
    """Report the CPU time of `make`, and the size of what it returns."""
    start = time.process_time()
    result = make()
    size = f"{len(result) / 1000:,.0f} kB" if isinstance(result, bytes) else ""
    print(f"{name:<62}{time.process_time() - start:>6.2f} s{size:>11}", flush=True)


def png(drawable):
    buffer = io.BytesIO()
    drawable.draw().savefig(buffer, format="png")
    return buffer.getvalue()


def page(market, name):
    run = sg.stc(market, progress=False)
    measure(f"{name}, {len(run.rounds):,} rounds: page", lambda: run.to_html().encode())
    return run


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=90_000, help="size of the largest market")
    city = parser.parse_args().students

    run = page(sg.example("example-8"), "Example 8 (loads matplotlib)")
    measure("Example 8: sheet as PNG", lambda: png(run))
    page(sg.generate("uniform", 24, 24, seed=1), "24 by 24")
    page(sg.generate("correlated", 900, 30, seed=1), "900 by 30")
    run = page(sg.generate("nyc", city, max(city // 128, 12), seed=1), f"{city:,} students")
    for number in few_rounds(run, 3):
        round = run.rounds[number - 1]
        measure(f"  round {number:,}: state rebuilt", lambda round=round: round.pointers)
        measure(f"  round {number:,}: drawn as PNG", lambda round=round: png(round))


if __name__ == "__main__":
    main()
