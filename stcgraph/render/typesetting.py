"""Measuring and wrapping text with the fonts that will draw it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from stcgraph.render.scene import Item, Label, Scene
from stcgraph.render.styles import FONTS

FAMILY = "DejaVu Sans"  # it comes with matplotlib, so figures are alike on every machine
LONGEST_NAME = 200

# Controls, surrogates and noncharacters are not allowed in XML, and direction overrides would
# reorder the text around a name.
_UNPRINTABLE = re.compile(
    r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_LEFT_TO_RIGHT = "\u200e"
_BETWEEN_NAMES = re.compile(r"(?=[→>=]|[.,;:](?: |$)| \()")
_MISSING_GLYPH = 1.3  # ems: room for a browser's emoji or for matplotlib's placeholder


def printable(text: object) -> str:
    r"""The text, with each character that has no picture written as Python would write it.

    >>> print(printable("two\nlines"))
    two\nlines
    """
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def prose(text: str) -> str:
    """Printable text in which right-to-left names cannot swap sides around an arrow or a stop."""
    if text.isascii() or not any(unicodedata.bidirectional(c) in ("R", "AL") for c in text):
        return printable(text)
    return _LEFT_TO_RIGHT + _BETWEEN_NAMES.sub(_LEFT_TO_RIGHT, printable(text))


def name_text(name: object) -> str:
    """A name as it is drawn. Only one that is longer than a paragraph loses its middle."""
    text, half = str(name), LONGEST_NAME // 2
    return printable(text if len(text) <= LONGEST_NAME else f"{text[:half]}…{text[-half:]}")


@cache
def _installed() -> list[tuple[str, str]]:
    """Each family with its most regular file: ours first, then the other sans serifs."""
    own = Path(matplotlib.get_data_path())  # its other fonts are for formulas and placeholders
    files: dict[str, str] = {}
    for font in sorted(
        font_manager.fontManager.ttflist,
        key=lambda font: (font.style != "normal", font.weight not in (400, "normal"), font.fname),
    ):
        if font.name == FAMILY or own not in Path(font.fname).parents:
            files.setdefault(font.name, font.fname)
    return sorted(files.items(), key=lambda f: (f[0] != FAMILY, "Sans" not in f[0], f[0]))


@cache
def _family_with(character: str) -> str | None:
    for family, file in _installed():
        try:
            font = font_manager.get_font(file)
            if font.scalable and font.get_char_index(ord(character)):
                return family
        except (OSError, RuntimeError):  # a damaged or removed font is no reason to fail
            continue
    return None


def properties(text: str, style: str) -> FontProperties:
    """The font of a style, followed by installed fonts for the characters that it lacks."""
    others = () if text.isascii() else filter(None, map(_family_with, text))
    return _properties(tuple(dict.fromkeys([FAMILY, *others])), style)


@cache
def _properties(families: tuple[str, ...], style: str) -> FontProperties:
    font = FONTS[style]
    return FontProperties(
        family=list(families),
        style="italic" if font.italic else "normal",
        weight="bold" if font.bold else "normal",
        variant="normal",
        stretch="normal",
        size=font.size,
    )


@lru_cache(maxsize=20_000)
def width(text: str, style: str) -> float:
    known = text if text.isascii() else "".join(filter(_family_with, text))
    measured = text_to_path.get_text_width_height_descent(known, properties(known, style), False)
    return float(measured[0]) + (len(text) - len(known)) * _MISSING_GLYPH * FONTS[style].size


def wrap(text: str, style: str, most: float) -> list[str]:
    """Lines no wider than `most`, broken at spaces, or in too wide a word, best at a hyphen."""
    if width(text, style) <= most:
        return [text]
    lines: list[str] = []
    for word in text.split(" "):
        if lines and width(f"{lines[-1]} {word}", style) <= most:
            lines[-1] += f" {word}"
        else:
            lines += _pieces(word, style, most)
    return lines


def wrap_name(text: str, style: str, most: float) -> list[str]:
    """As `wrap`, but up to half as wide again if that keeps a word whole."""
    widths = (width(word, style) for word in text.replace("-", "- ").split(" "))
    return wrap(text, style, max([most, *(w for w in widths if w <= 1.5 * most)]))


def _pieces(word: str, style: str, most: float) -> Iterator[str]:
    start = 0
    if width(word, style) > most:
        for end in range(1, len(word)):
            accent = unicodedata.category(word[end]).startswith("M")
            if not accent and width(word[start : end + 1], style) > most:
                cut = word.rfind("-", start + 1, end) + 1
                if not cut or width(word[cut : end + 1], style) > most:
                    cut = end
                yield word[start:cut]
                start = cut
    yield word[start:]


def baseline(middle: float, style: str) -> float:
    """The baseline that centres capitals and digits on `middle`."""
    return middle + FONTS[style].size * 0.35


def labels(lines: Iterable[str], style: str, x: float, top: float, anchor: str) -> list[Label]:
    leading = FONTS[style].leading
    return [
        Label(x, baseline(top + (k + 0.5) * leading, style), line, style, anchor)
        for k, line in enumerate(lines)
    ]


def size(lines: list[str], style: str) -> tuple[float, float]:
    return max((width(line, style) for line in lines), default=0), len(lines) * FONTS[style].leading


def paragraph(text: str, style: str, most: float = float("inf")) -> Scene:
    """Wrapped text as a scene of its own. No text takes no room."""
    lines = wrap(prose(text), style, most) if text else []
    return Scene(*size(lines, style), (Item(tuple(labels(lines, style, 0, 0, "start"))),))
