"""Dates and times as forms and spreadsheets write them, in any language."""

from __future__ import annotations

import re
from datetime import datetime, timedelta

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MORNING = r"a\.? ?m\b\.?|午前|上午|오전|ص|π\.μ\.|öö|vorm\.|\bsa\b"
_AFTERNOON = r"p\.? ?m\b\.?|午後|下午|오후|م|μ\.μ\.|ös|nachm\.|\bch\b"
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "west": 1, "cet": 1, "mez": 1, "cest": 2}
_ZONES |= {"mesz": 2, "eet": 2, "oez": 2, "eest": 3, "oesz": 3, "edt": -4, "est": -5, "cdt": -5}
_ZONES |= {"cst": -6, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8, "aest": 10, "aedt": 11}
_DATE = (
    r"(?P<a>\d{1,4}) ?(?P<mark>[-/.年년]) ?(?P<b>\d{1,2}) ?[-/.月월] ?(?P<c>\d{1,4})(?!\d)[.日일]?"
)
_CLOCK = r"(?P<h>\d{1,2})[:.](?P<m>\d\d)(?:[:.](?P<s>\d\d(?:[.,]\d+)?))?"
_TIME = re.compile(
    rf"(?:[^\W\d]+,? )?(?:{_DATE})?(?P<before>\D{{0,12}}?)(?:{_CLOCK})?"
    r"(?P<after>[^\d+-]{0,16})(?:(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?)?"
)
_WORDED = re.compile(
    r"(?:(?P<d>\d\d?)[ -](?P<m>[a-z]{3,9})\.?[ -]|(?P<m2>[a-z]{3,9})\.? (?P<d2>\d\d?),? )"
    r"(?P<y>\d{4})"
)
_DATED = re.compile(r"\d{4}\W.{0,30}\d:\d\d|\d:\d\d.{0,30}\d{4}$")


def is_time(cell: str) -> bool:
    """Whether this is a date, a time of day or both, even one that `seconds` cannot read.

    >>> is_time("2026/03/02 9:10:07 午前 GMT+9"), is_time("9:10"), is_time("1.2.3"), is_time("9.10")
    (True, True, False, False)
    """
    if len(cell) > 60 or not re.search(r"\d\D+\d", cell):
        return False
    readable = any(seconds(cell, day_first=first) is not None for first in (True, False))
    return readable or _DATED.search(cell) is not None


def seconds(cell: str, *, day_first: bool) -> float | None:
    """A number that grows with the time, or None. `day_first` settles 3/2/2026.

    >>> seconds("3/2/26 1:00 PM", day_first=False) - seconds("2026-03-02T12:59", day_first=False)
    60.0
    """
    found = _TIME.fullmatch(_WORDED.sub(_in_figures, cell.lower()))
    if found is None or not (found["a"] or (found["h"] and ":" in cell and not found["before"])):
        return None
    words = f"{found['before']} {found['after']}"
    hour = int(found["h"] or 0)
    if re.search(_AFTERNOON, words):
        hour = hour % 12 + 12
    elif re.search(_MORNING, words):
        hour %= 12
    elif not found["a"] and (found["after"].strip() or found["sign"] or cell[0].isalpha()):
        return None  # "9:00 Chess" and "Monday 9:00" are names of sessions
    try:
        moment = datetime(*_date(found, day_first), hour, int(found["m"] or 0))
    except ValueError:
        return None
    elapsed = moment - datetime(2000, 1, 1) - _offset(found)
    return elapsed.total_seconds() + float((found["s"] or "0").replace(",", "."))


def _in_figures(date: re.Match[str]) -> str:
    month = (date["m"] or date["m2"])[:3]
    day = date["d"] or date["d2"]
    return f"{date['y']}-{_MONTHS.index(month) + 1}-{day}" if month in _MONTHS else date[0]


def _date(found: re.Match[str], day_first: bool) -> tuple[int, int, int]:
    if not found["a"]:
        return 2000, 1, 1
    a, b, c = int(found["a"]), int(found["b"]), int(found["c"])
    if len(found["a"]) == 4:
        return a, b, c
    # With a short year and no time, only slashes tell a date from a code such as 1.2.10.
    if len(found["c"]) != 4 and (len(found["c"]) != 2 or not (found["h"] or found["mark"] == "/")):
        raise ValueError
    year = c if c > 99 else 2000 + c
    return (year, b, a) if day_first or found["mark"] == "." else (year, a, b)


def _offset(found: re.Match[str]) -> timedelta:
    if found["sign"]:
        ahead = timedelta(hours=int(found["zh"]), minutes=int(found["zm"] or 0))
        return ahead if found["sign"] == "+" else -ahead
    return timedelta(hours=_ZONES.get(found["after"].strip().rpartition(" ")[2], 0))
