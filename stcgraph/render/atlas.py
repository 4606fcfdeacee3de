"""Many pictures of much the same things, as JSON in which each thing is written once.

`stepper/atlas.js` turns them into SVG. An entry is a group, numbered from 0, or a shape, from -1:

- A shape is `[layer, SVG]`.
- A group is `[members, places, labels]`. The last two are numbers of `texts`, which hold a place
  or a label, "role,nodes,cycle", for each member: a list has the same of both at every step.

An atlas can be written in instalments. One that `continues` holds only the entries that are new.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

from stcgraph.model.names import Node
from stcgraph.render.scene import Group, Item, Layer, Mark, Point, Scene
from stcgraph.render.svg import css, marks_svg, number


class Atlas:
    """Items name the nodes that they are about by their `numbers`."""

    def __init__(self, numbers: Mapping[Node, int]) -> None:
        self.numbers = numbers
        self._shapes: dict[tuple[int, str], int] = {}
        self._groups: dict[tuple[tuple[int, ...], int, int], int] = {}
        self._texts: dict[str, int] = {}
        self._styles: dict[str, None] = {}
        self._written = [0] * 4
        self._shape, self._group = cache(self._add_shape), cache(self._add_group)
        self._members, self._label = cache(self._add_members), cache(self._write_label)

    def add(self, frames: Sequence[Scene], margin: float) -> list[Any]:
        """A drawing: the width and height of the frames, their margin, and the entry of each."""
        size = max(f.width for f in frames), max(f.height for f in frames)
        return [*(round(x, 1) for x in size), margin, [self._members(f.items) for f in frames]]

    def to_json(self) -> dict[str, Any]:
        """The next instalment."""
        tables: list[dict[Any, Any]] = [self._shapes, self._groups, self._texts, self._styles]
        before, self._written = self._written, list(map(len, tables))
        shapes, groups, texts, styles = (list(x)[k:] for x, k in zip(tables, before, strict=True))
        entries = {"shapes": shapes, "groups": groups, "texts": texts}
        return {"continues": any(before), "style": css(styles) if styles else "", **entries}

    def _add_shape(self, marks: tuple[Mark, ...], layer: Layer) -> int:
        self._styles |= {mark.style: None for mark in marks}
        return self._shapes.setdefault((int(layer), marks_svg(marks)), -1 - len(self._shapes))

    def _add_group(self, group: Group) -> int:
        return self._add_members(group.items)

    def _add_members(self, items: tuple[Item, ...]) -> int:
        shape, group, label = self._shape, self._group, self._label
        entries = [group(x.group) if x.group else shape(x.marks, x.layer) for x in items]
        if len(items) == 1 and items[0].group and items[0].at == (0, 0):
            return entries[0]
        places = ";".join([_place(x.at) for x in items])
        labels = ";".join([label(x.role, x.about, x.cycle) if x.role else "" for x in items])
        key = tuple(entries), self._text(places), self._text(labels)
        return self._groups.setdefault(key, len(self._groups))

    def _text(self, text: str) -> int:
        return self._texts.setdefault(text, len(self._texts))

    def _write_label(self, role: str, about: tuple[Node, ...], cycle: int | None) -> str:
        nodes = " ".join([str(self.numbers.get(node, "-")) for node in about])
        return f"{role},{nodes}" if cycle is None else f"{role},{nodes},{cycle}"


@lru_cache(maxsize=5_000)
def _place(at: Point) -> str:
    return f"{number(at[0])} {number(at[1])}" if any(at) else ""
