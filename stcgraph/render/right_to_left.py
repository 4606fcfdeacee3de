"""Hebrew and Arabic for matplotlib before 3.11, which sets every character from left to right."""

from __future__ import annotations

import re
import unicodedata
from functools import cache

_MARKS = "\u0591-\u05c7\u064b-\u065f\u0670"
_LETTERS = "\u05d0-\u05ff\u0600-\u064a\u066e-\u06ef\u06fa-\u06ff\ufb1d-\ufdff\ufe70-\ufefc"
_LETTER = f"[{_LETTERS}][{_MARKS}]*"
# A run takes in spaces, punctuation and numbers, but no Latin letter or left-to-right mark.
_RUN = re.compile(rf"{_LETTER}(?:(?:[^\w\u200e]|\d)*(?:{_LETTER}|\d))*")
_PIECE = re.compile(rf"\d+|.[{_MARKS}]*")
_MIRRORED = str.maketrans("()[]", ")(][")


def as_seen(text: str) -> str:
    """A left-to-right line with its characters in the order and the shapes that the eye sees.

    >>> as_seen("to אבג 12.") == "to 12 גבא."
    True
    """

    def turned(run: re.Match[str]) -> str:
        return "".join(reversed(_joined(_PIECE.findall(run[0])))).translate(_MIRRORED)

    return text if text.isascii() else _RUN.sub(turned, text).replace("\u200e", "")


@cache
def _shapes() -> dict[tuple[str, str], str]:
    """Unicode's character for each position of an Arabic letter, or of lam with alef."""
    shapes = {}
    for code in (*range(0xFB50, 0xFC00), *range(0xFE80, 0xFEFD)):
        if parts := unicodedata.decomposition(chr(code)).split():
            letters = "".join(chr(int(part, 16)) for part in parts[1:])
            shapes[letters, parts[0].strip("<>")] = chr(code)
    return shapes


def _joined(pieces: list[str]) -> list[str]:
    """Each Arabic letter in the shape that its neighbours give it."""
    shapes = _shapes()
    units: list[tuple[str, str]] = []  # a letter, and its marks
    for piece in pieces:
        if units and units[-1][0] == "\u0644" and ("\u0644" + piece[0], "final") in shapes:
            units[-1] = "\u0644" + piece[0], units[-1][1] + piece[1:]
        else:
            units.append((piece[0], piece[1:]))

    def join(k: int) -> bool:
        """Whether unit k is joined to the next."""
        inside = 0 <= k < len(units) - 1
        return (
            inside and (units[k][0], "initial") in shapes and (units[k + 1][0], "final") in shapes
        )

    positions = ("isolated", "initial"), ("final", "medial")
    return [
        shapes.get((letter, positions[join(k - 1)][join(k)]), letter) + marks
        for k, (letter, marks) in enumerate(units)
    ]
