"""Slides for PowerPoint. Titles and words can be edited, and the notes hold all the narration."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from stcgraph.io.atomic import replacing
from stcgraph.model.errors import missing_extra
from stcgraph.render import canvas
from stcgraph.render.scene import Place
from stcgraph.render.styles import light
from stcgraph.render.typesetting import printable, prose
from stcgraph.teaching.slides.slide import (
    FOOT,
    FOOT_SIZE,
    HEIGHT,
    TITLE,
    TITLE_SIZE,
    WIDTH,
    Deck,
    Slide,
)

try:
    from pptx import Presentation
    from pptx.dml.color import RGBColor
    from pptx.enum.text import MSO_AUTO_SIZE, PP_ALIGN
    from pptx.util import Pt
except ImportError:
    raise missing_extra("Writing PowerPoint", "pptx") from None

_TITLE_ONLY = 5  # among the layouts of python-pptx's template
_PIXELS = 2400  # across a whole slide


def write(deck: Deck, path: Path) -> None:
    show = Presentation()
    _widen(show)
    properties = show.core_properties
    properties.title = printable(deck.title)[:255]
    properties.author = properties.last_modified_by = properties.comments = ""
    for slide in deck.slides:
        _fill(show.slides.add_slide(show.slide_layouts[_TITLE_ONLY]), slide, deck.foot)
    show.save(packed := io.BytesIO())
    with replacing(path) as scratch:
        _undated(packed, scratch)


def _widen(show: Any) -> None:
    """The template is 4:3. Its layouts must suit the slides that a teacher adds, too."""
    stretch = Pt(WIDTH) / show.slide_width
    for layout in (*show.slide_layouts, show.slide_master):
        for shape in layout.placeholders:
            box = round(shape.left * stretch), shape.top, round(shape.width * stretch), shape.height
            shape.left, shape.top, shape.width, shape.height = box
    show.slide_width, show.slide_height = Pt(WIDTH), Pt(HEIGHT)
    show.element.sldSz.attrib.pop("type", None)


def _fill(page: Any, slide: Slide, foot: str) -> None:
    title = page.shapes.title
    title.left, title.top, title.width, title.height = map(Pt, TITLE)
    _set(title, [(slide.title, "ink")], TITLE_SIZE, bold=True)

    png, figure = io.BytesIO(), canvas.figure(slide.picture)
    dpi = _PIXELS * slide.place.width / WIDTH / figure.get_figwidth()
    figure.savefig(png, format="png", dpi=dpi, bbox_inches=figure.bbox_inches)
    picture = page.shapes.add_picture(png, *map(Pt, slide.place))
    picture.element.xpath(".//p:cNvPr")[0].set("descr", f"{slide.title}. The notes describe it.")

    if words := slide.words:
        lines = [(words.rule, "muted"), *((line, "ink") for line in words.sentences)]
        _set(_box(page, words.place), [line for line in lines if line[0]], words.size)
    _set(_box(page, FOOT), [(foot, "muted")], FOOT_SIZE)
    page.notes_slide.notes_text_frame.text = "\n".join(map(prose, slide.notes))


def _box(page: Any, place: Place) -> Any:
    return page.shapes.add_textbox(*map(Pt, place))


def _set(shape: Any, lines: Sequence[tuple[str, str]], size: float, *, bold: bool = False) -> None:
    frame = shape.text_frame
    frame.word_wrap, frame.auto_size = True, MSO_AUTO_SIZE.NONE
    frame.margin_left = frame.margin_right = frame.margin_top = frame.margin_bottom = 0
    for k, (text, colour) in enumerate(lines):
        paragraph = frame.add_paragraph() if k else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = PP_ALIGN.LEFT, Pt(0.4 * size * (k > 0))
        run = paragraph.add_run()
        run.text, run.font.size, run.font.bold = prose(text), Pt(size), bold
        run.font.color.rgb = RGBColor.from_string(light(colour)[1:])  # type: ignore[no-untyped-call]


def _undated(packed: io.BytesIO, path: Path) -> None:
    """The same archive without its times, so that the same run gives the same bytes."""
    with zipfile.ZipFile(packed) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(zipfile.ZipInfo(name), source.read(name), zipfile.ZIP_DEFLATED)
