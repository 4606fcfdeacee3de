"""Arrows, and their course between two columns, each with its own place on a node if it can."""

from __future__ import annotations

from cmath import phase, rect
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import lru_cache
from math import fsum, inf
from typing import NamedTuple

from stcgraph.diagrams.symbols import corner_radius
from stcgraph.model.names import Node
from stcgraph.render import typesetting
from stcgraph.render.curves import Dots, along, point_at
from stcgraph.render.scene import Box, Item, Label, Layer, Mark, Place, Point, Stroke
from stcgraph.render.styles import CYCLE_COLOURS
from stcgraph.runs.view import HEADLESS, Arrow

Curve = tuple[Point, ...]  # the four points of a cubic Bézier


class Port(NamedTuple):
    """Where an arrow meets a node, and the direction away from the node there."""

    at: complex
    outward: complex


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
HEAD = 6.5
PORT = 8.5  # the room that one arrowhead needs
_FANNED = 4.6  # or that its tip needs, where the heads fan out
_FAN = 1.1  # radians to either side
_BADGE = 6
_BEST_SPOT = 0.7  # where along an arrow its badge stands if there is room
_SPOTS = sorted((0.12 + 0.038 * k for k in range(21)), key=lambda t: abs(t - _BEST_SPOT))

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


def draw(curves: Mapping[Arrow, Curve], *, numbered: bool) -> list[Item]:
    """The arrows with their halos, cycle numbers if `numbered`, and crosses on rejections."""
    items = [item for arrow, curve in curves.items() for item in arrow_items(arrow, curve)]
    marked = [
        a for a in curves if a.rejected or (numbered and a.cycle is not None and a.kind == "wants")
    ]
    return items + [
        badge(a, xy) for a, xy in zip(marked, _clear_spots(marked, curves), strict=True)
    ]


def across(arrows: Sequence[Arrow], places: Mapping[Node, Place]) -> dict[Arrow, Curve]:
    """The course of each arrow between the two columns."""
    touching: dict[Node, list[Arrow]] = {}
    for arrow in arrows:
        for node in arrow.ends:
            touching.setdefault(node, []).append(arrow)
    ports = {node: _ports(node, own, places) for node, own in touching.items()}
    curves = {}
    for arrow in arrows:
        tail, head = (ports[node][arrow] for node in arrow.ends)
        student = "student", arrow.student
        offset = ports[student][arrow].at.imag - places[student].middle
        curves[arrow] = curve_of(arrow, tail, head, offset)
    return curves


def _ports(node: Node, arrows: list[Arrow], places: Mapping[Node, Place]) -> dict[Arrow, Port]:
    """Points on the node's inner edge, in the order of the far ends so that none cross there.

    At a crowded student they fan out around her rounded end.
    """
    place = places[node]
    radius = corner_radius(node[0], place.height)
    room = place.height - 8
    fan = place.height - 2 * radius + 2 * _FAN * (radius + 1.5) if node[0] == "student" else 0
    for bundle in _BUNDLES:
        bundles: dict[Hashable, list[Arrow]] = {}
        for arrow in arrows:
            bundles.setdefault(bundle(arrow), []).append(arrow)
        gaps = len(bundles) - 1
        if gaps * PORT <= room or gaps * _FANNED <= fan:
            break

    def order(members: list[Arrow]) -> tuple[float, bool]:
        far = [places[end].middle for arrow in members for end in arrow.ends if end != node]
        return fsum(far) / len(far), members[0].ends[0][0] == "school"

    fanned = fan > 0 and gaps * PORT > room
    spacing = min((fan if fanned else room) / max(gaps, 1), PORT if fanned else 12)
    ports: dict[Arrow, Port] = {}
    for k, members in enumerate(sorted(bundles.values(), key=order)):
        offset = (k - gaps / 2) * spacing
        if node[0] == "school":
            port = Port(complex(place.x - 1.5, place.middle + offset), -1)
        else:
            port = _on_round_end(place, radius, offset, fanned)
        ports |= dict.fromkeys(members, port)
    return ports


def _on_round_end(place: Place, radius: float, offset: float, fanned: bool) -> Port:
    """`offset` is from the middle: along the outline if `fanned`, and else straight down."""
    straight = place.height / 2 - radius
    flat = max(-straight, min(straight, offset))
    centre = complex(place.x + place.width - radius, place.middle + flat)
    if fanned:
        outward = rect(1, (offset - flat) / (radius + 1.5))
        return Port(centre + (radius + 1.5) * outward, outward)
    past = offset - flat
    return Port(centre + complex((radius**2 - past**2) ** 0.5 + 1.5, past), 1)


def curve_of(arrow: Arrow, tail: Port, head: Port, offset: float = 0) -> Curve:
    """From the base of the head back to the tail, so that joined dashes fall on each other.

    An arrow that is `offset` from its student's middle also bends aside, or else the two arrows
    of a steep pair would touch halfway.
    """
    base = head.at + (0 if arrow.kind in HEADLESS else HEAD * head.outward)
    run = base - tail.at
    aside = -offset * max(-1.3, min(1.3, 1.2 * run.imag / run.real))

    def handle(port: Port) -> complex:
        return (
            18 * port.outward if port.outward.imag else 0.3 * abs(run.real) * port.outward + aside
        )

    points = base, base + handle(head), tail.at + handle(tail), tail.at
    return tuple((z.real, z.imag) for z in points)


@lru_cache(maxsize=1_000)  # most arrows stay where they are when the cycles are marked
def arrow_items(arrow: Arrow, curve: Curve) -> tuple[Item, ...]:
    line, thick = LINES[arrow.kind], is_thick(arrow)
    marks: list[Mark] = [Stroke(curve, f"{line}-thick" if thick else line, curved=True)]
    if arrow.kind not in HEADLESS:
        base = complex(*curve[0])
        forward = rect(1, phase(base - complex(*curve[1])))
        back, half = (-1, 3.6j) if thick else (-0.2, 2.6j)
        corners = (base + forward * z for z in (HEAD, back - half, back + half, HEAD))
        marks.append(Stroke(tuple((z.real, z.imag) for z in corners), f"{line}-head"))
    layer = Layer.CHOSEN if thick else Layer.ARROW
    item = Item(tuple(marks), (0, 0), layer, arrow.kind, "arrow", arrow.ends, cycle=arrow.cycle)
    if arrow.cycle is None:
        return (item,)
    halo = Stroke(curve, f"halo-{arrow.cycle % CYCLE_COLOURS}", curved=True)
    return item, item._replace(marks=(halo,), layer=Layer.HALO, key="cycle")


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
    return Item(marks, at, Layer.BADGE, key, "arrow", arrow.ends, cycle=arrow.cycle)


def _clear_spots(marked: Sequence[Arrow], curves: Mapping[Arrow, Curve]) -> list[Point]:
    """For each marked arrow, a point on it that is far from other arrows and from other badges."""
    if not marked:
        return []

    beziers = {arrow: [complex(*point) for point in curve] for arrow, curve in curves.items()}
    traces = {arrow: along(curve) for arrow, curve in beziers.items()}
    lines, badges, taken = Dots(10), Dots(2 * _BADGE + 4), []
    clear = lines.reach + 10 * badges.reach
    for trace in traces.values():
        lines.add(trace)
    for arrow in marked:
        own, best = set(traces[arrow]), (-inf, 0.0)
        for t in _SPOTS:
            away = abs(t - _BEST_SPOT)
            if clear - away < best[0]:  # no later spot can do better
                break
            z = point_at(beziers[arrow], t)
            score = lines.clearance(z, own) + 10 * badges.clearance(z) - away
            best = max(best, (round(score, 6), -t))
        taken.append(point_at(beziers[arrow], -best[1]))
        badges.add(taken[-1:])
    return [(spot.real, spot.imag) for spot in taken]
