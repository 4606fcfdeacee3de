"""Means and their confidence intervals, from one pass over the values."""

from __future__ import annotations

import math
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

_SERIES_UP_TO = 2000  # degrees of freedom; beyond, two terms in 1/df are exact to six places


class Estimate(NamedTuple):
    """A mean over `n` draws, and its confidence interval. What too few draws cannot tell is NaN."""

    mean: float
    low: float
    high: float
    n: int

    def __str__(self) -> str:
        if not self.n:
            return "no value"
        if self.n == 1 or self.low == self.high:
            return f"{self.mean:,.6g}"
        places = max(0, 1 - math.floor(math.log10((self.high - self.low) / 2)))
        return "{:z,.{p}f} [{:z,.{p}f}, {:z,.{p}f}]".format(*self[:3], p=min(places, 9))

    def __repr__(self) -> str:
        return f"<Estimate: {self}, n = {self.n:,}>"


class Moments:
    """The count, sum and spread of the values so far, by Welford's method."""

    def __init__(self) -> None:
        self.n = 0
        self.total: float = 0
        self.is_share = True  # whether all were truth values
        self._center = self._squares = 0.0

    def add(self, value: float) -> None:
        self.n += 1
        self.total += value
        self.is_share &= isinstance(value, bool)
        step = value - self._center
        self._center += step / self.n
        self._squares += step * (value - self._center)

    def estimate(self, confidence: float) -> Estimate:
        if not self.n:
            return Estimate(math.nan, math.nan, math.nan, 0)
        if self.is_share:
            return wilson(int(self.total), self.n, confidence)
        mean = self.total / self.n
        if self.n == 1:
            return Estimate(mean, math.nan, math.nan, 1)
        error = math.sqrt(self._squares / (self.n - 1) / self.n)
        margin = student_t(confidence, self.n - 1) * error
        return Estimate(mean, mean - margin, mean + margin, self.n)


def wilson(hits: int, n: int, confidence: float) -> Estimate:
    """A share, with Wilson's score interval, which stays honest at 0 and 1."""
    z = _normal(confidence)
    center = (hits + z * z / 2) / (n + z * z)
    margin = z * math.sqrt(hits * (n - hits) / n + z * z / 4) / (n + z * z)
    low = center - margin if hits else 0.0
    high = center + margin if hits < n else 1.0
    return Estimate(hits / n, low, high, n)


def _normal(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2)


@lru_cache(maxsize=256)
def student_t(confidence: float, df: int) -> float:
    """The t for which Student's distribution has this mass between -t and t.

    >>> round(student_t(0.95, 9), 3)
    2.262
    """
    if df > _SERIES_UP_TO:
        z = _normal(confidence)
        return z + (z**3 + z) / (4 * df) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * df**2)
    low, high = 0.0, math.pi / 2
    for _ in range(52):
        angle = (low + high) / 2
        low, high = (angle, high) if _central_mass(angle, df) < confidence else (low, angle)
    return math.sqrt(df) * math.tan(low)


def _central_mass(angle: float, df: int) -> float:
    """P(|T| < √df · tan(angle)), which is a finite sum when df is whole."""
    odd, cosine = df % 2, math.cos(angle)
    term, total = cosine if odd else 1.0, 0.0
    for k in range(odd, df - 1, 2):
        total += term
        term *= cosine * cosine * (k + 1) / (k + 2)
    total *= math.sin(angle)
    return (angle + total) * 2 / math.pi if odd else total
