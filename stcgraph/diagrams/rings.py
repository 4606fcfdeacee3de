"""A round as textbooks draw Top Trading Cycles: each cycle a ring, and the rest hanging on."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import networkx as nx

from stcgraph.diagrams.arrows import HEAD, Curve
from stcgraph.diagrams.packing import Plan
from stcgraph.diagrams.symbols import corner_radius
from stcgraph.model.names import Node
from stcgraph.render import curves
from stcgraph.render.curves import Bezier, Shape
from stcgraph.render.scene import Place, Point
from stcgraph.runs.round import BaseRound, Graph
from stcgraph.runs.view import HEADLESS, Arrow, Route, view_of
from stcgraph.words import agree, schools

_MARGIN = 5
_GAP = 12  # between nodes that have no arrows


class Rings(NamedTuple):
    """Where nodes stand and arrows run. `centres` has the middle of an arrow's ring, if any.

    All are seen from `origin`, so that moved rings have the same nodes and arrows.
    """

    width: float
    height: float
    stands: list[tuple[Node, Place]]
    curves: dict[Route, Curve]
    centres: dict[Route, Point]
    origin: Point = (0, 0)

    def moved(self, dx: float, dy: float) -> Rings:
        return self._replace(origin=(self.origin[0] + dx, self.origin[1] + dy))

    @property
    def note(self) -> str:
        again = [name for (_, name), n in Counter(node for node, _ in self.stands).items() if n > 1]
        told = f"{schools(again)} {agree(again, 'is', 'are')} on more than one cycle"
        return f"{told}, and drawn on each." if again else ""


def rings_of(round: BaseRound, sizes: Mapping[Node, tuple[float, float]]) -> Rings | None:
    """The picture of these nodes, which suits every step. A round without a cycle has none."""
    whole = view_of(round)
    views = [whole, *(view_of(round, step) for step in range(1, whole.steps + 1))]
    students = [i for side, i in sizes if side == "student"]
    found = dict.fromkeys(arrow for view in views for i in students for arrow in view.arrows(i))
    arrows = [arrow for arrow in found if ("school", arrow.school) in sizes]
    if round.is_final or not (cycles := _cycles(round, arrows)):
        return None
    graph: Graph = nx.DiGraph()
    graph.add_nodes_from(sizes)
    graph.add_edges_from(arrow.ends for arrow in arrows)
    shapes = {
        node: Shape(0, complex(width, height) / 2, corner_radius(node[0], height))
        for node, (width, height) in sizes.items()
    }
    plan = Plan(graph, cycles, shapes)

    paths: dict[Route, tuple[Bezier, Shape, Shape]] = {}
    centres = {}
    for ring in plan.rings:
        nodes = list(ring.shapes)
        for tail, head, arc in zip(nodes, [*nodes[1:], nodes[0]], ring.arcs, strict=True):
            paths[tail, head, True] = arc, ring.shapes[tail], ring.shapes[head]
            centres[tail, head, True] = _point(ring.inside.centre)
    others = [route for route in dict.fromkeys(a.route for a in arrows) if route not in paths]
    paths |= zip(others, plan.routes([route[:2] for route in others]), strict=True)
    trimmed = {}
    for route, (curve, *ends) in paths.items():
        start, end = curves.between(curve, ends[0], ends[1], HEAD * route[2])
        trimmed[route] = curves.part(curve, end, start)

    stands = [(node, shape) for node, own in plan.shapes.items() for shape in own]
    bows = curves.box([z for curve in trimmed.values() for z in curves.along(curve, 10)])
    drawn = curves.bounds([*plan.taken, Shape(bows.centre, bows.half + 2 + 2j)])
    stands += _in_rows({node: shapes[node] for node in sizes if node not in plan.shapes}, drawn)
    box = curves.bounds([drawn, *(shape for _, shape in stands)])
    half = box.half + complex(_MARGIN, _MARGIN)
    order = {node: k for k, node in enumerate(sizes)}
    places = [
        (node, Place(*_point(shape.centre - shape.half), *sizes[node]))
        for node, shape in sorted(stands, key=lambda stand: order[stand[0]])
    ]
    lines = {route: tuple(map(_point, curve)) for route, curve in trimmed.items()}
    return Rings(*_point(2 * half), places, lines, centres).moved(*_point(half - box.centre))


def _point(z: complex) -> Point:
    return float(z.real), float(z.imag)


def _cycles(round: BaseRound, arrows: Sequence[Arrow]) -> list[list[Node]]:
    """Those carried out that are drawn whole, or else any that the pointers form."""
    graph: Graph = nx.DiGraph(arrow.ends for arrow in arrows if arrow.kind not in HEADLESS)
    if round.cycles:
        whole = (x for x in round.cycles if all(edge in graph.edges for edge in x.edges))
        return [list(cycle.nodes) for cycle in whole]
    found = []
    while not nx.is_directed_acyclic_graph(graph):
        found.append([tail for tail, *_ in nx.find_cycle(graph)])
        graph.remove_nodes_from(node for node in found[-1] if node[0] == "student")
    return found


def _in_rows(shapes: Mapping[Node, Shape], above: Shape) -> list[tuple[Node, Shape]]:
    """Those without arrows, in centred rows under the rest."""
    width = max(2 * above.half.real, 300)
    rows: list[list[Node]] = []
    used = width
    for node, shape in shapes.items():
        if used + 2 * shape.half.real > width:
            rows.append([])
            used = 0
        rows[-1].append(node)
        used += 2 * shape.half.real + _GAP
    stands = []
    y = above.centre.imag + above.half.imag + 1.5 * _GAP
    for row in rows:
        half = max(shapes[node].half.imag for node in row)
        x = above.centre.real - sum(shapes[node].half.real + _GAP / 2 for node in row) + _GAP / 2
        for node in row:
            shape = shapes[node]
            stands.append((node, shape._replace(centre=complex(x + shape.half.real, y + half))))
            x += 2 * shape.half.real + _GAP
        y += 2 * half + _GAP
    return stands
