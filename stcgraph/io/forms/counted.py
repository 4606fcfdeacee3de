"""The text of matching courses and algmatch: the counts, then a line for each on either side."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from stcgraph.io import limits
from stcgraph.io.forms import notation
from stcgraph.io.forms.notation import Slip
from stcgraph.io.forms.sides import Entry, lists_grid, schools_grid
from stcgraph.io.reading import Reading
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.model.errors import MarketError, shown
from stcgraph.words import count

FORM = "counts and then lists"
_COUNTS = re.compile(r"(?:[nm] ?= ?)?([0-9]{1,18}(?:[ \t]+[0-9]{1,18}){0,2})")


class _Line(NamedTuple):
    number: int
    fields: list[list[list[str]]]  # the tiers between its colons

    @property
    def names(self) -> list[str]:
        return [name for field in self.fields for tier in field for name in tier]


def looks_like(lines: Sequence[str]) -> bool:
    return _COUNTS.fullmatch(lines[0]) is not None and len(lines) > 1


def counted_grids(text: str, where: str, reading: Reading) -> dict[str, Grid]:
    typed = enumerate(re.split("\r\n?|\n", text.lstrip("\ufeff")), 1)
    lines = [line for number, own in typed if (line := _parsed(own, number, where)).names]
    sizes, lines = _sizes(lines, where)
    first, second = lines[: sizes[0]], lines[sizes[0] :]
    seats = None
    if len(lines) == sum(sizes) + 1:  # a line of capacities, which the first side then has
        seats, first, second = lines[0], lines[1 : sizes[0] + 1], lines[sizes[0] + 1 :]
    is_nameless = _are_nameless(first, second)
    if is_nameless:
        first, second = _numbered(first, second), _numbered(second, first)
    if seats is not None or any(len(line.fields) > 2 for line in first):
        first, second = second, first
    elif is_nameless:
        reading.notice(
            f"{where} does not say which side is which. Its first {count(len(first), 'list')} "
            "were read as the students'. If they are the schools', swap the two blocks."
        )
    students = [_entry(line, where) for line in first]
    schools = [_entry(line, where) for line in second]
    if seats is not None:
        capacities = seats.names
    else:
        capacities, schools = _capacities(second, students, schools, where, reading)
    cells = [{"capacity": seats} for seats in capacities] or [{}] * len(schools)
    declared = ((label, name, own) for (label, name, _), own in zip(schools, cells, strict=True))
    return {
        "students": lists_grid(where, FORM, "line", "students", students),
        "schools": schools_grid(where, FORM, "line", declared),
        "priorities": lists_grid(where, FORM, "line", "priorities", schools),
    }


def _parsed(line: str, number: int, where: str) -> _Line:
    try:
        fields: list[list[notation.Token]] = [[]]
        for token in notation.tokens(re.sub(r"^\s*[nm] ?= ?(?=\d+\s*$)", "", line))[0]:
            if token.kind == ":":
                fields.append([])
            elif token.kind != ",":  # names have no spaces here, so spaces alone can part them
                fields[-1].append(token)
        return _Line(number, list(map(notation.tiers, fields)))
    except Slip as slip:
        raise MarketError(f"{where}, line {number}: {slip}") from None


def _sizes(lines: list[_Line], where: str) -> tuple[list[int], list[_Line]]:
    """The sizes of the two sides, and the lines after them."""
    top, *rest = lines
    sizes = list(map(int, top.names))
    if len(sizes) == 3:
        raise MarketError(
            f"{where} starts with three counts, so it looks like students, projects and lecturers. "
            "A market here has two sides: students and schools."
        )
    if len(sizes) == 1:
        below = rest[0].names if rest and len(rest[0].fields) == 1 else []
        is_count = len(below) == 1 and re.fullmatch("[0-9]{1,18}", below[0])
        if is_count and (len(rest) != 2 * sizes[0] or sizes[0] == int(below[0]) + 1):
            sizes, rest = [*sizes, int(below[0])], rest[1:]
        else:
            sizes *= 2
    limits.require(where, sum(sizes), limits.ENTRIES, "entries")
    has_seats = len(rest) == sum(sizes) + 1 and len(rest[0].fields) == 1
    has_seats = (
        has_seats
        and len(rest[0].names) == sizes[0]
        and _are_nameless(rest[1 : sizes[0] + 1], rest[sizes[0] + 1 :])
    )
    if len(rest) != sum(sizes) and not has_seats:
        raise MarketError(
            f"{where}, line {top.number}: the counts call for {sizes[0]:,} and {sizes[1]:,} lists, "
            f"but {count(len(rest), 'line')} follow. Mend the counts, or give each a line."
        )
    return sizes, rest


def _are_nameless(first: list[_Line], second: list[_Line]) -> bool:
    """Whether every line is just an order of the whole other side."""
    return all(
        len(line.fields) == 1
        and len(line.names) == len(others)
        and set(line.names) == set(own[0].names)
        and set(line.names) in (_labels(len(others), 0), _labels(len(others), 1))
        for own, others in ((first, second), (second, first))
        for line in own
    )


def _labels(size: int, start: int) -> set[str]:
    return set(map(str, range(start, start + size)))


def _numbered(lines: list[_Line], others: list[_Line]) -> list[_Line]:
    start = 0 if others and any("0" in tier for tier in others[0].fields[-1]) else 1
    return [_Line(x.number, [[[str(k)]], x.fields[-1]]) for k, x in enumerate(lines, start)]


def _entry(line: _Line, where: str) -> Entry:
    head, *rest = line.fields
    if not head or len(head[0]) != 1 or len(rest) > 2:
        raise MarketError(
            f"{where}, line {line.number}: write a name, a school's capacity if any, and a list."
        )
    return line.number, head[0][0], [*head[1:], *(tier for field in rest for tier in field)]


def _capacities(
    lines: list[_Line], students: list[Entry], schools: list[Entry], where: str, reading: Reading
) -> tuple[list[str], list[Entry]]:
    """The schools' capacities, if their lines have them, and their lists without."""
    marked = [len(x.fields) > 2 or (len(x.fields) == 2 and len(x.fields[0]) > 1) for x in lines]
    leading = [t[0][0] if t and len(t[0]) == 1 and t[0][0].isdecimal() else "" for *_, t in schools]
    shorter: list[Entry] = [(label, name, tiers[1:]) for label, name, tiers in schools]
    if any(marked):
        for line, seats, is_marked in zip(lines, leading, marked, strict=True):
            if not (seats and is_marked):
                raise MarketError(
                    f"{where}, line {line.number}: {shown(line.names[0])} has no capacity, though "
                    "other schools have. Write a whole number between two colons."
                )
        return leading, shorter
    if not all(leading):
        return [], schools
    # Without colons, a number after the name is a capacity or else the best student.
    with_seats, without = (_misfits(students, own) for own in (shorter, schools))
    has_seats = with_seats <= without
    if min(with_seats, without) > (0, 0) and with_seats[0] == without[0]:
        what = "its capacity" if has_seats else "its best student, and not as its capacity"
        reading.notice(
            f"{where}: the number after each school's name was read as {what}. To make this "
            "clear, write each school as 'name : capacity : list'."
        )
    return (leading, shorter) if has_seats else ([], schools)


def _misfits(students: list[Entry], schools: list[Entry]) -> tuple[int, int]:
    """How many entries cannot be, and how many are not returned by the other side."""
    names = {name for _, name, _ in students}
    applied = {(i, s) for _, i, tiers in students for tier in tiers for s in tier}
    ranked = [(i, s) for _, s, tiers in schools for tier in tiers for i in tier]
    impossible = len(ranked) - len({pair for pair in ranked if pair[0] in names})
    return impossible, len(applied.symmetric_difference(ranked))
