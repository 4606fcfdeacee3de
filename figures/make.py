"""Regenerate every picture in this folder: python figures/make.py"""

from __future__ import annotations

import argparse
import runpy
from collections.abc import Callable
from pathlib import Path

from matplotlib.figure import Figure

import stcgraph as sg
from stcgraph.diagrams.figures import save_figure
from stcgraph.render.canvas import with_palette


def example_8() -> Figure:
    return sg.stc(sg.example("example-8")).draw()


def district() -> Figure:
    return sg.stc(sg.example("district")).rounds[5].draw()


def district_rings() -> Figure:
    return sg.stc(sg.example("district")).rounds[5].draw(layout="rings")


def da_and_ttc() -> Figure:
    """The two mechanisms that STC lies between, on one market."""
    market = sg.example("example-8")
    runs = sg.deferred_acceptance(market), sg.top_trading_cycles(market)
    figure = Figure(figsize=(11, 8.7), dpi=130)
    cells = figure.subplots(2, 2)
    figure.subplots_adjust(0, 0, 1, 1, 0.02, 0)
    for run, (top, bottom) in zip(runs, cells.T, strict=True):
        run.rounds[0].draw(top)
        run.final.draw(bottom)
    return figure


def large_market() -> Figure:
    run = sg.stc(sg.generate("correlated", 900, 30, seed=1), progress=False)
    rich = (r for r in run.rounds if len(r.cycles) == 3 and r.number > len(run.rounds) // 2)
    return next(r for r in rich if 5 <= sum(len(c.students) for c in r.cycles) <= 7).draw()


STILLS: dict[str, Callable[[], Figure]] = {
    "example-8.png": example_8,
    "district.png": district,
    "district-rings.png": district_rings,
    "da-and-ttc.png": da_and_ttc,
    "large-market.png": large_market,
}


def main() -> None:
    here = Path(__file__).parent
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=here, help="another folder to write to")
    parser.add_argument("--quick", action="store_true", help="skip the simulation for gain.png")
    options = parser.parse_args()
    folder = options.out
    for name, draw in STILLS.items():
        save_figure(draw(), folder / name)
        (folder / name).write_bytes(with_palette((folder / name).read_bytes()))
    sg.stc(sg.example("example-8")).save_gif(folder / "example-8.gif")
    if not options.quick:
        runpy.run_path(str(here / "gain.py"))["main"](folder)


if __name__ == "__main__":
    main()
