"""Whether the students' table is long, wide or a matrix. What the user says beats any guess."""

from __future__ import annotations

from stcgraph.io.tables import headings, lists, matrix
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.table import Table
from stcgraph.model.errors import shown, some


def is_long(table: Table, schools: Names) -> bool:
    student, school = table.candidates("student", headings.OWN_NAME), table.candidates("school")
    if not (student and school) or student == school:
        return False
    if table.named("rank") or table.named("rating"):
        return True
    said = _said_choices(table, schools)
    if len(said) > 1:
        return False  # the school is then her present one
    numbered = lists.numbered(table, headings.CHOICE_WORDS[1:]) | lists.bare_numbers(table)
    first = [c for alike in said.values() for c in alike] or numbered.get(1, [])
    ranked = [c for role in ("rank", "rating", "score") for c in table.candidates(role)]
    if not (first and ranked):
        return not first
    if all(_holds_no_school(table, c, schools) for c in first):
        return True
    raise table.reading.fatal(
        f"{table.where}: the choices could be under {shown(table.headings[school[0]])} or under "
        f"{shown(table.headings[first[0]])}. For a row to each choice, name the column that "
        f'orders them (--column "rank=HEADING"). For a row to each student: {lists.NAME_THEM}'
    )


def choice_columns(
    table: Table, key: int, schools: Names, cells: str | None, *, cells_shared: bool
) -> list[int]:
    """The columns of a wide table, or none for a matrix.

    With `cells_shared` the priorities are a matrix too, so `cells` may be meant for them alone.
    """
    of_schools = [c for c in table.free() if matrix.school_heading(table, c, schools) in schools]
    if places := _said_choices(table, schools):
        if not (cells and of_schools and table.is_numeric(of_schools)):
            return lists.in_sequence(table, places)
        if cells_shared:
            raise table.reading.fatal(
                f"{table.where} has both choices and columns headed by schools. For a matrix, "
                f'leave the choices aside (--column "ignore=HEADING"). {lists.NAME_THEM}'
            )
        return []
    # "School 1" or "1" may head a first choice, or the column of a school with that name.
    places = lists.numbered(table, headings.CHOICE_WORDS[1:]) or lists.bare_numbers(table)
    columns = [c for alike in places.values() for c in alike]
    if not table.is_numeric(columns) and table.share(columns, bool):
        return lists.in_sequence(table, places)
    if columns and table.share(columns, schools.__contains__) > 0.9:
        either = set(columns).intersection(of_schools)
        turned = table.headings[columns[0]].isdecimal() and all(
            i in schools for i in table.cells(key)
        )
        if not (turned or either):
            return lists.in_sequence(table, places)
        if cells_shared:
            table.reading.notice(
                f"{table.where} was read as a matrix of {cells}, like the priorities. Do "
                f"{some(table.headings[c] for c in columns)} hold choices? {lists.NAME_THEM}"
            )
    if cells is None and not (of_schools or table.is_numeric(table.free())):
        raise table.missing(
            "choices", " A wide table has 'choice 1', ...; a long one 'school' and 'rank'."
        )
    return []


def _said_choices(table: Table, schools: Names) -> dict[int, list[int]]:
    """The columns that call themselves choices, unless they only mention one.

    "Why is that your first choice?" holds no school, and First Choice Academy is a name.
    """
    words = headings.CHOICE_WORDS[0]
    places = lists.numbered(table, [words])

    def only_mentions(c: int) -> bool:
        heading = table.headings[c]
        if headings.position(heading, words) is not None:
            return False
        if heading in schools or _holds_no_school(table, c, schools):
            return True
        return matrix.school_heading(table, c, schools) in schools and table.is_numeric([c])

    kept = {n: [c for c in alike if not only_mentions(c)] for n, alike in places.items()}
    columns = [c for alike in kept.values() for c in alike]
    if not columns or any(headings.position(table.headings[c], words) for c in columns):
        return {n: alike for n, alike in kept.items() if alike}
    # Among questions, one answered only by misspelt schools stays, to have its faults told.
    return {n: kept[n] or places[n] for n in places}


def _holds_no_school(table: Table, c: int, schools: Names) -> bool:
    filled = schools.is_declared and table.share([c], bool)
    return bool(filled) and not table.share([c], schools.__contains__)
