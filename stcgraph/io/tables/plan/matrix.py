"""Rules for a matrix: students down, schools across, and a rank or a rating where they meet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import chain

from stcgraph.io.cells import folded, is_padding
from stcgraph.io.options import flag, texts
from stcgraph.io.tables import headings
from stcgraph.io.tables.column import is_number, share_with_repeats
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.packed import Packing
from stcgraph.io.tables.plan import choices
from stcgraph.io.tables.plan.plan import Plan, layout_option
from stcgraph.model.errors import MarketError, shown, some

_QUESTION = re.compile(r"[^\[]*\[(.+)\]", re.DOTALL)
_LONGEST_SCALE = 12


def school_of(heading: str, schools: Names) -> str:
    """A heading, or its end where a form writes "Rank the schools [North]" or "School 7"."""
    if (inner := _QUESTION.fullmatch(heading)) and heading not in schools:
        heading = inner[1].strip()
    bare = headings.without_school_word(heading)
    unpadded = bare.lstrip("0") if bare.isdecimal() else bare
    return next((name for name in (heading, bare, unpadded) if name in schools), heading)


def headed_by_schools(plan: Plan, schools: Names) -> list[int]:
    return [c for c in plan.free() if school_of(plan.table.headings[c], schools) in schools]


def take_columns(plan: Plan, schools: Names, students: Names | None = None) -> None:
    """Give each school its column. Columns of text, such as e-mail addresses, are left aside."""
    table = plan.table
    plan.shape = "matrix"
    if table.is_bare:
        _by_position(plan, schools)
        return
    across = {c: school_of(table.headings[c], schools) for c in plan.free() if table.headings[c]}
    asked = [c for c in across if _QUESTION.fullmatch(table.headings[c])]
    across = {
        c: school
        for c, school in across.items()
        if school in schools
        or (
            _holds_values(plan, c)
            and not headings.is_known(school)
            and (c in asked or not asked[1:])
        )
    }
    if schools.is_declared and not any(school in schools for school in across.values()):
        numbers = {c: str(*headings.numbered(across[c])[0][:1]) for c in across}
        if headings.series(across) and all(number in schools for number in numbers.values()):
            across = numbers
            plan.reading.notice(f"{table.where}: the number in each heading was taken as a school.")
    _check_way_round(plan, list(across.values()), schools, students)
    if not across or (schools.is_declared and not any(s in schools for s in across.values())):
        advice = "One order for all schools belongs in the students' table, as merit (--merit)."
        if table.kind == "students" and across:
            advice = f"Not a matrix? {choices.name_them(plan, list(across))}"
        for option, names in schools.aliases.items():
            if set(across.values()).intersection(names):
                advice = f"To go by the column that has these names, use columns ({option})."
        raise plan.refusal(f" was read as a matrix, but no heading is a school. {advice}")
    plan.schools = across
    plan.assign("schools", across, "its heading" if schools.is_declared else "it holds ratings")


def _holds_values(plan: Plan, c: int) -> bool:
    column = plan.table[c]
    is_value = column.share(lambda cell: is_number(cell) or folded(cell) in plan.words) > 0.5
    return is_value or column.is_empty


def _by_position(plan: Plan, schools: Names) -> None:
    table = plan.table
    columns = [c for c in range(len(table.headings)) if c in plan.free() or table[c].is_empty]
    columns = [c for c in columns if _holds_values(plan, c)]
    names = list(schools.known) or [str(number) for number in range(1, len(columns) + 1)]
    if len(names) != len(columns) or not columns:
        raise plan.refusal(
            f" has no headings, and its {len(columns)} columns of numbers are not one for each of "
            f"the {len(names)} schools. Add a row of headings."
        )
    plan.schools = dict(zip(columns, names, strict=True))
    plan.assign("schools", columns, "its position")
    plan.reading.notice(f"{table.where}: its columns were taken as the schools {some(names)}.")


def _check_way_round(
    plan: Plan, across: Sequence[str], schools: Names, students: Names | None
) -> None:
    table = plan.table
    down, corner = table[plan.key].cells, headings.corner_role(table.headings[plan.key])
    if not (down and across) or table.kind in plan.options.layouts:
        return
    as_given = _fit(across, schools) + _fit(down, students)
    turned = _fit(down, schools) + _fit(across, students)
    # Where both are numbered from 1, a corner that says "student" outweighs a slightly better fit.
    trusted = corner == "student" and all(name in schools for name in across)
    if corner == "school" or (turned > as_given and not trusted):
        raise wrong_way_round(plan)
    if corner is None and turned == as_given and not plan.named("student"):
        plan.reading.guess(
            f"{table.where}: the names do not show which way round this matrix is. It was read "
            "with students down and schools across.",
            layout_option(table.kind, "rows"),
        )


def _fit(cells: Sequence[str], names: Names | None) -> float:
    """From 0 to 1, how nearly the cells are exactly these names."""
    if names is None or not names.known:
        return 0
    shared = sum(cell in names for cell in set(cells))
    return shared / max(len(names.known), len(set(cells)))


def wrong_way_round(plan: Plan, advice: str = "") -> MarketError:
    kind = plan.table.kind
    mend = (
        "Transpose it"
        if kind == "matching"
        else f"Read it so with {layout_option(kind, 'columns')}"
    )
    return plan.refusal(
        f" seems to be the wrong way round, with schools down and students across. {mend}.{advice}"
    )


# What the cells mean


def read_scale(plan: Plan) -> None:
    """The ratings in words that the user gave. A comma may be part of one, as in "Yes, please"."""
    scale, refusals = plan.options.scale, plan.options.unacceptable
    if isinstance(scale, str):
        used = set(chain.from_iterable(plan.table[c].sample for c in plan.free()))
        scale = Packing(",", used).names(scale)
    ranked = [] if scale is None else list(map(folded, texts(scale)))
    refused = [] if refusals is None else list(map(folded, texts(refusals)))
    if len(set(ranked)) < len(ranked):
        raise MarketError(f"scale (--scale) has a word twice: {some(texts(scale), 12)}.")
    plan.words = {word: rank for rank, word in enumerate(ranked, 1)} | dict.fromkeys(refused)


def ratings_in_words(plan: Plan, schools: Names) -> list[int]:
    """The columns that share a few words between them, as answers on a scale do."""
    table = plan.table
    columns = headed_by_schools(plan, schools)
    if not schools.is_declared:
        columns = [c for c in plan.free() if not (table[c].is_time or table[c].is_numeric)]
        columns = choices.overlapping(table, columns)
    words = set(chain.from_iterable(table[c].counts for c in columns))
    words = {word for word in words if folded(word) not in plan.words}
    is_scale = 0 < len(words) <= max(_LONGEST_SCALE, len(columns))
    return columns if is_scale and not table.is_numeric(columns) else []


def numbered_words(plan: Plan, columns: Sequence[int]) -> bool:
    """Take "1. Wahl" and "2. Wahl" for ranks, if no student gives one twice."""
    table = plan.table
    words = dict(enumerate(sorted(set(chain.from_iterable(table[c].counts for c in columns)))))
    order = [words[k] for k in headings.series(words)]
    stems = {headings.numbered(word)[1].split(" ")[-1] for word in order}
    if len(stems) != 1 or share_with_repeats(table.across(columns)) > 0.2:
        return False
    plan.words |= {folded(word): rank for rank, word in enumerate(order, 1)}
    message = f"{table.where}: {some(order)} were read as ranks, best first."
    plan.reading.guess(message, flag("scale", ",".join(order)))
    return True


def scale_unsaid(plan: Plan, columns: Sequence[int], schools: Names) -> MarketError:
    words = sorted(set(chain.from_iterable(plan.table[c].counts for c in columns)))
    scale = (
        'put them in order, best first, with scale (--scale "BEST,...,WORST"), and name any that '
        "refuses a school with unacceptable (--unacceptable WORD)."
    )
    if schools.is_declared or plan.options.cells:
        return plan.refusal(f" rates schools in words, {some(words, _LONGEST_SCALE)}: {scale}")
    return plan.refusal(
        f": {some(words, _LONGEST_SCALE)} may be schools or ratings. Schools? "
        f"{choices.name_them(plan, columns)} If they are ratings, {scale}{plan.if_bare()}"
    )


def settle_cells(plan: Plan, schools: Names) -> None:
    """Say whether the students' matrix holds ranks or scores."""
    table, columns = plan.table, list(plan.schools)
    plan.cells = "ranks" if any(plan.words.values()) else plan.options.cells or ""
    if plan.cells:
        return
    # Under numbered headings, the same cells could be lists of numbered schools.
    numbered = all(headings.numbered(table.headings[c])[0] for c in columns)
    may_be_lists = numbered and (
        not schools.is_declared or table.share(columns, schools.__contains__)
    )
    if table.share(columns, lambda cell: is_number(cell) and cell[-1].isalpha()) == 1:
        plan.cells = "ranks"  # 1st choice, 2nd choice
    elif _are_orders(plan) and not (may_be_lists or table.is_bare):
        plan.cells = "ranks"
        message = f"{table.where}: each row holds 1 to {len(columns)}, and 1 was read as the best."
        otherwise = "If higher is better, use --cells scores instead."
        plan.reading.guess(message, "--cells ranks", otherwise=otherwise)
    else:
        otherwise = f"Not a matrix? {choices.name_them(plan, columns)}{plan.if_bare()}"
        raise cells_unsaid(plan, "cells (--cells)", otherwise)


def _are_orders(plan: Plan) -> bool:
    places = {str(place) for place in range(1, len(plan.schools) + 1)}
    rows = list(plan.table.across(plan.schools))
    return len(places) > 1 and bool(rows) and all(set(row) == places for row in rows)


def cells_unsaid(plan: Plan, keyword: str, otherwise: str) -> MarketError:
    return plan.refusal(
        f" looks like a matrix with a column for each school. Set {keyword} to 'ranks' (lower is "
        f"better) or 'scores' (higher is better). {otherwise}"
    )


def note_odd_columns(plan: Plan) -> None:
    """With no table of schools, a column such as Year becomes a school."""
    table = plan.table
    values = {
        c: [
            float(x) for x in table[c].sample if not is_padding(x) and re.fullmatch(r"\d+\.?\d*", x)
        ]
        for c in plan.schools
    }
    highest = sorted(max(own) for own in values.values() if own)
    for c, own in values.items():
        usual = highest[(len(highest) - 1) // 2] if highest else 0
        bound = max(usual, len(values)) if plan.cells == "ranks" else usual
        is_apart = len(own) > 1 or len(table.rows) > 2
        is_above = bool(own) and is_apart and min(own) > bound and len(highest) > 2
        if is_above or headings.matches(headings.NO_SCHOOL, table.headings[c]):
            plan.reading.notice(
                f"{table.place(None, c)} looks unlike the other columns, but was read as the "
                f"school {shown(plan.schools[c])}. If it is none: {plan.option('ignore', [c])}."
            )
