"""Writing a file so that a failure or Ctrl-C leaves any earlier version as it was."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from stcgraph.model.errors import MarketError, shown


@contextmanager
def replacing(path: str | PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    if not isinstance(path, str | PathLike):
        raise MarketError(f"Expected the path of a file, not {shown(path)}.")
    if Path(path).exists() and not Path(path).is_file():
        yield Path(path)  # a device or a pipe cannot be replaced, and a folder should fail
        return
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(8)}{Path(path).suffix}")
    try:
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        scratch.touch()
    except OSError as error:  # the user knows the path, and not our scratch file
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | PathLike[str], text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def refuse_overwrite(
    outputs: Iterable[str | PathLike[str] | None], inputs: Iterable[str | PathLike[str] | None]
) -> None:
    """Raise if an output is an input or another output, by whatever path or link."""
    taken = {_identity(path): f"the input {path}" for path in inputs if path is not None}
    for path in outputs:
        if path is None or (os.path.exists(path) and not os.path.isfile(path)):
            continue  # writing to a device or into a folder replaces nothing
        if (file := _identity(path)) in taken:
            raise MarketError(
                f"The output {path} would overwrite {taken[file]}. Name another file."
            )
        taken[file] = f"the output {path}"


def _identity(path: str | PathLike[str]) -> object:
    real = os.path.realpath(path)
    try:
        status = os.stat(real)
    except OSError:
        return os.path.normcase(real)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)
