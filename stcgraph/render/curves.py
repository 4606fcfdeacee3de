"""Plane geometry for arrows. A point is a complex number, and a curve a cubic Bézier."""

from __future__ import annotations

from collections.abc import Sequence
from math import tan
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Bezier: TypeAlias = tuple[complex, complex, complex, complex]
Points: TypeAlias = NDArray[np.complex128]
Numbers: TypeAlias = NDArray[np.float64]

EVENLY = np.linspace(0, 1, 80)


class Shape(NamedTuple):
    """A rounded box. `half` is its corner, seen from its centre."""

    centre: complex
    half: complex
    radius: float = 0

    def distance(self, points: Points) -> Numbers:
        """How far each point is outside it. One that is inside gets no more than 0."""
        offset = points - self.centre
        x = np.maximum(abs(offset.real) - self.half.real + self.radius, 0)
        y = np.maximum(abs(offset.imag) - self.half.imag + self.radius, 0)
        return np.asarray(np.hypot(x, y) - self.radius)

    def gap(self, other: Shape) -> float:
        """The room between the two, along the axis that has more."""
        offset, both = self.centre - other.centre, self.half + other.half
        return max(abs(offset.real) - both.real, abs(offset.imag) - both.imag)


def bounds(shapes: Sequence[Shape]) -> Shape:
    """The least box that holds them all."""
    corners = [shape.centre + sign * shape.half for shape in shapes for sign in (1, -1)]
    xs, ys = [z.real for z in corners], [z.imag for z in corners]
    low, high = complex(min(xs), min(ys)), complex(max(xs), max(ys))
    return Shape((low + high) / 2, (high - low) / 2)


def along(curve: Sequence[complex], t: Numbers = EVENLY) -> Points:
    a, b, c, d = curve
    return np.asarray((1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d)


def part(curve: Bezier, start: float, end: float) -> Bezier:
    """The stretch between two values of the parameter. It runs backward if they do."""

    def blossom(*ts: float) -> complex:
        points = list(curve)
        for t in ts:
            points = [(1 - t) * points[k] + t * points[k + 1] for k in range(len(points) - 1)]
        return points[0]

    a, b, c, d = (blossom(*[start] * (3 - k), *[end] * k) for k in range(4))
    return a, b, c, d


def between(curve: Bezier, tail: Shape, head: Shape, short: float = 0) -> tuple[float, float]:
    """The parameters at which the curve leaves `tail`, and is `short` of reaching `head`."""
    t = np.linspace(0, 1, 400)
    points = along(curve, t)
    clear = (tail.distance(points) > 1) & (head.distance(points) > 1.5)
    if clear.any():
        clear &= abs(points - points[clear][-1]) >= short
    return (float(t[clear][0]), float(t[clear][-1])) if clear.any() else (0.49, 0.51)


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
