"""A picture that belongs to no backend. Lengths are in points, and y grows downward."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple, TypeAlias

from stcgraph.model.names import Node

Point: TypeAlias = tuple[float, float]


class Place(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def moved(self, x: float, y: float) -> Place:
        return Place(self.x + x, self.y + y, self.width, self.height)

    @property
    def middle(self) -> float:
        return self.y + self.height / 2


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    radius: float
    style: str


class Stroke(NamedTuple):
    """Straight lines through the points or, if `curved`, a chain of cubic Bézier curves."""

    points: tuple[Point, ...]
    style: str
    curved: bool = False


class Label(NamedTuple):
    """One line of text. `y` is its baseline, and `x` its "start", "middle" or "end"."""

    x: float
    y: float
    text: str
    style: str
    anchor: str = "start"


Mark: TypeAlias = Box | Stroke | Label


class Layer(IntEnum):
    BACK = 0
    HALO = 1
    ARROW = 2
    CHOSEN = 3
    NODE = 4
    BADGE = 5


class Item(NamedTuple):
    """Marks that belong together, placed relative to `at`.

    `role` is "node", "chip" or "arrow" for an item that is `about` students and schools, and
    `key` is its symbol in the legend, with a `meaning` if not the usual one. An arrow has
    the index of its `cycle`, if it is on one. An item with a `group` stands for that alone.
    """

    marks: tuple[Mark, ...]
    at: Point = (0, 0)
    layer: Layer = Layer.NODE
    key: str = ""
    role: str = ""
    about: tuple[Node, ...] = ()
    meaning: str = ""
    cycle: int | None = None
    group: Group | None = None

    def moved(self, x: float, y: float) -> Item:
        left, top = self.at
        return tuple.__new__(Item, (self.marks, (left + x, top + y), *self[2:]))  # a hot spot


class Group:
    """Items that many frames share. They move as one, and a page holds them once."""

    __slots__ = ("items", "keys")

    def __init__(self, items: Iterable[Item]) -> None:
        self.items = tuple(items)
        self.keys = _keys(self.items)


def grouped(items: Iterable[Item], at: Point = (0, 0)) -> Item:
    return Item((), at, group=Group(items))


def _keys(items: Iterable[Item]) -> set[tuple[str, str]]:
    keys = set()
    for item in items:
        if item.group:
            keys |= item.group.keys
        elif item.key:
            keys.add((item.key, item.meaning))
    return keys


def leaves(items: Iterable[Item], x: float = 0, y: float = 0) -> list[tuple[Item, float, float]]:
    """The items that are no groups, each with how far the groups around it move it."""
    found = []
    for item in items:
        if item.group:
            found += leaves(item.group.items, x + item.at[0], y + item.at[1])
        else:
            found.append((item, x, y))
    return found


class Scene(NamedTuple):
    width: float
    height: float
    items: tuple[Item, ...] = ()

    def moved(self, x: float, y: float) -> list[Item]:
        return [item.moved(x, y) for item in self.items]

    def padded(self, margin: float) -> Scene:
        items = tuple(self.moved(margin, margin))
        return Scene(self.width + 2 * margin, self.height + 2 * margin, items)

    def grouped(self) -> Scene:
        return Scene(self.width, self.height, (grouped(self.items),) if self.items else ())

    def flat(self) -> Scene:
        """Without groups."""
        items = [item.moved(x, y) if x or y else item for item, x, y in leaves(self.items)]
        return Scene(self.width, self.height, tuple(items))

    @property
    def keys(self) -> set[tuple[str, str]]:
        return _keys(self.items)


def stack(scenes: Iterable[Scene], gap: float) -> Scene:
    """One under another, leaving out any that has no height."""
    items: list[Item] = []
    width = y = 0.0
    for scene in scenes:
        if scene.height:
            items += scene.moved(0, y)
            width, y = max(width, scene.width), y + scene.height + gap
    return Scene(width, max(y - gap, 0), tuple(items))


def flow(scenes: Sequence[Scene], width: float, gap: float, leading: float) -> Scene:
    """Side by side like words, in lines of at most `width`."""
    lines: list[list[Scene]] = []
    used = float("inf")
    for scene in scenes:
        if used + scene.width > width:
            lines.append([])
            used = 0
        lines[-1].append(scene)
        used += scene.width + gap
    return stack((beside(line, gap) for line in lines), leading)


def beside(scenes: Sequence[Scene], gap: float) -> Scene:
    """In one line, with their middles level."""
    height = max((scene.height for scene in scenes), default=0)
    items: list[Item] = []
    x = 0.0
    for scene in scenes:
        items += scene.moved(x, (height - scene.height) / 2)
        x += scene.width + gap
    return Scene(max(x - gap, 0), height, tuple(items))
