"""Being stopped in the middle of a write, without leaving scratch files or a traceback."""

from __future__ import annotations

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType
from typing import Any

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def _handled(
    numbers: list[int], handler: Callable[[int, FrameType | None], None]
) -> Iterator[None]:
    """Only the main thread may set handlers, and only it runs them."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                stack.callback(signal.signal, number, signal.signal(number, handler))
        yield


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """Let `finally` clauses run if the process is told to end. A program's own handlers stay."""

    def leave(number: int, _: FrameType | None) -> None:
        raise SystemExit(128 + number)

    with _handled([n for n in _ENDINGS if signal.getsignal(n) == signal.SIG_DFL], leave):
        yield


@contextmanager
def postponed_interrupts() -> Iterator[Callable[[], None]]:
    """Hold Ctrl-C and its kin until the yielded function is called, or the block ends."""
    handlers: dict[int, Any] = {n: signal.getsignal(n) for n in (signal.SIGINT, *_ENDINGS)}
    held: list[tuple[int, FrameType | None]] = []

    def allow() -> None:
        while held:
            number, frame = held.pop(0)
            handlers[number](number, frame)

    with _handled([n for n in handlers if callable(handlers[n])], lambda *call: held.append(call)):
        yield allow
    allow()
