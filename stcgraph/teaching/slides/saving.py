"""The format of slides follows from the suffix of their file."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from os import PathLike
from pathlib import Path
from pkgutil import resolve_name
from typing import cast

from stcgraph.diagrams.look import PLAIN, Look
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.teaching.slides.beamer import figures_of
from stcgraph.teaching.slides.deck import deck
from stcgraph.teaching.slides.slide import Deck

_WRITERS = {".pdf": "pdf", ".pptx": "powerpoint", ".tex": "beamer"}


def writer(path: Path) -> Callable[[Deck, Path], None]:
    """It fails at once for an unknown suffix, or for a missing extra."""
    module = _WRITERS[option("The suffix of slides", path.suffix.lower(), _WRITERS)]
    return cast(Callable[[Deck, Path], None], resolve_name(f"{__package__}.{module}:write"))


def files_of(path: Path) -> list[Path]:
    return [path, figures_of(path)] if path.suffix.lower() == ".tex" else [path]


def save_slides(
    run: Run[BaseRound],
    path: str | PathLike[str],
    *,
    rounds: Iterable[int] | int | None = None,
    per: str = "step",
    look: Look = PLAIN,
    insist: bool = False,
) -> None:
    if not isinstance(path, str | PathLike):
        raise MarketError(f"Expected the path of a file, not {shown(path)}.")
    writer(Path(path))(deck(run, rounds, per, look, insist=insist), Path(path))
