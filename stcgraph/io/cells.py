"""The text of one cell: what reading tidies away, and how writing keeps a name from it."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import date, time, timedelta

FORMULA_STARTS = ("=", "+", "-", "@")
_WHOLE = re.compile(r"(-?(?:0|[1-9][0-9]*))\.00?")  # not 1.000, which may be a thousand
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad"))
_INVISIBLE_OR_SPACE = _INVISIBLE | dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f"), " ")
_PADDING = frozenset(
    ["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "-", "--", "–", "—"]
)


class Numeral(str):
    """The text of a fraction that came as a number, so its point is surely a decimal point."""

    __slots__ = ()


class Percent(Numeral):
    """A fraction that its workbook shows as a percentage."""

    __slots__ = ()


class Unreadable(str):
    """The text of a date, an error or a formula with no result, none of which is a name."""

    __slots__ = ()


UNCOMPUTED = Unreadable("a formula with no saved result")


def tidy(text: str) -> str:
    """Text without the differences that nobody means.

    >>> tidy(" Ana "), tidy("7.0"), tidy("007")
    ('Ana', '7', '007')
    """
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE_OR_SPACE))
    text = text.strip()
    if "\r" in text:
        text = re.sub("\r\n?", "\n", text)
    return whole[1] if text.endswith("0") and (whole := _WHOLE.fullmatch(text)) else text


def folded(name: str) -> str:
    """What two names share if they differ only in case or spacing, or as 7 does from 7,0."""
    is_tidy = name.isascii() and "." not in name  # but for spaces, which go anyway
    text = "".join((name if is_tidy else tidy(name)).casefold().split())
    return text[:-2] if text.endswith(",0") and text[:-2].isdecimal() else text


def letters(name: str) -> str:
    """A looser likeness than `folded`, which also overlooks accents and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", folded(name))))


def by_fold(names: Iterable[str], fold: Callable[[str], str] = folded) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(fold(name), []).append(name)
    return groups


def is_padding(cell: str) -> bool:
    """Whether this is a usual way of writing that a cell has no value."""
    return cell.lower() in _PADDING


def protect(text: str) -> str:
    """A cell that no spreadsheet runs as a formula, and that `unprotect` turns back into `text`.

    >>> print(protect("=1+1"), protect("Ana "), protect("'t Hooft"))
    '=1+1 'Ana ' 't Hooft
    """
    if _needs_quotes(text):
        return f"'{text}'"
    return f"'{text}" if text.lstrip("'").startswith(FORMULA_STARTS) else text


def unprotect(cell: str) -> str:
    """The text that a cell stands for: what `protect` was given, or else the cell tidied."""
    if "'" not in cell:
        return tidy(cell)
    bare = cell.strip()
    if len(bare) > 2 and bare[0] == bare[-1] == "'" and _needs_quotes(bare[1:-1]):
        return bare[1:-1]
    text = tidy(cell)
    guarded = text.startswith("'") and text.lstrip("'").startswith(FORMULA_STARTS)
    return text[1:] if guarded else text


def _needs_quotes(text: str) -> bool:
    looks_quoted = text.endswith("'") and text.startswith(("'", *FORMULA_STARTS))
    return looks_quoted or tidy(text) != text


def cell_text(value: object) -> str:
    """The text that a value from a workbook or a DataFrame stands for."""
    if value is None:
        return ""
    if isinstance(value, float) and math.isfinite(value):
        return str(int(value)) if value.is_integer() else Numeral(float(value))
    if isinstance(value, date | time | timedelta):
        return Unreadable(value)
    return unprotect(str(value))


def as_formatted(text: str, number_format: str) -> str:
    """A workbook's number with what its format adds: the zeros of 007, or a percent sign."""
    if text.isdecimal() and not number_format.strip("0"):
        return text.zfill(len(number_format))
    is_percentage = number_format.endswith("%") and not number_format.endswith("\\%")
    return Percent(text) if is_percentage and (type(text) is Numeral or text.isdecimal()) else text


class Tidied(dict[str, str]):
    """`unprotect` with a memory, so that a million mentions of a school share one string."""

    def __missing__(self, cell: str) -> str:
        text = self[cell] = unprotect(cell)
        return text

    def of(self, value: object) -> str:
        return self[value] if type(value) is str else cell_text(value)
