"""Running the kernel: in short batches, and compiled only where that pays."""

from __future__ import annotations

import os
import time
import warnings
from array import array
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from stcgraph.mechanisms.stc.fast.kernel import rounds
from stcgraph.mechanisms.stc.fast.moves import MoveArrays
from stcgraph.mechanisms.stc.fast.state import SEATED, new_state
from stcgraph.mechanisms.stc.fast.tables import NewInts, tabulate
from stcgraph.model.errors import install_hint
from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Assignment

Report = Callable[[int, str], None]  # takes the seats filled and a note

SMALL = 500  # choices: below this, handing the arrays to Numba costs what it saves
LARGE = 50_000  # choices: from about here on, loading Numba is worth its time
PATIENCE = 2.0  # seconds of plain Python, over all runs in between, before Numba is loaded
COMPILING = 10.0  # seconds that the compiler takes, where it has cached nothing yet
_BATCH = 0.05  # seconds: compiled code neither reports progress nor hears Ctrl-C

_clock = getattr(time, "thread_time", time.perf_counter)  # a browser has no thread clock
_interpreted = 0.0  # seconds of plain Python, towards PATIENCE and COMPILING


def run(lottery: Lottery, mu: Assignment, report: Report) -> MoveArrays:
    """The log of a whole run from the pseudo-stable matching `mu`."""
    log, kernel = MoveArrays(lottery), _Kernel(lottery, mu, report)
    count, running = 8, True
    while running:
        begun = time.perf_counter()
        running = kernel.advance(count)
        count = min(2 * count, 256) if time.perf_counter() - begun < _BATCH else count // 2 or 1
        log.catch_up(kernel.m, kernel.x)
        report(kernel.x.totals[SEATED], f"Round {len(log):,}")
    return log


def stepwise(lottery: Lottery, mu: Assignment, log: MoveArrays) -> Iterator[None]:
    """Add one round to `log` at each step."""
    kernel = _Kernel(lottery, mu, lambda seated, note: None)
    while kernel.advance(1):
        log.catch_up(kernel.m, kernel.x)
        yield


class _Kernel:
    """The kernel on one market. Both forms work on the same arrays, so it can switch mid-run.

    Nobody knows how long a run will take. Compiling only once plain Python has taken as long as
    the compiler will, we never wait more than twice the time of the better choice.
    """

    def __init__(self, lottery: Lottery, mu: Assignment, report: Report) -> None:
        self._report = report
        self._choices = sum(map(len, lottery.market.parts.preferences.values()))
        self._undecided = self._choices >= SMALL
        ints: NewInts = array if self._undecided else _list
        self.m = tabulate(lottery, ints)
        self.x = new_state(self.m, lottery, mu, ints)
        self._advance: Callable[[int], bool] = partial(rounds.advance, self.m, self.x)
        self._patience = 0.0 if self._choices >= LARGE and not _lacks_cache() else PATIENCE

    def advance(self, count: int) -> bool:
        global _interpreted
        if self._undecided and _interpreted >= self._patience:
            self._compile()
        begun = _clock()
        running = self._advance(count)
        if self._undecided:
            _interpreted += _clock() - begun
        return running

    def _compile(self) -> None:
        global _interpreted
        try:
            from stcgraph.mechanisms.stc.fast.compiled import NotCached, bind
        except ImportError as error:  # also where Numba does not support the NumPy installed
            if self._choices >= LARGE:
                _hint(error)
        else:
            note = partial(self._report, self.x.totals[SEATED], "Compiling, this once")
            try:
                self._advance = bind(self.m, self.x, note if _interpreted >= COMPILING else None)
            except NotCached:
                self._patience = COMPILING
                return
            _interpreted = max(_interpreted, PATIENCE)  # later runs have nothing to wait for
        self._undecided = False


def _lacks_cache() -> bool:
    """Whether Numba is there and has cached nothing. Asking it would take as long as many runs.

    Its cache is in the folder that the user chose, or else here if it may write here.
    """
    chosen, here = os.environ.get("NUMBA_CACHE_DIR"), Path(__file__).parent
    if not find_spec("numba") or not (chosen or os.access(here, os.W_OK)):
        return False
    return not any(Path(chosen or here).glob("*/compiled.*.nbi"))


def _list(_: str, values: Iterable[int]) -> Any:
    """Plain Python reads a list faster than an array, but cannot share it with Numba."""
    return list(values)


def _hint(error: ImportError) -> None:
    warnings.warn(
        f"A market of this size runs much faster with Numba, which could not be loaded ({error}). "
        f"The result is the same without it. {install_hint('fast')}",
        RuntimeWarning,
        stacklevel=6,  # the caller of `stc`, or the loop over `iter_rounds`
    )
