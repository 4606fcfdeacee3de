"""A run as an animated GIF."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from numbers import Real
from os import PathLike
from pathlib import Path

from PIL import Image

from stcgraph.io.atomic import replacing
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.narration.rounds import caption, step_titles
from stcgraph.render import canvas, pages
from stcgraph.render.cast import casts, is_small
from stcgraph.render.diagram import diagram
from stcgraph.render.layout import Layout, layouts
from stcgraph.render.scene import Scene
from stcgraph.render.selection import chosen_rounds, few_rounds, selection_note
from stcgraph.render.views import view_of
from stcgraph.runs.rounds import BaseRound
from stcgraph.runs.run import Run

_PIXELS = 1000  # across, unless that would make the text too small


def save_gif(
    run: Run[BaseRound],
    path: str | PathLike[str],
    *,
    rounds: Iterable[int] | int | None = None,
    seconds: float = 1.5,
) -> None:
    option("An animation's suffix", Path(path).suffix.lower(), (".gif",))
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not 0.02 <= seconds <= 60:
        raise MarketError(f"seconds must be a number from 0.02 to 60, not {shown(seconds)}.")
    if rounds is None:
        most = 20 if is_small(run.market.per_group) else 6
        rounds = [*few_rounds(run, most), len(run.rounds) + 1]
    chosen = chosen_rounds(run, rounds)
    if len(chosen) > pages.MOST_PANELS:
        raise MarketError(
            f"An animation holds at most {pages.MOST_PANELS} rounds, not {len(chosen):,}."
        )
    first, *rest = map(_image, frames(run, chosen))
    durations = [round(1000 * seconds)] * len(rest) + [round(2000 * seconds)]  # rest at the end
    with replacing(path) as scratch:
        timing = durations if rest else durations[0]
        first.save(scratch, "GIF", save_all=True, append_images=rest, duration=timing, loop=0)


def frames(run: Run[BaseRound], rounds: list[BaseRound]) -> list[Scene]:
    """Scenes of one size, with one legend in one place."""
    note = selection_note(run, rounds)
    placed = zip(rounds, layouts(casts(rounds), rounds), strict=True)
    panels = [panel for round, layout in placed for panel in _panels(round, layout, note)]
    width, height = max(p.width for p in panels), max(p.height for p in panels)
    keys = set[str]().union(*(panel.keys for panel in panels))
    return [
        pages.with_legend(Scene(width, height, panel.items), keys).padded(pages.MARGIN)
        for panel in panels
    ]


def _panels(round: BaseRound, layout: Layout, note: str) -> Iterator[Scene]:
    """The round from the step that poses its question: the arrows, then what comes of them."""
    title, note = pages.round_title(round), f"{note} {layout.cast.note}".strip()
    view = view_of(round)
    if round.is_final or view.question is None:
        subtitle = pages.mechanism_title(round)
        yield pages.panel(diagram(view, layout), title, subtitle, caption(round), note)
        return
    for step, (name, rule) in enumerate(step_titles(round), 1):
        if step >= view.question - 1:
            lines = caption(round) if step >= view.question else [rule]
            picture = diagram(view_of(round, step), layout)
            yield pages.panel(picture, title, f"step {step}: {name}", lines, note)


def _image(scene: Scene) -> Image.Image:
    buffer = io.BytesIO()
    dpi = max(_PIXELS * 72 / scene.width, 96)
    canvas.figure(scene).savefig(buffer, format="png", dpi=dpi, bbox_inches=None)
    return Image.open(buffer).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
