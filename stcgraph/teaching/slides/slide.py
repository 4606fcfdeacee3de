"""A slide in no format. Lengths are in points, from the top left corner."""

from __future__ import annotations

from typing import NamedTuple

from stcgraph.render.scene import Place, Scene

WIDTH, HEIGHT = 960, 540  # PowerPoint's 16:9
TITLE = Place(30, 14, 900, 44)
BODY = Place(30, 66, 900, 444)
FOOT = Place(30, 516, 900, 16)
TITLE_SIZE, FOOT_SIZE = 26, 10


class Words(NamedTuple):
    """A rule in grey, and then sentences, in type of this `size`."""

    rule: str
    sentences: list[str]
    size: float
    place: Place


class Slide(NamedTuple):
    """`picture` fills its `place`. `notes` is the whole narration, and `words` what fits of it."""

    title: str
    picture: Scene
    place: Place
    notes: list[str]
    words: Words | None = None


class Deck(NamedTuple):
    title: str
    foot: str
    slides: list[Slide]


def fitted(scene: Scene, room: Place, most: float) -> Place:
    """The scene's place at the top of the room, enlarged at most so many times, and centred."""
    scale = min(room.width / scene.width, room.height / scene.height, most)
    width = scene.width * scale
    return Place(room.x + (room.width - width) / 2, room.y, width, scene.height * scale)
