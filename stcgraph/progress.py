"""A progress bar that appears only when work is slow and somebody is watching."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_DELAY = 1.0  # seconds


def _watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


@contextmanager
def progress_bar(
    unit: str, total: int, *, show: bool = True
) -> Iterator[Callable[[int, str], None]]:
    """Yield a function that takes the count done so far and a short note."""
    bar = None
    begun = time.monotonic()
    show = show and _watched()

    def update(done: int, note: str) -> None:
        nonlocal bar
        if bar is not None:
            bar.set_description_str(note, refresh=False)
            bar.update(done - bar.n)
        elif show and time.monotonic() - begun > _DELAY:
            from tqdm import tqdm

            layout = "{desc} |{bar}| {n:,} of {total:,} " + unit
            bar = tqdm(
                desc=note, total=total, initial=done, leave=False, miniters=0, bar_format=layout
            )

    try:
        yield update
    finally:
        if bar is not None:
            bar.close()
