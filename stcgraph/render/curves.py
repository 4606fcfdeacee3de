"""Plane geometry for arrows. A point is a complex number, and a curve a cubic Bézier."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from functools import lru_cache
from math import floor, hypot, tan
from typing import NamedTuple, TypeAlias

Bezier: TypeAlias = tuple[complex, complex, complex, complex]

_STEPS = 399  # between the points at which the ends of an arrow are sought
_ROW = 1_000  # cells. Those that come to share a number only cost a few more comparisons


class Shape(NamedTuple):
    """A rounded box. `half` is its corner, seen from its centre."""

    centre: complex
    half: complex
    radius: float = 0

    def distance(self, point: complex) -> float:
        """How far the point is outside it. One that is inside gets no more than 0."""
        centre, half, radius = self
        offset = point - centre
        x, y = abs(offset.real) - half.real + radius, abs(offset.imag) - half.imag + radius
        return hypot(x if x > 0 else 0, y if y > 0 else 0) - radius

    def near(self, points: Iterable[complex], reach: float) -> list[complex]:
        """The points that are at most `reach` outside it."""
        centre, far = self.centre, abs(self.half) + reach
        return [z for z in points if abs(z - centre) <= far and self.distance(z) <= reach]

    def gap(self, other: Shape) -> float:
        """The room between the two, along the axis that has more."""
        offset, both = self.centre - other.centre, self.half + other.half
        return max(abs(offset.real) - both.real, abs(offset.imag) - both.imag)


def bounds(shapes: Sequence[Shape]) -> Shape:
    """The least box that holds them all."""
    return box([shape.centre + sign * shape.half for shape in shapes for sign in (1, -1)])


def box(points: Sequence[complex]) -> Shape:
    xs, ys = [z.real for z in points], [z.imag for z in points]
    low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
    return Shape((low + high) / 2, (high - low) / 2)


def _polynomial(curve: Sequence[complex]) -> Bezier:
    """Its coefficients, from the constant up."""
    a, b, c, d = curve
    return a, 3 * (b - a), 3 * (a - 2 * b + c), d - a + 3 * (b - c)


def point_at(curve: Sequence[complex], t: float) -> complex:
    a, b, c, d = _polynomial(curve)
    return a + t * (b + t * (c + t * d))


@lru_cache(maxsize=200)
def _evenly(count: int) -> list[complex]:
    return [complex(k / (count - 1)) for k in range(count)]  # or each product would convert it


def along(curve: Sequence[complex], count: int = 80) -> list[complex]:
    """Points from end to end, at even steps of the parameter."""
    a, b, c, d = _polynomial(curve)
    return [a + t * (b + t * (c + t * d)) for t in _evenly(count)]


def spaced(curve: Sequence[complex], gap: float) -> list[complex]:
    """Points from end to end, about `gap` apart or closer."""
    a, b, c, d = curve
    return along(curve, 2 + floor((abs(b - a) + abs(c - b) + abs(d - c)) / gap))


class Dots:
    """Points in a grid, to find quickly how near the nearest is, up to `reach`."""

    def __init__(self, reach: float) -> None:
        self.reach, self._scale = reach, 0.5 / reach  # so four cells hold all that is in reach
        self._cells: dict[int, list[complex]] = defaultdict(list)

    def add(self, points: Iterable[complex]) -> None:
        cells, scale = self._cells, self._scale
        for z in points:
            cells[floor(z.real * scale) + _ROW * floor(z.imag * scale)].append(z)

    def clearance(self, z: complex, but: Container[complex] = ()) -> float:
        least, cells, scale = self.reach, self._cells, self._scale
        first = floor(z.real * scale - 0.5) + _ROW * floor(z.imag * scale - 0.5)
        for cell in first, first + 1, first + _ROW, first + _ROW + 1:
            if cell in cells:
                for dot in cells[cell]:
                    if abs(z - dot) < least and dot not in but:
                        least = abs(z - dot)
        return least


def part(curve: Bezier, start: float, end: float) -> Bezier:
    """The stretch between two values of the parameter. It runs backward if they do."""
    a, b, c, d = curve

    def blossom(r: float, s: float, t: float) -> complex:
        e, f, g = (1 - r) * a + r * b, (1 - r) * b + r * c, (1 - r) * c + r * d
        return (1 - t) * ((1 - s) * e + s * f) + t * ((1 - s) * f + s * g)

    return (
        blossom(start, start, start),
        blossom(start, start, end),
        blossom(start, end, end),
        blossom(end, end, end),
    )


def between(curve: Bezier, tail: Shape, head: Shape, short: float = 0) -> tuple[float, float]:
    """The parameters at which the curve leaves `tail`, and is `short` of reaching `head`."""
    (a, b, c, d), steps = _polynomial(curve), range(_STEPS + 1)

    def at(step: int) -> complex:
        t = step / _STEPS
        return a + t * (b + t * (c + t * d))

    start = bisect_left(steps, True, key=lambda k: tail.distance(at(k)) > 1)
    stop = bisect_left(steps, True, start, key=lambda k: head.distance(at(k)) <= 1.5)
    if short and start < stop:
        tip = at(stop - 1)
        stop = bisect_left(steps, True, start, stop, key=lambda k: abs(at(k) - tip) < short)
    return (start / _STEPS, (stop - 1) / _STEPS) if start < stop else (0.49, 0.51)


def bent(tail: complex, head: complex, bend: float) -> Bezier:
    """A straight line, or one that bows aside by about `bend` of its length."""
    step = head - tail
    return tail, tail + step * (0.3 + 1j * bend), tail + step * (0.7 + 1j * bend), head


def arc(start: complex, end: complex, angle: float) -> Bezier:
    """Clockwise on the page, along a circle about 0, through at most half a turn."""
    handle = 4j / 3 * tan(angle / 4)
    return start, start + handle * start, end - handle * end, end


def cross(a: complex, b: complex, c: complex, d: complex) -> bool:
    """Whether the segments ab and cd cross, and do not just meet at an end."""

    def parted(p: complex, q: complex, r: complex, s: complex) -> bool:
        line = (q - p).conjugate()
        return ((r - p) * line).imag * ((s - p) * line).imag < -1e-3

    return parted(a, b, c, d) and parted(c, d, a, b)
