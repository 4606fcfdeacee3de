"""Results to standard output, notices and errors to standard error. Names stay plain text."""

from __future__ import annotations

import codecs
import io
import json
import os
import re
import shutil
import sys
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import typer
from rich.cells import cell_len

from stcgraph.display.columns import aligned
from stcgraph.model.errors import MarketError, MarketWarning

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_PLAIN = {"→": "->", "…": "...", "–": "-", "−": "-", "±": "+/-", "·": "-", "’": "'"}
_RULED_ROWS = 300  # Rich takes about a millisecond a row
_respelt: dict[str, str] = {}  # the letters that a stream's encoding lacked


def _escaped(character: str) -> str:
    return ascii(character)[1:-1]


def _nearest(character: str) -> str:
    """The plain letter of an accented one, as L is of Ł, or else an escape."""
    name = unicodedata.name(character, "")
    if found := re.fullmatch(r"LATIN (SMALL|CAPITAL) \w+ (?:DOTLESS )?(\w\w?)(?: WITH .*)?", name):
        plain = found[2].lower() if found[1] == "SMALL" else found[2]
    else:
        plain = _escaped(character)
    return _respelt.setdefault(character, plain)


def tolerate_narrow_encodings() -> None:
    def substitute(error: UnicodeError) -> tuple[str, int]:
        if not isinstance(error, UnicodeEncodeError):
            raise error
        # In ASCII, which has no accents at all, only escapes keep names apart.
        spell = _escaped if error.encoding == "ascii" else _nearest
        characters = error.object[error.start : error.end]
        return "".join(_PLAIN.get(c) or spell(c) for c in characters), error.end

    codecs.register_error("stcgraph", substitute)
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, as with >&-
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="stcgraph")


@contextmanager
def no_traceback() -> Iterator[None]:
    """Show warnings as notices, and turn what a user can cause into a message and a status."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", MarketWarning)
            warnings.showwarning = lambda message, *_, **__: notice(f"Notice: {message}")
            yield
        sys.stdout.flush()
        if _respelt:
            notice(
                f"Notice: this output is in {sys.stdout.encoding}, which lacks some letters, so "
                "they were respelt. Files and --json are exact. For exact text here, set "
                "PYTHONIOENCODING=utf-8."
            )
    except KeyboardInterrupt:
        notice("Interrupted.")
        raise typer.Exit(130) from None
    except (MarketError, ImportError) as error:
        raise _failure(error) from None
    except MemoryError:
        raise _failure("There is not enough memory for this market.") from None
    except BrokenPipeError:
        # The reader has left, as `head` does. Python must not flush into the pipe at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise typer.Exit(141) from None
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        raise _failure(f"{place}{error.strerror or error}") from None


def _failure(reason: object) -> typer.Exit:
    notice(f"Error: {reason}")
    return typer.Exit(2)


def _inert(text: object) -> str:
    """A name must not be able to move the cursor or recolour the terminal."""
    return _CONTROLS.sub(lambda found: _escaped(found[0]), str(text))


def say(text: object = "") -> None:
    print(_inert(text))


def notice(text: object) -> None:
    print(_inert(text), file=sys.stderr)


def say_json(document: object) -> None:
    print(json.dumps(document, indent=1))  # ASCII, so it is valid in any terminal's encoding


def say_table(
    caption: str, headings: Sequence[str], rows: Sequence[Sequence[Any]], note: str = ""
) -> None:
    lines = [[_inert(cell).replace("\n", "\\n") for cell in row] for row in (headings, *rows)]
    if caption:
        say(caption)
    if len(rows) > _RULED_ROWS:
        print(*aligned(lines), sep="\n")
    else:
        width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 10_000
        print(*(_ruled(block, width) for block in _blocks(lines, width)), sep="\n\n")
    if note:
        say(note)
    say()


def _blocks(lines: list[list[str]], width: int) -> Iterator[list[list[str]]]:
    """The table cut into groups of columns that fit the width, each led by the first column."""
    least = [_longest_word(column) + 2 for column in zip(*lines, strict=True)]
    start = 1
    for stop in range(2, len(least) + 1):
        if stop == len(least) or least[0] + sum(least[start : stop + 1]) > width:
            yield [[line[0], *line[start:stop]] for line in lines]
            start = stop


def _longest_word(cells: Sequence[str]) -> int:
    return max(map(cell_len, " ".join(cells).split()), default=1)


def _ruled(lines: list[list[str]], width: int) -> str:
    """Sentences wrap to the width, but a word or a number is never split."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column in zip(*lines, strict=True):
        one_word = all(" " not in cell for cell in column)
        table.add_column(Text(column[0]), min_width=_longest_word(column), no_wrap=one_word)
    for line in lines[1:]:
        table.add_row(*map(Text, line))
    console = Console(width=width, force_jupyter=False)
    with console.capture() as captured:
        console.print(table, crop=False)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())
