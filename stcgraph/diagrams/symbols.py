"""The small pictures that diagrams and their legends are made of."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache

from stcgraph.diagrams.lists import Level
from stcgraph.model.names import Name
from stcgraph.render import typesetting
from stcgraph.render.scene import Box, Item, Label, Layer, Mark, Scene, Stroke, beside, flow

CHIP_WIDTH = 130  # a longer name takes a second line
DOTS = 6  # more seats than this are counted, not drawn
SEATS_HEIGHT = 11
ROUNDNESS = 16
_TRAY = 3

# For each standing of a student and a school: the styles of the box and of the text.
CHIPS = {
    "held": ("held", "entry-held"),
    "waitlisted": ("waiting", "entry"),
    "stalled": ("stalled", "entry"),
    "new proposes": ("waiting", "entry"),
    "new offers": ("offered", "entry"),
    "envied": ("offered", "entry"),
    "wanted": ("open", "entry"),
    "closed": ("final", "entry-off"),
    "unwanted": ("quiet", "entry-off"),
    "unranked": ("quiet", "entry-off"),
    "rejected": ("refused", "entry-off"),
    "ineligible": ("quiet", "entry-off"),
}


@lru_cache(maxsize=5_000)
def chip(name: str, standing: str) -> Scene:
    """An entry of a list. Its size does not depend on its standing, so lists hold still."""
    box, font = CHIPS[standing]
    lines = typesetting.wrap_name(name, font, CHIP_WIDTH)
    width, height = typesetting.size(lines, font)
    width, height = max(width + 9, 18), height + 4
    labels = typesetting.labels(lines, font, width / 2, 2, "middle")
    marks: list[Mark] = [Box(0, 0, width, height, 3.5, box), *labels]
    if standing == "ineligible":
        rows = (label.y - 3 for label in labels)
        marks += [Stroke(((2, y), (width - 2, y)), "strike") for y in rows]
    elif standing == "rejected":
        x = width - 1.5  # at the corner, where it leaves a short name legible
        marks += [Stroke(((x - 2.2, 1.2 - y), (x + 2.2, 1.2 + y)), "cross") for y in (2.2, -2.2)]
    elif standing == "unranked":
        for x, inward in ((2, 2), (width - 2, -2)):
            bracket = (x + inward, 2), (x, 2), (x, height - 2), (x + inward, height - 2)
            marks.append(Stroke(bracket, "strike"))
    elif standing == "stalled":
        marks += _paused(width - 1.5, 1, 3.7)
    return Scene(width, height, (Item(tuple(marks), key=standing, role="chip"),))


def _paused(x: float, y: float, radius: float) -> list[Mark]:
    """The stamp of those who have dropped out of a round."""
    bars = [x + side * 0.28 * radius for side in (-1, 1)]
    disc = Box(x - radius, y - radius, 2 * radius, 2 * radius, radius, "disc")
    return [disc, *(Stroke(((x, y - radius / 2), (x, y + radius / 2)), "shackle") for x in bars)]


def padlock() -> Scene:
    shackle = Stroke(((1.5, 4.5), (1.2, -0.8), (5.8, -0.8), (5.5, 4.5)), "shackle", curved=True)
    return Scene(7, 9, (Item((shackle, Box(0.4, 4, 6.2, 4.6, 0.8, "solid")), key="locked"),))


def tray(content: Scene, style: str) -> Scene:
    """The ground that holds a tie together."""
    inner = content.padded(_TRAY)
    ground = Item((Box(0, 0, inner.width, inner.height, 5, style),), layer=Layer.BACK, key=style)
    return inner._replace(items=(ground, *inner.items))


def gap(hidden: int) -> Scene:
    words = typesetting.paragraph(f"+{hidden:,}", "aside").padded(1)
    return words._replace(items=tuple(item._replace(key="gap") for item in words.items))


def ranking(levels: Sequence[Level], entry: Callable[[Name], Scene], width: float) -> Scene:
    """A whole list, in lines of at most `width`."""
    return flow([_level(level, entry, width) for level in levels], width, 4, 3.5)


def _level(level: Level, entry: Callable[[Name], Scene], width: float) -> Scene:
    if not level.names:
        return gap(level.hidden)
    parts = list(map(entry, level.names))
    size = len(parts) + level.hidden
    if level.locked:
        parts[0] = beside([padlock(), parts[0]], 2.5)
    if size == 1 and not level.unlisted:
        return parts[0]
    if level.hidden:
        words = f"of {size:,} {'unlisted' if level.unlisted else 'tied'}"
        parts.append(typesetting.paragraph(words, "aside").padded(1))
    return tray(flow(parts, width - 2 * _TRAY, 2.5, 2.5), "unlisted" if level.unlisted else "tie")


def seats_width(capacity: int) -> float:
    if 0 < capacity <= DOTS:
        return 9 * capacity
    return typesetting.width(seats_text(capacity, capacity), "small")


def seats_text(filled: int, capacity: int) -> str:
    return f"{filled:,} of {capacity:,} filled" if capacity else "no seats"


def seats(filled: int, capacity: int, x: float, y: float) -> Item:
    """A school's seats, centred on (x, y)."""
    if not 0 < capacity <= DOTS:
        words = Label(
            0, typesetting.baseline(0, "small"), seats_text(filled, capacity), "small", "middle"
        )
        return Item((words,), (x, y), Layer.BADGE)
    dots = tuple(
        Box(9 * k - 4.5 * capacity + 1.5, -3, 6, 6, 3, "solid" if k < filled else "seat")
        for k in range(capacity)
    )
    return Item(dots, (x, y), Layer.BADGE, "seats")


def node_style(side: str, status: str) -> str:
    return {"active": side, "dropped": "idle"}.get(status, "final")


def corner_radius(side: str, height: float) -> float:
    return min(height / 2, ROUNDNESS) if side == "student" else 1.5


def outline(side: str, status: str, width: float, height: float) -> tuple[Mark, ...]:
    """A student is round and a school is square. One that is done is grey and ticked."""
    style = node_style(side, status)
    box = Box(0, 0, width, height, corner_radius(side, height), style)
    if status == "active":
        return (box,)
    x = 2.5 if side == "student" else width - 2  # on the outer side, clear of arrows
    if status == "dropped":
        return box, *_paused(x, 2, 4.5)
    tick = Stroke(((x - 2.3, 2), (x - 0.6, 3.8), (x + 2.4, 0)), "tick")
    return box, Box(x - 4.8, -2.8, 9.6, 9.6, 4.8, "stamp"), tick
