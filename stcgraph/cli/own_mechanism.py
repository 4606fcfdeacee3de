"""`-m FILE.py:FUNCTION`: a user's function, whose errors name her file and line."""

from __future__ import annotations

import inspect
import sys
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from stcgraph.mechanisms.registry import HOMES
from stcgraph.model.errors import MarketError, shown, some, suggestion


def split_spec(given: str) -> tuple[Path, str] | None:
    """The file and the function, or None if this is a mechanism's name."""
    file, _, name = given.rpartition(":")
    if file.lower().endswith(".py"):
        return Path(file), name
    return (Path(given), "") if given.lower().endswith(".py") else None


class FileFunction:
    """It holds only the two names, so that the workers of a simulation can load it too."""

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        self.__name__ = f"{path.name}:{name}" if name in HOMES else name  # her Boston, beside ours

    @property
    def _function(self) -> Callable[..., Any]:
        module, name = _module(self.path), self.name
        if callable(function := getattr(module, name, None)):
            return function  # type: ignore[no-any-return]
        own = [
            x for x, f in vars(module).items() if getattr(f, "__module__", "") == module.__name__
        ]
        hint = suggestion(name, own) or (f" It has {some(own)}." if own else "")
        if not name:
            raise MarketError(f"Name the function too, as in {self.path}:FUNCTION.{hint}")
        raise MarketError(f"{self.path} has no function {shown(name)}.{hint}")

    @property
    def __signature__(self) -> inspect.Signature:
        return inspect.signature(self._function)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        function = self._function
        with _users_code(self.path):
            result = function(*arguments, **keywords)
        return self._guarded(result) if isinstance(result, Iterator) else result

    def _guarded(self, rounds: Iterator[Any]) -> Generator[Any, None, Any]:
        while True:
            with _users_code(self.path):
                try:
                    step = next(rounds)
                except StopIteration as stop:
                    return stop.value
            yield step


@cache
def _module(path: Path) -> ModuleType:
    """The file as a module that can import its neighbours, and does not count as a script."""
    if not path.is_file():
        raise MarketError(f"There is no file {path} to take a mechanism from.")
    module = ModuleType(f"stcgraph_mechanism_{len(sys.modules)}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    sys.path.append(str(path.resolve().parent))
    source = path.read_bytes()
    with _users_code(path):
        exec(compile(source, str(path), "exec", dont_inherit=True), vars(module))
    return module


@contextmanager
def _users_code(path: Path) -> Iterator[None]:
    """What she prints goes to standard error, so that --json stays JSON."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        cause = f"{type(error).__name__}: {error}".removesuffix(": ")
        if isinstance(error, SyntaxError) and error.filename == str(path):
            lines, cause = [error.lineno], f"{type(error).__name__}: {error.msg}"
        place = f"{path}, line {lines[-1]}" if lines else str(path)
        raise MarketError(f"{place}: {cause}") from None
