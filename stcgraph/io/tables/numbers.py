"""Numbers as people write them, with either decimal mark."""

from __future__ import annotations

import math
import re

from stcgraph.io.tables.headings import ORDINALS

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}( *%)?")  # a thousand and more, or a fraction
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[., '’])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d+)?"
)
_ORDINAL = re.compile(r"#?(\d+)(?:st|nd|rd|th)?(?: choice)?", re.IGNORECASE)
_LONGEST = 300  # characters, so that every integer fits a float


def is_ambiguous(cell: str) -> bool:
    """Whether the value depends on which mark is the decimal one, as that of 1,234 does."""
    return _EITHER.fullmatch(cell) is not None


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell proves to be in use, if any."""
    found = re.fullmatch(r"[+-]?\d*([.,])\d+", cell)
    return found[1] if found and not is_ambiguous(cell) else None


def parse(cell: str, decimal: str = ".") -> float | None:
    """The number in a cell, an integer if written as one, or None. `decimal` settles 1,234.

    >>> parse("0,5"), parse("1,234"), parse("1,234", ","), parse("2nd"), parse("two")
    (0.5, 1234, 1.234, 2, None)
    """
    if len(cell) > _LONGEST:
        return None
    if cell.isdecimal():
        return int(cell)
    if ordinal := _ORDINAL.fullmatch(cell):
        return int(ordinal[1])
    if place := ORDINALS.get(cell.lower().removesuffix(" choice")):
        return place
    text = cell.replace("−", "-").removesuffix("%").rstrip()
    grouped = _GROUPED.fullmatch(text)
    if grouped and not (is_ambiguous(text) and grouped["mark"] == decimal):
        text = text.replace(grouped["mark"], "")
    text = text.replace(",", ".")
    if not (_PLAIN.fullmatch(text) and math.isfinite(float(text))):
        return None
    number = int(text) if text.lstrip("+-").isdecimal() else float(text)
    return number / 100 if cell.endswith("%") else number
