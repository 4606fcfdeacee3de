"""Rounds and runs as matplotlib figures."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from stcgraph.diagrams import pages
from stcgraph.diagrams.look import PLAIN, Look
from stcgraph.io.atomic import replacing
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.model.names import is_integer
from stcgraph.render import canvas
from stcgraph.render.notebook import show_once
from stcgraph.render.scene import Scene
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run


def show(scene: Scene, ax: Axes | None = None) -> Figure:
    """The scene in a figure of its own, or scaled to fit `ax`."""
    if ax is not None and not isinstance(ax, Axes):
        raise MarketError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
    if ax is None:
        return canvas.figure(scene)
    canvas.paint(scene, ax)
    figure = ax.figure.figure  # the whole figure, also for axes in a subfigure
    show_once(figure)
    return figure


def run_page(
    run: Run[BaseRound],
    rounds: Iterable[int] | int | None = None,
    students: Iterable[Any] | None = None,
    schools: Iterable[Any] | None = None,
    columns: int | None = None,
    look: Look = PLAIN,
) -> Scene:
    if columns is not None and not (is_integer(columns) and columns > 0):
        raise MarketError(f"columns must be a positive integer, not {shown(columns)}.")
    chosen = pages.sheet_rounds(run, rounds)
    if len(chosen) > pages.MOST_PANELS:
        raise MarketError(
            f"One sheet holds at most {pages.MOST_PANELS} rounds, not {len(chosen):,}. "
            "Name fewer, or draw the rounds one at a time."
        )
    return pages.sheet(run, chosen, students, schools, columns, look)


def save_figure(figure: Figure, path: str | PathLike[str]) -> None:
    """Write any figure as PNG, SVG or PDF, by suffix: all at once, and the same bytes each time."""
    option("A figure's suffix", Path(path).suffix.lower(), (".png", ".svg", ".pdf"))
    with replacing(path) as scratch:
        canvas.save(figure, scratch)
