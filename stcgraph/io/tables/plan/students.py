"""The plan of the students' table: the rules, in the order in which they are tried."""

from __future__ import annotations

import re

from stcgraph.io.cells import cell_text, folded
from stcgraph.io.options import flag
from stcgraph.io.tables import headings
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.plan import choices, identity, long, matrix
from stcgraph.io.tables.plan.choices import Places
from stcgraph.io.tables.plan.plan import NAMED, Clues, Plan, layout_option
from stcgraph.model.errors import MarketError, shown, some

_ORDERS = ("rank", "rating", "score")


def plan_students(plan: Plan, clues: Clues) -> None:
    if plan.options.merit is not None:
        _take_merit(plan, cell_text(plan.options.merit))
    plan.take("lottery")
    matrix.read_scale(plan)
    if named := plan.named("choices"):
        plan.assign("choices", named, NAMED)
    identity.by_headings(plan, clues)
    if not named and (long_by_headings(plan, clues) or long_by_cells(plan, clues)):
        return
    identity.name_students(plan, clues)
    if not (named or any(rule(plan, clues) for rule in _ROW_FOR_EACH_STUDENT)):
        raise _no_choices(plan, clues)
    if plan.shape == "matrix":
        matrix.settle_cells(plan, clues.schools)
        if not clues.schools.is_declared:
            matrix.note_odd_columns(plan)
    else:
        choices.finish(plan, clues.schools)
        _note_spare_schools(plan, clues.schools)
    identity.look_behind_counter(plan, clues)


# A row for each choice


def long_by_headings(plan: Plan, clues: Clues) -> bool:
    """Headings for a student, a school and a rank, and no list of choices beside them."""
    table, schools = plan.table, clues.schools
    school = plan.candidates("school")
    ranked = [c for role in _ORDERS for c in plan.candidates(role)]
    if plan.key < 0 or not (school and ranked):
        return False
    if not (plan.named("rank") or plan.named("rating")):
        said = _said_choices(plan, schools)
        if len(said) > 1 or choices.packing(plan, ranked[0], schools):
            return False  # the school is then her present one
        numbered = choices.numbered(plan, headings.CHOICE_WORDS[1:]) | choices.bare_numbers(plan)
        first = [c for alike in said.values() for c in alike] or numbered.get(1, [])
        if not all(_holds_no_school(plan, c, schools) for c in first):
            raise plan.refusal(
                f": the choices could be under {shown(table.headings[school[0]])} or under "
                f"{shown(table.headings[first[0]])}. For a row to each choice, name the column "
                f"that orders them ({plan.option('rank', ranked[:1])}). For a row to each student: "
                f"{choices.name_them(plan, first[:1])}"
            )
    plan.take("school")
    _take_order(plan)
    return True


def long_by_cells(plan: Plan, clues: Clues) -> bool:
    """A column whose names repeat, one of schools, and one that counts each student's rows."""
    table, schools = plan.table, clues.schools
    may_be_matrix = not clues.cells_are_shared or all(table[c].is_numeric for c in plan.free()[1:])
    if plan.options.cells and may_be_matrix and not plan.candidates("school"):
        return False
    if choices.numbered(plan, headings.CHOICE_WORDS) or choices.bare_numbers(plan):
        return False
    is_settled = plan.key >= 0 and (plan.named("student") or not table[plan.key].is_counter)
    students = [plan.key] if is_settled else [c for c in plan.free() if not table[c].is_time]
    students = [c for c in students if table[c].has_repeats]
    if not is_settled:
        students = [c for c in students if _could_own_rows(plan, c, schools)]
        students.sort(key=lambda c: not headings.mentions(headings.A_NAME, table.headings[c]))
    applied = plan.candidates("school") or long.holding(plan, schools)
    ranks = [c for role in _ORDERS for c in plan.candidates(role)]
    if not (found := long.find(plan, students, applied, ranks)):
        return False
    student, school, rank = found
    is_wide = len(applied) > 1 and not table.is_numeric(applied) and schools.is_declared
    is_clear = plan.candidates("school") or not table[student].tells_rows_apart
    if is_wide or (rank is None and not (ranks or is_clear)):
        return False
    if not is_settled:
        plan.withdraw("student")  # it may have gone to a column that numbers the applications
        plan.guess("student", [student], "each name has several rows")
        plan.name_rows_by([student])
    if plan.take("school") is None:
        plan.guess("school", [school], "no student has one of its values twice")
    if rank is not None and not ranks:
        plan.guess("rank", [rank], "it counts each student's rows")
    _take_order(plan)
    return True


def _could_own_rows(plan: Plan, c: int, schools: Names) -> bool:
    """Choices repeat too, and may count by chance, so a name before them means a wide table."""
    table = plan.table
    before = [k for k in plan.free() if k < c and not (table[k].is_time or table[k].has_repeats)]
    if any(table.is_bare or not table[k].is_counter for k in before):
        return False
    return not schools.fill(table, c) or (table[c].is_numeric and not before)


def _take_order(plan: Plan) -> None:
    """The column that orders each student's rows, and that of her priority at each school."""
    table, reading = plan.table, plan.reading
    plan.shape, plan.cells = "long", "ranks"
    if "rank" in plan.roles:
        pass
    elif not plan.named("rating") and (c := plan.take("rank")) is not None:
        if folded(table.headings[c]) in ("preference", "pref") and not plan.named("rank"):
            otherwise = f"If higher is better, use {plan.option('rating', [c])} instead."
            message = f"{table.place(None, c)} was read with the lowest as best."
            reading.guess(message, plan.option("rank", [c]), otherwise=otherwise)
    elif plan.take("rating") is not None:
        plan.cells = "scores"
    elif not plan.named("score") and (c := plan.take("score")) is not None:
        plan.withdraw("score")
        plan.assign("rating", [c], "its heading")
        plan.cells = "scores"
        what = "was read as each student's rating of the school, higher being better."
        reading.guess(f"{table.place(None, c)} {what}", plan.option("rating", [c]))
    else:
        raise _no_rank(plan)
    if any(plan.words.values()):
        plan.cells = "ranks"
    # A bare "score" beside the ranks could be hers or the school's, so it must be named.
    plan.take("score" if plan.named("score") else "priority")


def _no_rank(plan: Plan) -> MarketError:
    advice = " If higher is better in it, call it 'rating'."
    return plan.missing(
        "rank", advice=f"{advice} The order of the rows is never taken as a preference."
    )


# A row for each student. Each rule takes its columns and says True, or leaves the plan as it was.


def stated_scale(plan: Plan, clues: Clues) -> bool:
    """The user gave the words of a scale, and they are in the cells."""
    table = plan.table
    if plan.options.scale is None:
        return False
    if not any(table[c].share(lambda cell: folded(cell) in plan.words) for c in plan.free()):
        raise plan.refusal(f" has none of the words of scale (--scale): {some(plan.words)}.")
    matrix.take_columns(plan, clues.schools)
    return True


def choice_headings(plan: Plan, clues: Clues) -> bool:
    """Headings such as "Choice 1", unless the user says that the table is a matrix."""
    if not (places := _said_choices(plan, clues.schools)):
        return False
    of_schools = matrix.headed_by_schools(plan, clues.schools)
    if not (plan.options.cells and of_schools and plan.table.is_numeric(of_schools)):
        choices.in_sequence(plan, places, clues.schools)
        return True
    if clues.cells_are_shared:
        said = [c for place in sorted(places) for c in places[place]]
        raise plan.refusal(
            " has both choices and columns headed by schools. For a matrix, leave the choices "
            f"aside ({plan.option('ignore', said)}). {choices.name_them(plan, said)}"
        )
    matrix.take_columns(plan, clues.schools)
    return True


def numbered_headings(plan: Plan, clues: Clues) -> bool:
    """Headings such as "School 1" or "1", unless they may head the columns of such schools."""
    table, schools = plan.table, clues.schools
    places = choices.numbered(plan, headings.CHOICE_WORDS[1:]) or choices.bare_numbers(plan)
    columns = [c for alike in places.values() for c in alike]
    if not table.share(columns, bool):
        return False
    either = set(columns).intersection(matrix.headed_by_schools(plan, schools))
    if not table.is_numeric(columns):
        if either and not table.share(columns, schools.__contains__):
            return False  # ratings in words
    elif table.share(columns, lambda cell: cell in schools or cell == "0") <= 0.9:
        return False
    elif either or (
        table.headings[columns[0]].isdecimal() and all(i in schools for i in table[plan.key].cells)
    ):
        if clues.cells_are_shared:
            plan.reading.notice(
                f"{table.where} was read as a matrix of {plan.options.cells}, like the priorities. "
                f"Do {some(table.headings[c] for c in columns)} hold choices? "
                f"{choices.name_them(plan, columns)}"
            )
        matrix.take_columns(plan, schools)
        return True
    choices.in_sequence(plan, places, schools)
    return True


def stated_matrix(plan: Plan, clues: Clues) -> bool:
    """Numbers under the schools' names, or where the user says that there is a matrix."""
    table = plan.table
    columns = matrix.headed_by_schools(plan, clues.schools)
    if plan.options.cells and not (columns or (clues.cells_are_shared and clues.schools.known)):
        columns = [c for c in plan.free() if table[c].is_numeric or table[c].is_empty]
        if matrix.ratings_in_words(plan, clues.schools) and len(columns) < 2:
            return False
    if not columns or (table.share(columns, bool) and not table.is_numeric(columns)):
        return False
    matrix.take_columns(plan, clues.schools)
    return True


def names_in_cells(plan: Plan, clues: Clues) -> bool:
    """Columns of schools' names, or one column of whole lists."""
    is_rated = plan.options.cells and not (clues.cells_are_shared or clues.schools.is_declared)
    return not is_rated and (
        choices.by_cells(plan, clues.schools) or choices.in_one_cell(plan, clues.schools)
    )


def rating_words(plan: Plan, clues: Clues) -> bool:
    """The same few words in every column. Only the user knows their order, unless they count."""
    if not (columns := matrix.ratings_in_words(plan, clues.schools)):
        return False
    if plan.options.cells == "scores" or not matrix.numbered_words(plan, columns):
        raise matrix.scale_unsaid(plan, columns, clues.schools)
    matrix.take_columns(plan, clues.schools)
    return True


def any_numbers(plan: Plan, clues: Clues) -> bool:
    """Whatever else is mostly numbers."""
    if plan.candidates("school") and not plan.options.cells:
        return False
    is_matrix = plan.options.cells or matrix.headed_by_schools(plan, clues.schools)
    if is_matrix or plan.table.is_numeric(c for c in plan.free() if not plan.table[c].is_time):
        matrix.take_columns(plan, clues.schools)
    return plan.shape == "matrix"


def lone_school(plan: Plan, clues: Clues) -> bool:
    """One column of schools, headed as such, is half of a long table or else a matching."""
    school = plan.candidates("school")
    if not school or plan.options.cells or choices.packing(plan, school[0], clues.schools):
        return False
    if not any(
        choices.may_be_choices(plan, clues.schools, c) for c in plan.free() if c not in school
    ):
        raise _no_rank(plan)
    return False


_ROW_FOR_EACH_STUDENT = (
    stated_scale,
    choice_headings,
    numbered_headings,
    stated_matrix,
    lone_school,
    names_in_cells,
    rating_words,
    any_numbers,
)


def _no_choices(plan: Plan, clues: Clues) -> MarketError:
    advice = " A wide table has 'choice 1', ...; a long one 'school' and 'rank'."
    if clues.schools.is_declared:
        advice = f" No column holds the schools' names, such as {some(clues.schools.known, 3)}."
        if holding := long.holding(plan, clues.schools):
            turned = layout_option("students", "columns")
            advice = f" {choices.name_them(plan, holding)} If each column is a student's: {turned}."
        advice += clues.schools.advice(plan.table, plan.free())
    return plan.missing("choices", advice=advice)


def _note_spare_schools(plan: Plan, schools: Names) -> None:
    """Point out a column left aside that may be a choice, and one taken that may be none."""
    table, columns = plan.table, plan.roles["choices"]
    if not (plan.is_guessed and len(columns) > 2) or schools.is_declared:
        return
    alike = choices.overlapping(table, columns)
    for c in columns:
        if c not in alike and len(alike) > 1 and table[c].counts.total() > 2:
            plan.reading.notice(
                f"{table.place(None, c)} was read as a choice, but shares no school with the other "
                f"columns. If it is none: {plan.option('ignore', [c])}."
            )


def _said_choices(plan: Plan, schools: Names) -> Places:
    """The columns that call themselves choices, unless they only mention one.

    "Why is that your first choice?" holds no school, and First Choice Academy is a name.
    """
    table, words = plan.table, headings.CHOICE_WORDS[0]
    places = choices.numbered(plan, [words])

    def only_mentions(c: int) -> bool:
        heading = table.headings[c]
        if headings.position(heading, words) is not None:
            return False
        if heading in schools or _holds_no_school(plan, c, schools):
            return True
        return matrix.school_of(heading, schools) in schools and table[c].is_numeric

    kept = {n: [c for c in alike if not only_mentions(c)] for n, alike in places.items()}
    columns = [c for alike in kept.values() for c in alike]
    if not columns or any(headings.position(table.headings[c], words) for c in columns):
        return {n: alike for n, alike in kept.items() if alike}
    # Among questions, one answered only by misspelt schools stays, to have its faults told.
    return {n: kept[n] or places[n] for n in places}


def _holds_no_school(plan: Plan, c: int, schools: Names) -> bool:
    column = plan.table[c]
    return schools.is_declared and bool(column.counts) and not column.share(schools.__contains__)


def _take_merit(plan: Plan, merit: str) -> None:
    """The column that orders the students for all schools, and which end of it is best."""
    table = plan.table
    said = re.fullmatch("(.*?)(?::(low|high))?(?::(dmy|mdy))?", merit, re.DOTALL)
    heading, end, order = (merit, None, None) if plan.headed(merit) or not said else said.groups()
    if len(found := plan.headed(heading)) != 1:
        raise plan.refusal(
            f": merit (--merit) must name one column, and {shown(heading)} names {len(found)}. "
            f"The headings are {some(table.headings, 8)}."
        )
    is_time = table[found[0]].is_time
    low = end == "low" if end else is_time or headings.is_lower_better(heading)
    if low is None:
        raise plan.reading.fatal(
            f"{table.place(None, found[0])}: say which end is best, by setting merit (--merit) "
            f"to {shown(heading + ':low')} or {shown(heading + ':high')}."
        )
    if not end and folded(heading) not in ("rank", "priority", "score"):
        end = "low" if low else "high"
        best = "earliest" if is_time else f"{end}est"
        plan.reading.guess(
            f"{table.place(None, found[0])} was read with the {best} as best.",
            flag("merit", ":".join(filter(None, [heading, end, order]))),
        )
    plan.assign("merit", found, NAMED)
    plan.sign, plan.date_order = 1 if low else -1, order
