"""Writing a file so that a failure or Ctrl-C leaves any earlier version as it was."""

from __future__ import annotations

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from os import PathLike
from pathlib import Path

from stcgraph.io.signals import unwinding_on_termination
from stcgraph.model.errors import MarketError, shown


@contextmanager
def replacing(path: str | PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    if not isinstance(path, str | PathLike):
        raise MarketError(f"Expected the path of a file, not {shown(path)}.")
    if Path(path).exists() and not Path(path).is_file():
        yield Path(path)  # a device or a pipe cannot be replaced, and a folder should fail
        return
    _refuse_protected(path)
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(8)}{Path(path).suffix}")
    with unwinding_on_termination():
        try:
            if not target.parent.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
            scratch.touch()
            yield scratch
            if target.exists():
                shutil.copymode(target, scratch)
            _replace(scratch, target)
        except OSError as error:
            if error.filename is not None and Path(error.filename) not in (
                scratch,
                *target.parents,
            ):
                raise
            # The user knows the path, and not our scratch file.
            raise OSError(error.errno, error.strerror or str(error), str(path)) from None
        finally:
            with suppress(OSError):
                scratch.unlink()


def _refuse_protected(path: str | PathLike[str]) -> None:
    """Renaming over a file needs no right to write it, so the system would not object."""
    if os.path.isfile(path) and not (os.access(path, os.W_OK) and os.stat(path).st_mode & 0o222):
        reason = "This file is write-protected. Allow writing to it, or name another"
        raise PermissionError(errno.EACCES, reason, str(path))


def _replace(scratch: Path, target: Path) -> None:
    try:
        os.replace(scratch, target)
    except PermissionError as error:  # as on Windows while Excel has the file open
        reason = f"{error.strerror}. If another program has this file open, close it there"
        raise PermissionError(error.errno, reason, str(scratch)) from None


def write_text(path: str | PathLike[str], text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def refuse_overwrite(
    outputs: Iterable[str | PathLike[str] | None], inputs: Iterable[str | PathLike[str] | None]
) -> None:
    """Raise if an output is write-protected, an input or another output, by any path or link."""
    taken = {_identity(path): f"the input {path}" for path in inputs if path is not None}
    for path in outputs:
        if path is None or (os.path.exists(path) and not os.path.isfile(path)):
            continue  # writing to a device or into a folder replaces nothing
        if (file := _identity(path)) in taken:
            raise MarketError(
                f"The output {path} would overwrite {taken[file]}. Name another file."
            )
        _refuse_protected(path)
        taken[file] = f"the output {path}"


def _identity(path: str | PathLike[str]) -> object:
    real = os.path.realpath(path)
    try:
        status = os.stat(real)
    except OSError:
        return os.path.normcase(real)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)
