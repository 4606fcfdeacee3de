"""Places for a round's cycles as rings, with those who point into them hanging outside.

Pieces are put down one by one, each where it costs least: a ring, then whoever leads to it, then
the next ring. A school on several cycles stands on each of their rings.
"""

from __future__ import annotations

from cmath import phase, rect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations, islice, pairwise
from math import floor, hypot, inf, pi
from operator import add
from typing import NamedTuple, TypeAlias, TypeVar

import networkx as nx

from stcgraph.model.names import Node
from stcgraph.render import curves
from stcgraph.render.curves import Bezier, Shape
from stcgraph.runs.round import Graph

_ARROW = 30  # the least length that shows between two nodes
_CLEAR = 12  # between nodes that no arrow joins
_NEAR = 7  # arrows that come closer are hard to tell apart
_TRACED = 4  # between the points that stand for an arrow
_WIDE = 1.7  # the proportions that the whole should have
_BENDS = (0, 0.2, -0.2, 0.35, -0.35, 0.55, -0.55, 0.8, -0.8)
_DIRECTIONS = [rect(1, k * pi / 12) for k in range(24)]
_TRIED = 40  # places for one piece whose tangles are counted, at most

_Line: TypeAlias = tuple[complex, complex]


class Ring(NamedTuple):
    """Nodes in the order of their arrows, the arcs that leave them, and the room inside."""

    shapes: dict[Node, Shape]
    arcs: list[Bezier]
    inside: Shape

    def moved(self, by: complex) -> Ring:
        shapes = {node: _moved(shape, by) for node, shape in self.shapes.items()}
        arcs = [(a + by, b + by, c + by, d + by) for a, b, c, d in self.arcs]
        return Ring(shapes, arcs, _moved(self.inside, by))

    @property
    def extent(self) -> Shape:
        return curves.bounds([*self.shapes.values(), self.inside])


def _moved(shape: Shape, by: complex) -> Shape:
    return Shape(shape.centre + by, shape.half, shape.radius)


def ring(nodes: Sequence[Node], sizes: Mapping[Node, Shape], turn: int = 0) -> Ring:
    """The smallest ring on which every arrow shows. Node `turn` is at the top."""
    angle, radius = 2 * pi / len(nodes), 30.0
    stretch = 1.0 if len(nodes) == 2 else 1.2 if len(nodes) == 4 else 1.3
    least = _ARROW * (1.4 if len(nodes) <= 4 else 1 if len(nodes) <= 8 else 0.8)
    gap = 2.5 * _CLEAR if len(nodes) == 2 else 5  # two nodes leave room for a number between them
    spokes = [rect(1, (k - turn) * angle - pi / 2) for k in range(len(nodes))]
    while True:
        arcs = []
        for ends in pairwise([*spokes, spokes[0]]):
            a, b, c, d = (
                radius * complex(stretch * z.real, z.imag) for z in curves.arc(*ends, angle)
            )
            arcs.append((a, b, c, d))
        shapes = [_moved(sizes[node], arc[0]) for node, arc in zip(nodes, arcs, strict=True)]
        showing = map(_showing, arcs, shapes, [*shapes[1:], shapes[0]])
        apart = all(a.gap(b) >= gap for a, b in combinations(shapes, 2))
        if apart and all(length >= least for length in showing):
            inside = Shape(0, radius * complex(stretch, 1) + 4 + 4j, radius + 4)
            return Ring(dict(zip(nodes, shapes, strict=True)), arcs, inside)
        radius *= 1.04


def _showing(curve: Bezier, tail: Shape, head: Shape) -> float:
    start, *_, end = curves.part(curve, *curves.between(curve, tail, head))
    return abs(end - start)


class _Lone(NamedTuple):
    """A node that is on no ring, before it is shifted to its place."""

    shapes: dict[Node, Shape]
    extent: Shape


_Piece = TypeVar("_Piece", Ring, _Lone)


class Plan:
    """`shapes` holds where each node stands, once for each of its rings, and `rings` those."""

    def __init__(
        self, graph: Graph, cycles: Sequence[Sequence[Node]], sizes: Mapping[Node, Shape]
    ) -> None:
        self._graph, self._sizes = graph, sizes
        self.shapes: dict[Node, list[Shape]] = {}
        self.rings: list[Ring] = []
        self._lines: list[_Line] = []  # the arrows off the rings, as if straight
        self._outward: dict[Shape, complex] = {}
        leads = _leads(graph, cycles)
        for number, cycle in enumerate(cycles):
            self._add_ring(cycle)
            for node, (root, parent) in leads.items():
                if root == number:
                    self._hang(node, parent)
        for node in graph:  # these lead to no ring
            if node not in self.shapes and graph.degree[node]:
                self._hang(node, None)
                for parent, child in nx.bfs_edges(graph.to_undirected(), node):
                    if child not in self.shapes:
                        self._hang(child, parent)

    @property
    def taken(self) -> list[Shape]:
        return [shape for own in self.shapes.values() for shape in own]

    def nearest(self, node: Node, to: complex) -> Shape:
        return min(self.shapes[node], key=lambda shape: round(abs(shape.centre - to), 3))

    def _add_ring(self, cycle: Sequence[Node]) -> None:
        linked = any(
            x in self.shapes for node in cycle for x in nx.all_neighbors(self._graph, node)
        )
        turns = range(len(cycle)) if linked and len(cycle) <= 6 else [0]
        rings = [ring(cycle, self._sizes, turn) for turn in turns]
        best = rings[0]
        if self.rings:
            options, costs = [], []
            for x in rings:
                shifts = list(self._beside(x.extent))
                options += [(x, by) for by in shifts]
                costs += self._costs(x, shifts)
            cheapest = self._cheapest(options, costs)
            assert cheapest  # there is always room beside the whole
            best = cheapest[0].moved(cheapest[1])
        self.rings.append(best)
        for shape in best.shapes.values():
            self._outward[shape] = shape.centre - best.inside.centre
        self._put(best.shapes)

    def _beside(self, piece: Shape) -> Iterator[complex]:
        """Shifts that bring a piece next to a ring or to the whole, and clear of everything."""
        others = [*self.taken, *(x.inside for x in self.rings)]
        for anchor in (curves.bounds(others), *(x.extent for x in self.rings[-8:])):
            for direction in _DIRECTIONS[::6]:
                touching = _touching(anchor.half + piece.half, direction)
                for room in (_ARROW, 2.5 * _ARROW):
                    moved = Shape(anchor.centre + direction * (touching + room), piece.half)
                    if all(moved.gap(other) >= _ARROW - 1 for other in others):
                        yield moved.centre - piece.centre

    def _hang(self, node: Node, parent: Node | None) -> None:
        size = self._sizes[node]
        piece, is_free = _Lone({node: size}, size), self._room_for(size)
        anchors = self.shapes[parent] if parent else [curves.bounds(self.taken)]
        rays = [(x, to) for x in anchors for to in _DIRECTIONS]
        edges = [(x.centre, to, _touching(x.half + size.half, to)) for x, to in rays]
        turns = [14 * abs(phase(to / self._outward.get(x, 1))) for x, to in rays]
        rooms, best = [_ARROW, 1.7 * _ARROW, 2.6 * _ARROW, 3.6 * _ARROW], None
        while not best:
            spots = [z + to * (touching + room) for z, to, touching in edges for room in rooms]
            costs = map(add, self._costs(piece, spots), [x for x in turns for _ in rooms])
            best = self._cheapest([(piece, z) for z in spots], costs, is_free)
            rooms = [room + 3.5 * _ARROW for room in rooms]
        shape = _moved(size, best[1])
        if parent:
            self._outward[shape] = shape.centre - self.nearest(parent, shape.centre).centre
        self._put({node: shape})

    def _room_for(self, size: Shape) -> Callable[[complex], bool]:
        """Whether a node may have its centre somewhere: outside the others, swollen by its size."""
        swollen = ((x.centre, x.half + size.half + _CLEAR * (1 + 1j)) for x in self.taken)
        boxes = [((z - h).real, (z - h).imag, (z + h).real, (z + h).imag) for z, h in swollen]
        ellipses = [(x.inside.centre, x.inside.half + size.half + 8 + 8j) for x in self.rings]

        def is_free(z: complex) -> bool:
            x, y = z.real, z.imag
            for left, top, right, bottom in boxes:
                if left < x < right and top < y < bottom:
                    return False
            return all(
                hypot((z - centre).real / axes.real, (z - centre).imag / axes.imag) >= 1
                for centre, axes in ellipses
            )

        return is_free

    def _ties(self, shapes: Mapping[Node, Shape]) -> list[tuple[complex, Node]]:
        """The arrows that these nodes would have to those already placed: from where, to whom."""
        return [
            (shape.centre, other)
            for node, shape in shapes.items()
            if node not in self.shapes
            for other in nx.all_neighbors(self._graph, node)
            if other in self.shapes and other not in shapes
        ]

    def _links(self, shapes: Mapping[Node, Shape], by: complex = 0) -> list[_Line]:
        return [(z + by, self.nearest(other, z + by).centre) for z, other in self._ties(shapes)]

    def _put(self, shapes: Mapping[Node, Shape]) -> None:
        self._lines += self._links(shapes)
        for node, shape in shapes.items():
            self.shapes.setdefault(node, []).append(shape)

    def _costs(self, piece: _Piece, shifts: Sequence[complex]) -> list[float]:
        """For each shift of the piece, the room that the whole takes and the length of arrows."""
        whole, own = curves.bounds([*self.taken, *(x.inside for x in self.rings)]), piece.extent
        wide, tall = max(whole.half.real, own.half.real), max(whole.half.imag, own.half.imag)
        apart, both, costs = own.centre - whole.centre, whole.half + own.half, []
        for by in shifts:
            offset = apart + by
            x, y = (abs(offset.real) + both.real) / 2, (abs(offset.imag) + both.imag) / 2
            x, y = x if x > wide else wide, y if y > tall else tall  # `max` is a slow call
            costs.append((x if x > _WIDE * y else _WIDE * y) + 0.3 * (x + y))
        for z, other in self._ties(piece.shapes):
            ends = [z - shape.centre for shape in self.shapes[other]]
            lengths = [[abs(end + by) / 2 for by in shifts] for end in ends]
            costs = list(map(add, costs, map(min, *lengths) if ends[1:] else lengths[0]))
        return costs

    def _cheapest(
        self,
        options: Sequence[tuple[_Piece, complex]],
        costs: Iterable[float],
        is_free: Callable[[complex], bool] = lambda by: True,
    ) -> tuple[_Piece, complex] | None:
        """The piece and the shift that cost least once tangles count, of those that have room."""
        # Rounded, so that the last digit does not choose between mirror images.
        rounded = [floor(1000 * cost + 0.5) / 1000 for cost in costs]
        ranked, best = sorted(range(len(rounded)), key=rounded.__getitem__), (inf, 0)
        for k in islice((k for k in ranked if is_free(options[k][1])), _TRIED):
            cost = rounded[k]
            if cost >= best[0]:  # tangles are slow to count, and can only add to the cost
                break
            piece, by = options[k]
            for extra in self._tangles(_moved(piece.extent, by), self._links(piece.shapes, by)):
                if (cost := cost + extra) > best[0]:
                    break
            best = min(best, (cost, k))
        return options[best[1]] if best[0] < inf else None

    def _tangles(self, extent: Shape, links: Sequence[_Line]) -> Iterator[float]:
        """The cost of each arrow that would run through a node, a ring or another arrow."""
        middles = [Shape(x.inside.centre, x.inside.half / 2) for x in self.rings]
        for a, b in links:
            yield 70 * _through(self.taken, a, b)
            yield 45 * _through(middles, a, b)
            yield 30 * sum(curves.cross(a, b, *line) for line in self._lines)
        yield from (70 for line in self._lines if _through([extent], *line))

    def routes(self, ends: Sequence[tuple[Node, Node]]) -> list[tuple[Bezier, Shape, Shape]]:
        """For each arrow off the rings, a curve around nodes and other arrows, and its two ends."""
        taken, drawn = self.taken, curves.Dots(_NEAR)
        for x in self.rings:
            for arc in x.arcs:
                drawn.add(_outside(arc, taken))
            drawn.add(x.inside.centre + 6 * z for z in _DIRECTIONS)  # its number
        pairs = [
            min(
                ((a, b) for a in self.shapes[tail] for b in self.shapes[head]),
                key=lambda pair: round(abs(pair[0].centre - pair[1].centre), 3),
            )
            for tail, head in ends
        ]
        routes = {}
        for k, (a, b) in sorted(
            enumerate(pairs), key=lambda x: round(abs(x[1][0].centre - x[1][1].centre), 3)
        ):
            others = [x for x in taken if x not in (a, b)]
            best = None
            for bend in _BENDS:
                curve = curves.bent(a.centre, b.centre, bend)
                cost = abs(bend) * (25 + abs(a.centre - b.centre) / 8)
                if best and cost >= best[0]:
                    break
                showing = curves.part(curve, *curves.between(curve, a, b))
                trace = curves.spaced(showing, _TRACED)
                cost += 300 * sum(bool(x.near(trace, 4)) for x in _around(showing, others, 4))
                if best and cost >= best[0]:
                    continue
                near = [drawn.clearance(z) < _NEAR for z in trace]
                shared = sum(near) / len(near) * abs(trace[0] - trace[-1])
                cost += 0.7 * shared + 25 * near[0] + 30 * near[-1]
                if not best or cost < best[0] - 1e-6:
                    best = cost, curve, trace
            assert best
            routes[k] = best[1], a, b
            drawn.add(best[2])
        return [routes[k] for k in range(len(pairs))]


def _around(curve: Bezier, shapes: Sequence[Shape], reach: float) -> list[Shape]:
    """The shapes that the curve may come within reach of."""
    box = curves.box(curve)
    return [shape for shape in shapes if shape.gap(box) <= reach]


def _outside(curve: Bezier, shapes: Sequence[Shape]) -> list[complex]:
    points = curves.spaced(curve, _TRACED)
    covered = {z for shape in _around(curve, shapes, 0) for z in shape.near(points, 0)}
    return [z for z in points if z not in covered]


def _touching(both: complex, direction: complex) -> float:
    """How far apart, in that direction, two boxes touch whose halves add up to `both`."""
    return 1 / max(abs(direction.real) / both.real, abs(direction.imag) / both.imag)


def _through(shapes: Iterable[Shape], a: complex, b: complex) -> int:
    """How many of them the line runs through or grazes, other than at its ends."""
    middle, reach, count = (a + b) / 2, abs(a - b) / 2, 0
    for centre, half, _ in shapes:
        half += 5 + 5j
        if abs(middle - centre) <= reach + abs(half) and centre not in (a, b):
            count += any(
                curves.cross(a, b, centre - z, centre + z) for z in (half, half.conjugate())
            )
    return count


def _leads(graph: Graph, cycles: Sequence[Sequence[Node]]) -> dict[Node, tuple[int, Node]]:
    """For each node that leads to a ring, the nearest ring and the next node on the way."""
    reached: dict[Node, int] = {}
    for number, cycle in enumerate(cycles):
        reached |= dict.fromkeys(cycle, number)
    leads, queue = {}, list(reached)
    for parent in queue:
        for node in graph.pred[parent]:
            if node not in reached:
                reached[node], leads[node] = reached[parent], (reached[parent], parent)
                queue.append(node)
    return leads
