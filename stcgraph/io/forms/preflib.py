"""PrefLib's orders (.soc, .soi, .toc and .toi), in today's format and that before 2022."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from stcgraph.io import limits
from stcgraph.io.cells import tidy
from stcgraph.io.forms.sides import Entry, lists_grid, schools_grid
from stcgraph.io.tables.grid.grid import Grid
from stcgraph.model.errors import MarketError, shown

FORM = "PrefLib orders"
SUFFIXES = (".soc", ".soi", ".toc", ".toi")
_NUMBER = "[0-9]{1,30}"
_FIELD = re.compile(r"#\s*([A-Z][A-Z ]*?)\s*([0-9]{1,30})?\s*:\s*(.*)")
_ENTRY = rf"(?:{_NUMBER}|\{{(?:{_NUMBER}(?:,{_NUMBER})*+)?\}})"
_ORDER = re.compile(rf"({_NUMBER})(?:[:,]((?:{_ENTRY}(?:,{_ENTRY})*+)?),?)?")

_Lines = list[tuple[int, str]]


def looks_like(lines: Sequence[str]) -> bool:
    return any(re.match(r"#\s*(DATA TYPE|NUMBER ALTERNATIVES)\s*:", line) for line in lines)


def preflib_grids(text: str, where: str) -> dict[str, Grid]:
    """The voters as students, numbered from 1, and the alternatives as schools."""
    typed = enumerate(re.split("\r\n?|\n", text.lstrip("\ufeff")), 1)
    lines = [(number, own) for number, line in typed if (own := tidy(line))]
    is_old = bool(lines) and re.fullmatch(_NUMBER, lines[0][1])
    names, voters, lines = _old_heading(lines, where) if is_old else _heading(lines, where)
    orders = [_order(number, line, names, where) for number, line in lines]
    size = sum(times * (1 + sum(map(len, tiers))) for _, times, tiers in orders)
    limits.require(where, 3 * size, limits.ENTRIES, "entries")  # three cells in a row of a table
    if voters not in (None, found := sum(times for _, times, _ in orders)):
        raise MarketError(f"{where} says that it has {voters:,} voters, but has {found:,}.")
    if not orders:
        raise MarketError(f"{where} has no orders. Each is a line such as '3: 1,2,{{3,4}}'.")

    def students() -> Iterator[Entry]:
        own = ((number, tiers) for number, times, tiers in orders for _ in range(times))
        return ((number, str(i), tiers) for i, (number, tiers) in enumerate(own, 1))

    grids = {"students": lists_grid(where, FORM, "line", "students", students())}
    if names:
        declared = ((number, name, dict[str, str]()) for number, name in names.values())
        grids["schools"] = schools_grid(where, FORM, "line", declared)
    return grids


def _heading(lines: _Lines, where: str) -> tuple[dict[int, tuple[int, str]], int | None, _Lines]:
    names, voters = {}, None
    for number, line in lines:
        if not (field := _FIELD.fullmatch(line)):
            continue
        key, index, value = field.groups()
        if key == "ALTERNATIVE NAME" and index:
            names[int(index)] = number, tidy(value) or index
        elif key == "NUMBER VOTERS" and re.fullmatch(_NUMBER, value):
            voters = int(value)
        elif key == "DATA TYPE" and f".{value}" not in SUFFIXES:
            raise MarketError(
                f"{where} is PrefLib data of the type {shown(value)}. Only orders can be read: "
                "soc, soi, toc and toi."
            )
    return names, voters, [(number, line) for number, line in lines if line[0] != "#"]


def _old_heading(lines: _Lines, where: str) -> tuple[dict[int, tuple[int, str]], int, _Lines]:
    size, names = int(lines[0][1]), {}
    for number, line in lines[1 : size + 1]:
        if not (found := re.fullmatch(rf"({_NUMBER})\s*,(.*)", line)):
            raise MarketError(f"{where}, line {number}: expected an alternative, as in '1,Chess'.")
        names[int(found[1])] = number, tidy(found[2]) or found[1]
    totals = lines[size + 1][1] if len(lines) > size + 1 else ""
    if not (found := re.fullmatch(rf"{_NUMBER}\s*,\s*({_NUMBER})\s*,\s*{_NUMBER}", totals)):
        raise MarketError(f"{where}: three counts of voters must follow its {size:,} alternatives.")
    return names, int(found[1]), lines[size + 2 :]


def _order(
    number: int, line: str, names: dict[int, tuple[int, str]], where: str
) -> tuple[int, int, list[list[str]]]:
    if not (found := _ORDER.fullmatch(re.sub(r"\s*([:,{}])\s*", r"\1", line))):
        raise MarketError(
            f"{where}, line {number}: expected a count and an order, as in '3: 1,2,{{3,4}}'."
        )
    tiers = [re.findall(r"\d+", entry) for entry in re.findall(r"\d+|\{.*?\}", found[2] or "")]
    if names and (stray := [k for tier in tiers for k in tier if int(k) not in names]):
        raise MarketError(f"{where}, line {number}: there is no alternative {stray[0]}.")
    named = [[names[int(k)][1] if names else k for k in tier] for tier in tiers]
    return number, int(found[1]), named
