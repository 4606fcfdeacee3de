"""Every picture of a round that the player may be asked for.

They are named "columns", "rings" or, for predicting in a large market, "puzzle". After that comes
"bare" for one without lists, or "narrow" for one whose lists go under it, on a phone or on paper.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from stcgraph.diagrams import legend, pages
from stcgraph.diagrams.diagram import diagram, worded
from stcgraph.diagrams.excerpt import WHOLE, excerpts, is_small
from stcgraph.diagrams.layout import NARROW, Layout
from stcgraph.diagrams.look import Look
from stcgraph.render import typesetting
from stcgraph.render.scene import Scene
from stcgraph.render.svg import Target, svg
from stcgraph.runs.round import BaseRound
from stcgraph.runs.story import story_of
from stcgraph.runs.view import view_of

_MARGIN = 6


class Picture(NamedTuple):
    """A frame for each step and a last one for the whole round, and the same of each piece."""

    layout: Layout
    frames: list[Scene]
    lists: list[list[Scene]]

    @property
    def height(self) -> float:
        return self.layout.height + 2 * _MARGIN

    @property
    def note(self) -> str:
        return self.layout.excerpt.note


class Pictures:
    def __init__(self, round: BaseRound, look: Look) -> None:
        self._round, self._look, self._write = round, look, look.writer(round.market)
        self._reason = cache(story_of(round).reason)
        whole = view_of(round)
        self._views = [*(view_of(round, step) for step in range(1, whole.steps + 1)), whole]
        self._pictures: dict[str, Picture] = {}
        self._add("columns")
        self._add("rings")
        if whole.question and not round.is_final and not is_small(round.market):
            self._add("puzzle")

    def _add(self, kind: str) -> None:
        rounds, rings = [self._round], kind == "rings"
        [excerpt] = excerpts(rounds, puzzle=kind == "puzzle", followers=rings)
        look = replace(self._look, layout="rings" if rings else "columns", lists=True)
        bare = Layout(excerpt, rounds, replace(look, lists=False))
        if rings and not bare.rings:
            return
        placed = {kind: Layout(excerpt, rounds, look, rings=bare.rings), f"{kind} bare": bare}
        if not rings:
            placed[f"{kind} narrow"] = Layout(excerpt, rounds, look, NARROW)
        for name, layout in placed.items():
            frames = [diagram(view, layout) for view in self._views]
            self._pictures[name] = Picture(layout, frames, self._lists(layout))

    def _lists(self, layout: Layout) -> list[list[Scene]]:
        """Each list is a piece of its own, so that a printed page can break between two."""
        nodes = layout.excerpt.nodes if layout.fit.narrow else []
        return [[worded(layout.entries.row(v, x), v, layout) for v in self._views] for x in nodes]

    @property
    def has_rings(self) -> bool:
        return "rings" in self._pictures

    @property
    def first(self) -> tuple[str, Picture]:
        """The one that the page opens with, and its name."""
        name = (self._look.layout if self.has_rings else "columns") + " bare" * (
            not self._look.lists
        )
        return name, self._pictures[name]

    def with_legend(self, picture: Picture) -> str:
        """Its SVG for a reader without scripts, who sees the last frame."""
        *steps, whole = picture.frames
        return self._svg(picture.layout, [*steps, pages.with_legend(whole, whole.keys)])

    def to_json(self) -> dict[str, Any]:
        pictures = {}
        for name, picture in self._pictures.items():
            layout, keys = picture.layout, [frame.keys for frame in picture.frames]
            for piece in picture.lists:
                keys = [known | frame.keys for known, frame in zip(keys, piece, strict=True)]
            pictures[name] = {
                "svg": None if name == self.first[0] else self._svg(layout, picture.frames),
                "note": typesetting.prose(self._write(picture.note)),
                "lists": [
                    svg([x.padded(3.5) for x in piece], "Lists", nodes=layout.excerpt.nodes)
                    for piece in picture.lists
                ],
                "legend": [
                    [[k for k, used in enumerate(keys) if key in used], _legend_entry(key)]
                    for key in legend.in_order(set().union(*keys))
                ],
            }
        told = (str(x) if len(x.students) <= WHOLE else "" for x in self._round.cycles[:WHOLE])
        return {"pictures": pictures, "cycles": [typesetting.prose(self._write(x)) for x in told]}

    def _svg(self, layout: Layout, frames: Sequence[Scene]) -> str:
        targets = [
            (
                node,
                Target(
                    place._replace(x=place.x + _MARGIN, y=place.y + _MARGIN),
                    f"{node[0].title()} {typesetting.name_text(node[1])}",
                    self._write(self._reason(node)),
                ),
            )
            for node, place in layout.stands
        ]
        padded = [frame.padded(_MARGIN) for frame in frames]
        return svg(padded, f"Diagram: {self._round.title}", first=len(frames) - 1, targets=targets)


@cache
def _legend_entry(key: tuple[str, str]) -> str:
    return svg([legend.legend({key}, 0).padded(3)], legend.meaning_of(key))
