"""Sharing a slide between a picture and its words."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from stcgraph.diagrams import pages
from stcgraph.render import typesetting
from stcgraph.render.scene import Place, Scene, stack
from stcgraph.render.styles import FONTS
from stcgraph.teaching.slides.slide import BODY, Slide, Words, fitted
from stcgraph.words import count

_SIZES = (18, 16, 14, 12)
_LARGEST = 2.1  # times a picture's natural size
_GAP = 16
_COLUMN, _STRIP = 250, 104  # the least room for words, beside a picture and under it
_NARROWEST = 330  # of a picture with its legend


class Content(NamedTuple):
    """`told` is for the slide, and `notes` for the speaker. `note` says who is not drawn."""

    title: str
    diagram: Scene
    note: str
    rule: str
    told: list[str]
    notes: list[str]


def composed(contents: Sequence[Content]) -> list[Slide]:
    """Slides whose diagrams have one place and one size, so that only what changes moves."""
    width = max(_NARROWEST, *(one.diagram.width for one in contents))
    height = max(one.diagram.height for one in contents)

    def framed(one: Content) -> Scene:
        items = one.diagram.moved((width - one.diagram.width) / 2, 0)
        keyed = pages.with_legend(Scene(width, height, tuple(items)), one.diagram.keys)
        return stack([keyed, typesetting.paragraph(one.note, "aside", width)], 5).padded(4)

    pictures = list(map(framed, contents))
    frame = Scene(max(p.width for p in pictures), max(p.height for p in pictures))
    place, room = _shared(frame)
    return [
        Slide(one.title, frame._replace(items=picture.items), place, one.notes, _words(one, room))
        for one, picture in zip(contents, pictures, strict=True)
    ]


def _shared(picture: Scene) -> tuple[Place, Place]:
    """The places of the picture and of the words: side by side, unless that makes it smaller."""
    left = fitted(picture, BODY._replace(width=BODY.width - _COLUMN - _GAP), _LARGEST)
    top = fitted(picture, BODY._replace(height=BODY.height - _STRIP - _GAP), _LARGEST)
    if top.width > 1.05 * left.width:
        used = top.height + _GAP
        return top, BODY._replace(y=BODY.y + used, height=BODY.height - used)
    used = left.width + _GAP
    return left._replace(x=BODY.x), BODY._replace(x=BODY.x + used, width=BODY.width - used)


def _words(content: Content, room: Place) -> Words:
    """In the largest type that fits. Past the smallest, the last sentences are counted."""
    told = content.told
    forms = told, [" ".join(told)]  # run together, they take fewer lines
    tries = [Words(content.rule, form, size, room) for size in _SIZES for form in forms]
    for k in reversed(range(len(told))):
        rest = f"({count(len(told) - k, 'more sentence' if k else 'sentence')} left out.)"
        tries.append(Words(content.rule, [" ".join([*told[:k], rest])], _SIZES[-1], room))
    return next(filter(_fits, tries), tries[-1])


def _fits(words: Words) -> bool:
    """Setting them is slow, so their least number of lines is tried first."""
    width, height = (length / scale_of(words) for length in words.place[2:])
    lengths = (
        sum(typesetting.width(f"{word} ", "caption") for word in typesetting.prose(text).split())
        for text in (words.rule, *words.sentences)
    )
    lines = sum(ceil(length / width) for length in lengths)
    return lines * FONTS["caption"].leading <= height and set_words(words).height <= height


def scale_of(words: Words) -> float:
    return words.size / FONTS["caption"].size


def set_words(words: Words) -> Scene:
    """The words in the figures' font, which is wider than those of Beamer and PowerPoint."""
    width = words.place.width / scale_of(words)
    lines = [typesetting.paragraph(words.rule, "subtitle", width)]
    lines += [typesetting.paragraph(line, "caption", width) for line in words.sentences]
    return stack(lines, 4)._replace(width=width)
