"""Matrices: students down, schools across, and a number where they meet."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from stcgraph.io.tables import headings
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import MarketError, shown, some

_SUMMARY = re.compile(
    rf"((grand |sub)?totals?|average|capacities|(?!cap$)({headings.ROLES['capacity'][0]})):?", re.I
)


def row_names(table: Table, schools: Names) -> int:
    """The column that names the students of a matrix or of a wide table."""
    if (column := table.take("student", headings.OWN_NAME)) is not None:
        return column
    if not (free := table.free()):
        raise table.missing("student")
    first, heading = free[0], table.headings[free[0]]
    if not heading:
        # pandas writes row numbers under no heading, and the names may then come next.
        if table.is_numeric([first]) and not all(_holds_data(table, c, schools) for c in free[1:2]):
            raise table.missing("student")
    elif headings.corner_role(heading) is None:
        if not _is_data_heading(heading, schools):
            table.reading.notice(f"{table.place(None, first)} was taken as the students' names.")
        elif table.is_frame:
            return table.add_index()
        else:
            raise table.missing("student")
    table.used.add(first)
    return first


def _is_data_heading(heading: str, schools: Names) -> bool:
    numbered = headings.position(heading, headings.CHOICE_WORDS[1]) is not None
    return heading in schools or heading.isdecimal() or numbered or headings.is_known(heading)


def _holds_data(table: Table, c: int, schools: Names) -> bool:
    heading = table.headings[c]
    return _is_data_heading(heading, schools) or (not schools.is_declared and table.is_numeric([c]))


def school_heading(table: Table, c: int, schools: Names) -> str:
    """A heading, or its end where a form writes "Rank the schools [North]" or "School 7"."""
    heading = table.headings[c]
    inner = re.fullmatch(r"[^\[]*\[(.+)\]", heading, re.DOTALL)
    if inner and heading not in schools:
        heading = inner[1].strip()
    bare = headings.without_school_word(heading)
    unpadded = bare.lstrip("0") if bare.isdecimal() else bare
    return next((name for name in (heading, bare, unpadded) if name in schools), heading)


def school_columns(
    table: Table, key: int, schools: Names, students: Names | None = None
) -> dict[str, int]:
    """Each school's column. Columns of text, such as e-mail addresses, are left aside."""
    across = {c: school_heading(table, c, schools) for c in table.free() if table.headings[c]}
    across = {
        c: heading
        for c, heading in across.items()
        if heading in schools
        or (not headings.is_known(heading) and (table.is_numeric([c]) or table.is_empty(c)))
    }
    _check_way_round(table, key, list(across.values()), schools, students)
    schools.admit(across.values())
    columns: dict[str, int] = {}
    for c, heading in across.items():
        table.used.add(c)
        school = schools.find(table, None, c, heading)
        if school is not None and columns.setdefault(school, c) != c:
            both = f"columns {columns[school] + 1} and {c + 1}"
            table.fault(None, c, f"school {shown(school)} heads both {both}.")
    if not across:
        raise table.reading.fatal(
            f"{table.where} was read as a matrix, but no heading is a school. One order "
            "for all schools belongs in the students' table, as merit (--merit)."
        )
    if absent := [s for s in schools.known if s not in columns]:
        table.reading.notice(f"{table.where} has no column for {some(absent)}: read as all blank.")
    return columns


def _check_way_round(
    table: Table, key: int, across: Sequence[str], schools: Names, students: Names | None
) -> None:
    down, corner = table.cells(key), headings.corner_role(table.headings[key])
    if not (down and across):
        return
    as_given = _fit(across, schools) + _fit(down, students)
    turned = _fit(down, schools) + _fit(across, students)
    # Where both are numbered from 1, a corner that says "student" outweighs a slightly better fit.
    trusted = corner == "student" and all(name in schools for name in across)
    if corner == "school" or (turned > as_given and not trusted):
        raise wrong_way_round(table)
    if corner is None and turned == as_given:
        table.reading.notice(
            f"{table.where}: the names do not show which way round this matrix is. It was read "
            "with students down and schools across; head the first column 'student' to confirm."
        )


def _fit(cells: Sequence[str], names: Names | None) -> float:
    """From 0 to 1, how nearly the cells are exactly these names."""
    if names is None or not names.known:
        return 0
    shared = sum(cell in names for cell in set(cells))
    return shared / max(len(names.known), len(set(cells)))


def refuse_summary_rows(table: Table, key: int) -> None:
    """A row of totals or capacities has the look of a student's ratings."""
    names = table.cells(key)
    for r, name in enumerate(names):
        # Sum and Mean are also people's names, so they count only where a total would stand.
        if _SUMMARY.fullmatch(name) or (r == len(names) - 1 and name.lower() in ("sum", "mean")):
            message = "would take a seat. Delete the row, or rename it if it is a student's."
            table.fault(r, key, f"{shown(name)} {message}")


def wrong_way_round(table: Table, advice: str = "") -> MarketError:
    return table.reading.fatal(
        f"{table.where} seems to be the wrong way round, with schools down and students across. "
        f"Transpose it: a matrix has a row for each student and a column for each school.{advice}"
    )


def cells_unsaid(table: Table, keyword: str, otherwise: str) -> MarketError:
    return table.reading.fatal(
        f"{table.where} looks like a matrix with a column for each school. Set {keyword} to "
        f"'ranks' (lower is better) or 'scores' (higher is better). {otherwise}"
    )


def entries(table: Table, r: int, columns: dict[str, int]) -> Iterator[tuple[str, float]]:
    """The schools that have a number in this row."""
    row = table.rows[r]
    for school, c in columns.items():
        if row[c] and (number := table.number(r, c)) is not None:
            yield school, number
