"""Holding off Python's cycle collector while a city's worth of objects is built."""

from __future__ import annotations

import gc
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")


def paused(build: Callable[P, R]) -> Callable[P, R]:
    """None of them is garbage, yet the collector would go through them all again and again."""

    # Not contextlib's decorator: warnings would point at its frame instead of the user's line.
    @wraps(build)
    def building(*arguments: P.args, **keywords: P.kwargs) -> R:
        was_on = gc.isenabled()
        try:
            gc.disable()
            return build(*arguments, **keywords)
        finally:
            if was_on:
                gc.enable()

    return building
