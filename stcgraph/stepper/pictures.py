"""Every picture of a round that the player may be asked for.

They are named "columns", "rings" or, for predicting in a large market, "puzzle". After that comes
"bare" for one without lists, or "narrow" for one whose lists go under it, on a phone or on paper.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from stcgraph.diagrams import legend, pages
from stcgraph.diagrams.diagram import Painter
from stcgraph.diagrams.excerpt import WHOLE, excerpts, is_small
from stcgraph.diagrams.layout import NARROW, Layout
from stcgraph.diagrams.look import Look
from stcgraph.render import typesetting
from stcgraph.render.atlas import Atlas
from stcgraph.render.scene import Scene
from stcgraph.render.still import still_svg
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
    def note(self) -> str:
        return self.layout.excerpt.note

    def still(self) -> str:
        """The SVG for a reader without scripts, who sees the last frame."""
        whole = self.frames[-1].grouped()
        return still_svg(pages.with_legend(whole, whole.keys).padded(_MARGIN))


class Pictures:
    """Given those of an `earlier` round of the run, in the same look, they build on them."""

    def __init__(self, round: BaseRound, look: Look, earlier: Pictures | None = None) -> None:
        self._round, self._look, self._write = round, look, look.writer(round.market)
        whole, small = view_of(round), is_small(round.market)
        self._views = [*(view_of(round, step) for step in range(1, whole.steps + 1)), whole]
        # A small market's columns are the same in all rounds that have the same kind of view.
        like = earlier if small and earlier and type(earlier._views[-1]) is type(whole) else None
        self._columns: dict[str, Painter] = like._columns if like else self._painters("columns")
        painters = self._columns | self._painters("rings")
        if whole.question and not round.is_final and not small:
            painters |= self._painters("puzzle")
        self._pictures = {name: self._picture(painter) for name, painter in painters.items()}
        nodes = dict.fromkeys(node for x in painters.values() for node in x.layout.excerpt.nodes)
        self._atlas: Atlas = like._atlas if like else Atlas({x: k for k, x in enumerate(nodes)})

    def _painters(self, kind: str) -> dict[str, Painter]:
        rounds, rings = [self._round], kind == "rings"
        [excerpt] = excerpts(rounds, puzzle=kind == "puzzle", followers=rings)
        look = replace(self._look, layout="rings" if rings else "columns", lists=True)
        bare = Layout(excerpt, rounds, replace(look, lists=False))
        if not rings:
            narrow = Layout(excerpt, rounds, look, NARROW, bare)
            wide = Layout(excerpt, rounds, look, like=bare)
            placed = {kind: wide, f"{kind} bare": bare, f"{kind} narrow": narrow}
        elif bare.rings:
            columns = self._columns["columns"].layout
            entries = columns.entries if columns.excerpt == excerpt else None
            placed = {kind: Layout(excerpt, rounds, look, None, bare, entries), "rings bare": bare}
        else:
            placed = {}
        return {name: Painter(layout, self._views[-1]) for name, layout in placed.items()}

    def _picture(self, painter: Painter) -> Picture:
        layout = painter.layout
        # Each list is a piece of its own, so that a printed page can break between two.
        rows = [layout.entries.rows(view).values() for view in self._views if layout.fit.narrow]
        lists = [list(map(painter.worded, piece)) for piece in zip(*rows, strict=True)]
        return Picture(layout, list(map(painter.frame, self._views)), lists)

    @property
    def has_rings(self) -> bool:
        return "rings" in self._pictures

    @property
    def first(self) -> Picture:
        """The one that the page opens with."""
        kind = self._look.layout if self.has_rings else "columns"
        return self._pictures[kind if self._look.lists else f"{kind} bare"]

    def to_json(self) -> dict[str, Any]:
        """Nodes go by their numbers, and drawings by theirs in the atlas's next instalment."""
        pictures = {name: self._json(x) for name, x in self._pictures.items()}
        told = (str(x) if len(x.students) <= WHOLE else "" for x in self._round.cycles[:WHOLE])
        reason = story_of(self._round).reason
        return {
            "atlas": self._atlas.to_json(),
            "pictures": pictures,
            "nodes": [
                [
                    f"{node[0].title()} {typesetting.name_text(node[1])}",
                    typesetting.printable(self._write(reason(node))),
                ]
                for node in self._atlas.numbers
            ],
            "cycles": [typesetting.prose(self._write(x)) for x in told],
        }

    def _json(self, picture: Picture) -> dict[str, Any]:
        atlas, keys = self._atlas, [frame.keys for frame in picture.frames]
        for piece in picture.lists:
            for known, frame in zip(keys, piece, strict=True):
                known |= frame.keys
        return {
            "drawing": atlas.add(picture.frames, _MARGIN),
            "targets": [
                [atlas.numbers[node], *(round(length, 1) for length in place)]
                for node, place in picture.layout.stands
            ],
            "note": typesetting.prose(self._write(picture.note)),
            "lists": [atlas.add(piece, 3.5) for piece in picture.lists],
            "legend": [
                [
                    [k for k, used in enumerate(keys) if key in used],
                    legend.meaning_of(key),
                    atlas.add([legend.entry(key)], 3),
                ]
                for key in legend.in_order(set().union(*keys))
            ],
        }
