"""Random numbers that never change.

NumPy does not promise the same stream from one release to the next, and logarithms differ between
platforms in the last bit. So these draws are SplitMix64 in integer arithmetic, followed only by
operations that IEEE 754 rounds in one way: +, -, ×, ÷ and the square root.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from stcgraph.model.lottery import digest, mix

Array: TypeAlias = NDArray[Any]

_GAMMA = np.uint64(0x9E3779B97F4A7C15)  # the step of SplitMix64
_EVEN_QUARTERS = np.uint64(0x0000FFFF0000FFFF)
_QUARTER = 2**16
_BELL_MEAN = 2 * (_QUARTER - 1)
_BELL_DEVIATION = math.sqrt((_QUARTER**2 - 1) / 3)


@dataclass(frozen=True)
class Draws:
    """A table of independent numbers for each label, of which only the cells asked for are made.

    `indices` are arrays that broadcast together. A cell depends on the seed, the label and its own
    indices alone, so no draw disturbs another.
    """

    seed: int

    def bits(self, label: str, *indices: Array) -> Array:
        state: Any = np.uint64(digest(f"{self.seed}:market:{label}"))
        for index in indices:
            state = mix(state + (index + 1).astype(np.uint64) * _GAMMA)
        return cast(Array, state)

    def uniform(self, label: str, *indices: Array) -> Array:
        """From 0 up to 1."""
        return (self.bits(label, *indices) >> 11) / 2.0**53

    def below(self, bound: int | Array, label: str, *indices: Array) -> Array:
        """Whole numbers from 0 up to `bound`."""
        return (self.uniform(label, *indices) * bound).astype(np.int64)

    def bell(self, label: str, *indices: Array) -> Array:
        """Nearly normal, with mean 0 and variance 1: the sum of the four quarters of 64 bits."""
        bits = self.bits(label, *indices)
        pairs = (bits & _EVEN_QUARTERS) + (bits >> 16 & _EVEN_QUARTERS)
        total = (pairs + (pairs >> 32)).astype(np.uint32)
        return cast(Array, (total.astype(np.float64) - _BELL_MEAN) / _BELL_DEVIATION)


def blend(common: Array, own: Array, correlation: float) -> Array:
    """Scores of variance 1. Two that share their `common` part have this correlation."""
    return math.sqrt(correlation) * common + math.sqrt(1 - correlation) * own
