"""Matrices: students down, schools across, and a number where they meet."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from stcgraph.io.tables import headings
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import MarketError, shown, some


def row_names(table: Table, schools: Names) -> int:
    """The column that names the students of a matrix or of a wide table."""
    if (column := table.take("student", headings.OWN_NAME)) is not None:
        return column
    free = table.free()
    if free and headings.corner_role(table.headings[free[0]]) == "student":
        table.used.add(free[0])
        return free[0]
    if free and (heading := table.headings[free[0]]):
        is_data = heading in schools or heading.isdecimal() or headings.is_known(heading)
        if table.is_frame and is_data and headings.corner_role(heading) is None:
            return table.add_index()
        if is_data and headings.corner_role(heading) is None:
            raise table.missing("student")
        table.reading.notice(f"{table.place(None, free[0])} was taken as the students' names.")
    elif not free or any(_may_be_names(table, c, schools) for c in free[1:2]):
        raise table.missing("student")
    table.used.add(free[0])
    return free[0]


def _may_be_names(table: Table, c: int, schools: Names) -> bool:
    """Whether a column after an unheaded one, which may just number the rows, names them."""
    heading = table.headings[c]
    if heading in schools or heading.isdecimal() or headings.is_known(heading):
        return False
    return schools.is_declared or not table.is_numeric([c])


def school_heading(table: Table, c: int, schools: Names) -> str:
    """A heading, or its end where a form writes "Rank the schools [North]"."""
    heading = table.headings[c]
    inner = re.fullmatch(r"[^\[]*\[(.+)\]", heading, re.DOTALL)
    return inner[1].strip() if inner and heading not in schools else heading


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
            f"{table.where} was read as a matrix, but no heading is a school."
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


def wrong_way_round(table: Table) -> MarketError:
    return table.reading.fatal(
        f"{table.where} seems to be the wrong way round, with schools down and students across. "
        "Transpose it: a matrix has a row for each student and a column for each school."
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
