"""Estimates as points with error bars."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import cast

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stcgraph.analysis.simulation.intervals import Estimate
from stcgraph.model.errors import MarketError
from stcgraph.render.canvas import DPI, Sheet

DEFAULT_MEASURES = ("first_choice", "mean_rank", "unassigned", "better", "worse", "overridden")
_TITLES = {
    "assigned": "Students assigned",
    "unassigned": "Students unassigned",
    "first_choice": "Students at their first choice",
    "mean_rank": "Mean rank of the assigned",
    "better": "Students better off than under DA",
    "worse": "Students worse off than under DA",
    "violated": "Constrained priorities violated",
    "overridden": "Unconstrained priorities overridden",
    "pseudo_stable": "Share of draws pseudo-stable",
    "stable": "Share of draws stable",
    "student_optimal": "Share of draws student optimal",
    "pareto_efficient": "Share of draws Pareto efficient",
}
_COLUMNS = 3
_INK = "#0072B2"


def plot_estimates(
    panels: Mapping[str, Mapping[str, Estimate]], title: str, *, zero: bool, ax: Axes | None
) -> Figure:
    """A panel for each measure, in which each mechanism has a line."""
    if not panels:
        raise MarketError("measures is empty: give at least one.")
    if ax is not None and len(panels) > 1:
        raise MarketError("One ax holds one measure. Name it, as in draw('mean_rank', ax=ax).")
    labels = list(next(iter(panels.values())))
    axes = _sheet(len(panels), labels, title) if ax is None else [ax]
    for axis, (measure, estimates) in zip(axes, panels.items(), strict=True):
        _panel(axis, _TITLES.get(measure, measure), estimates, zero)
    return cast(Figure, axes[0].figure)


def _sheet(panels: int, labels: list[str], title: str) -> list[Axes]:
    columns = 2 if panels == 4 else min(panels, _COLUMNS)
    rows = -(-panels // columns)
    width = 3.1 * columns + 0.6 + 0.08 * max(map(len, labels))
    lines = [part for line in title.splitlines() for part in textwrap.wrap(line, int(width * 11))]
    height = rows * (0.75 + 0.3 * len(labels)) + 0.2 * len(lines) + 0.1
    figure = Sheet(figsize=(width, height), dpi=DPI, layout="constrained")
    figure.suptitle("\n".join(lines), fontsize=10, parse_math=False)
    axes = list(figure.subplots(rows, columns, sharey=True, squeeze=False).flat)
    for spare in axes[panels:]:
        spare.remove()
    return axes[:panels]


def _panel(ax: Axes, title: str, estimates: Mapping[str, Estimate], zero: bool) -> None:
    means = [e.mean for e in estimates.values()]
    below = [e.mean - e.low for e in estimates.values()]
    above = [e.high - e.mean for e in estimates.values()]
    lines = range(len(estimates))
    if zero:
        ax.axvline(0, color="0.4", linewidth=0.8)
    ax.errorbar(means, lines, xerr=[below, above], fmt="o", color=_INK, markersize=4, capsize=3)
    ax.set_yticks(lines, list(estimates), parse_math=False)
    ax.set_ylim(len(estimates) - 0.5, -0.5)
    ax.set_title(textwrap.fill(title, 36), fontsize=10, parse_math=False)
    ax.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    ax.ticklabel_format(axis="x", useOffset=False)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="y", color="0.9")
    ax.spines[["top", "right", "left"]].set_visible(False)
