"""Arrows between the two columns, each with its own place on a node while there is room."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from statistics import fmean

import numpy as np

from stcgraph.diagrams.layout import PORT
from stcgraph.diagrams.symbols import ROUNDNESS
from stcgraph.model.names import Node
from stcgraph.render import typesetting
from stcgraph.render.scene import Box, Item, Label, Layer, Mark, Place, Point, Stroke
from stcgraph.render.styles import CYCLE_COLOURS
from stcgraph.runs.view import Arrow

Curve = tuple[Point, Point, Point, Point]

LINES = {
    "wants": "wants",
    "proposes": "wants",
    "enrols": "enrols",
    "offers": "enrols",
    "empty seat": "empty",
    "holds": "hold",
    "assigned": "link",
    "blocking": "block",
}
HEADLESS = ("holds", "assigned", "blocking")
_HEAD = 6.5
_BADGE = 6
_SPOTS = np.linspace(0.12, 0.88, 21)  # where along an arrow its badge may stand

# Ever coarser ways to share a node's edge: arrows with the same value join and have one head.
_BUNDLES: tuple[Callable[[Arrow], Hashable], ...] = (
    lambda a: a,
    lambda a: (a.kind, a.cycle, a.rejected),
    lambda a: (a.kind, a.cycle is None),
    lambda a: a.kind,
)


def is_thick(arrow: Arrow) -> bool:
    """Whether the arrow takes effect in this round."""
    return arrow.cycle is not None or (arrow.kind in ("proposes", "offers") and not arrow.rejected)


def draw(arrows: Sequence[Arrow], places: Mapping[Node, Place], *, numbered: bool) -> list[Item]:
    """The arrows with their halos, cycle numbers if `numbered`, and crosses on rejections."""
    touching: dict[Node, list[Arrow]] = {}
    for arrow in arrows:
        for node in arrow.ends:
            touching.setdefault(node, []).append(arrow)
    ports = {node: _ports(node, own, places) for node, own in touching.items()}
    items: list[Item] = []
    curves = {}
    for arrow in arrows:
        tail, head = (ports[node][arrow] for node in arrow.ends)
        student = "student", arrow.student
        curves[arrow] = curve_of(
            arrow, tail, head, ports[student][arrow][1] - places[student].middle
        )
        items += arrow_items(arrow, curves[arrow])
    marked = [
        a for a in arrows if a.rejected or (numbered and a.cycle is not None and a.kind == "wants")
    ]
    return items + [
        badge(a, at) for a, at in zip(marked, _clear_spots(marked, curves), strict=True)
    ]


def _ports(node: Node, arrows: list[Arrow], places: Mapping[Node, Place]) -> dict[Arrow, Point]:
    """Points on the node's inner edge, in the order of the far ends so that none cross there."""
    place = places[node]
    room = place.height - 8
    for bundle in _BUNDLES:
        bundles: dict[Hashable, list[Arrow]] = {}
        for arrow in arrows:
            bundles.setdefault(bundle(arrow), []).append(arrow)
        if (len(bundles) - 1) * PORT <= room:
            break

    def order(members: list[Arrow]) -> tuple[float, bool]:
        far = (places[end].middle for arrow in members for end in arrow.ends if end != node)
        return fmean(far), members[0].ends[0][0] == "school"

    spacing = min(room / max(len(bundles) - 1, 1), 12)
    ports: dict[Arrow, Point] = {}
    for k, members in enumerate(sorted(bundles.values(), key=order)):
        offset = (k - (len(bundles) - 1) / 2) * spacing
        if node[0] == "student":
            x = place.x + place.width + 1.5 - _inset(place, offset)
        else:
            x = place.x - 1.5
        ports |= dict.fromkeys(members, (x, place.middle + offset))
    return ports


def _inset(place: Place, offset: float) -> float:
    """How far a student's rounded edge has receded at this distance from its middle."""
    radius = min(place.height / 2, ROUNDNESS)
    past = max(abs(offset) - (place.height / 2 - radius), 0)
    return float(radius - (radius**2 - past**2) ** 0.5)


def curve_of(arrow: Arrow, tail: Point, head: Point, offset: float = 0) -> Curve:
    """From the base of the head back to the tail, so that joined dashes fall on each other.

    An arrow that is `offset` from its student's middle also bends aside, or else the two arrows
    of a steep pair would touch halfway.
    """
    forward = 1 if head[0] > tail[0] else -1
    x = head[0] - (0 if arrow.kind in HEADLESS else forward * _HEAD)
    pull, slope = (x - tail[0]) * 0.3, (head[1] - tail[1]) / (x - tail[0])
    aside = -offset * max(-1.3, min(1.3, 1.2 * slope))
    return (x, head[1]), (x - pull + aside, head[1]), (tail[0] + pull + aside, tail[1]), tail


def arrow_items(arrow: Arrow, curve: Curve) -> list[Item]:
    line, thick = LINES[arrow.kind], is_thick(arrow)
    marks: list[Mark] = [Stroke(curve, f"{line}-thick" if thick else line, curved=True)]
    if arrow.kind not in HEADLESS:
        (x, y), half = curve[0], 3.6 if thick else 2.6
        forward = 1 if x > curve[-1][0] else -1
        head, base = (x + forward * _HEAD, y), x - forward * (1 if thick else 0.2)
        marks.append(Stroke((head, (base, y - half), (base, y + half), head), f"{line}-head"))
    layer = Layer.CHOSEN if thick else Layer.ARROW
    items = [Item(tuple(marks), (0, 0), layer, arrow.kind, "arrow", arrow.ends)]
    if arrow.cycle is not None:
        halo = Stroke(curve, f"halo-{arrow.cycle % CYCLE_COLOURS}", curved=True)
        items.append(Item((halo,), (0, 0), Layer.HALO, "cycle", "arrow", arrow.ends))
    return items


def badge(arrow: Arrow, at: Point) -> Item:
    """The number of the arrow's cycle, or else a cross."""
    marks: tuple[Mark, ...]
    if arrow.cycle is None:
        cross = [Stroke(((-2.4, -y), (2.4, y)), "cross") for y in (2.4, -2.4)]
        key, marks = "cross", (Box(-5.5, -5.5, 11, 11, 5.5, "disc"), *cross)
    else:
        number = str(arrow.cycle + 1)
        half = max(_BADGE, typesetting.width(number, "number") / 2 + 2)
        disc = Box(
            -half, -_BADGE, 2 * half, 2 * _BADGE, _BADGE, f"disc-{arrow.cycle % CYCLE_COLOURS}"
        )
        key, marks = (
            "number",
            (disc, Label(0, typesetting.baseline(0, "number"), number, "number", "middle")),
        )
    return Item(marks, at, Layer.BADGE, key, "arrow", arrow.ends)


def _clear_spots(marked: Sequence[Arrow], curves: Mapping[Arrow, Curve]) -> list[Point]:
    """For each marked arrow, a point on it that is far from other arrows and from other badges."""
    if not marked:
        return []

    def along(curve: Curve, t: np.ndarray) -> np.ndarray:
        weights = np.stack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3], axis=1)
        return np.asarray(weights @ np.array([complex(*point) for point in curve]))

    def clearance(spots: np.ndarray, others: Sequence[np.ndarray], enough: float) -> np.ndarray:
        points = np.concatenate([[np.inf], *others])
        return np.asarray(np.abs(spots[:, None] - points).min(axis=1).clip(max=enough))

    traces = {arrow: along(curve, np.linspace(0, 1, 80)) for arrow, curve in curves.items()}
    taken: list[complex] = []
    for arrow in marked:
        spots = along(curves[arrow], _SPOTS)
        score = clearance(spots, [trace for a, trace in traces.items() if a != arrow], 10)
        score += 10 * clearance(spots, [np.array(taken)], 2 * _BADGE + 4) - abs(_SPOTS - 0.7)
        taken.append(complex(spots[score.round(6).argmax()]))
    return [(spot.real, spot.imag) for spot in taken]
