"""Slides as a PDF, drawn like every other figure."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from stcgraph.io.atomic import replacing
from stcgraph.render import canvas, typesetting
from stcgraph.render.scene import Place, Scene
from stcgraph.render.styles import FONTS
from stcgraph.teaching.slides.composing import scale_of, set_words
from stcgraph.teaching.slides.slide import (
    FOOT,
    FOOT_SIZE,
    HEIGHT,
    TITLE,
    TITLE_SIZE,
    WIDTH,
    Deck,
    fitted,
)


def write(deck: Deck, path: Path) -> None:
    with replacing(path) as scratch:
        write_pages(_pages(deck), scratch, deck.title)


def write_pages(figures: Iterable[Figure], path: Path, title: str) -> None:
    metadata = {"Title": typesetting.printable(title), **canvas.undated(path)}
    with canvas.saving(), PdfPages(path, metadata=metadata) as pdf:
        for figure in figures:
            pdf.savefig(figure, bbox_inches=figure.bbox_inches)  # whatever the user's settings


def _pages(deck: Deck) -> Iterator[Figure]:
    for number, slide in enumerate(deck.slides, 1):
        counter, at = _line(f"{number} / {len(deck.slides)}", "note", FOOT_SIZE, FOOT)
        parts = [
            _line(slide.title, "headline", TITLE_SIZE, TITLE),
            _line(deck.foot, "note", FOOT_SIZE, FOOT._replace(width=FOOT.width - 60)),
            (counter, at._replace(x=FOOT.x + FOOT.width - at.width)),
            (slide.picture, slide.place),
        ]
        if slide.words and (words := set_words(slide.words)).height:
            height = words.height * scale_of(slide.words)
            parts.append((words, slide.words.place._replace(height=height)))
        page = canvas.figure(Scene(WIDTH, HEIGHT))
        for scene, (x, y, width, height) in parts:
            box = x / WIDTH, 1 - (y + height) / HEIGHT, width / WIDTH, height / HEIGHT
            canvas.paint(scene, page.add_axes(box))
        yield page


def _line(text: str, style: str, size: float, room: Place) -> tuple[Scene, Place]:
    """One line at the left of the room, in smaller type if it is too long."""
    line = typesetting.paragraph(text, style)
    place = fitted(line, room, size / FONTS[style].size)
    return line, place._replace(x=room.x, y=room.middle - place.height / 2)
