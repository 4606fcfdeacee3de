"""Rules for the column that names the students. A time is never a name."""

from __future__ import annotations

import re

from stcgraph.io.tables import headings
from stcgraph.io.tables.plan import choices
from stcgraph.io.tables.plan.plan import HEADED, Clues, Plan

_SAYS_NAME, _DIFFER = "its heading speaks of a name", "its cells tell the rows apart"
_STAMP = re.compile(r"\d.{5,}[ T](?!00:00:00)\d\d?[:.]\d\d")
_FIGURE = re.compile(r"\d|@")
_CODE = re.compile(r"#?\d+")
_WORDS = re.compile(r"[^\W\d_]+(?:[ .,'’-]{1,2}[^\W\d_]+){0,4}\.?")


def name_students(plan: Plan, clues: Clues) -> None:
    """Set the plan's key, in a table with a row for each student."""
    if not (
        plan.key >= 0
        or by_headings(plan, clues)
        or _by_first_column(plan, clues)
        or _by_cells(plan, clues)
    ):
        _by_row_numbers(plan, clues)


def by_headings(plan: Plan, clues: Clues) -> bool:
    table = plan.table
    found = plan.candidates("student", headings.OWN_NAME)
    if not plan.named("student"):
        parts = _name_parts(plan)
        if parts and set(found) <= set(parts) and not _goes_by(plan, clues, found or parts[:1]):
            plan.assign("student", parts, "their headings; joined in this order")
            plan.name_rows_by(parts)
            return True
        # An anonymous form keeps its columns for the name and the address, with nothing in them.
        if found and _is_form(plan) and table.rows and set(table[found[0]].counts) <= {"anonymous"}:
            plan.assign("ignore", [*plan.roles["ignore"], found[0]], "it tells no rows apart")
            return by_headings(plan, clues)
    if plan.take("student", headings.OWN_NAME) is None:
        return False
    plan.name_rows_by(plan.roles["student"])
    return True


def _is_form(plan: Plan) -> bool:
    """Whether a column says when each row was sent. A date of birth has no time of day."""
    columns = (
        plan.table[c] for c in (*plan.free(), *plan.roles["ignore"], *plan.roles.get("merit", ()))
    )
    return any(column.is_time and column.share(_STAMP.search) > 0.5 for column in columns)


def _name_parts(plan: Plan) -> list[int]:
    """A given name's column and a family name's, of which one may be headed just "Name"."""
    own = {c: plan.table.headings[c] for c in plan.free()}
    whose = "(your |student s? ?|pupil s? ?|child s? ?)?"

    def headed(pattern: str) -> list[int]:
        return [c for c in own if headings.matches(f"{whose}({pattern})", own[c])][:1]

    given, family = headed(headings.GIVEN_NAME), headed(headings.FAMILY_NAME)
    parts = sorted({*given, *family, *(headed("name|naam") if not (given and family) else ())})
    if len(parts) != 2 or any(headings.plain(own[c]) == "first" for c in parts if not family):
        return []
    pairs = list(plan.table.across(parts))
    is_whole = 2 * sum(a in b.split() or b in a.split() for a, b in pairs) > len(pairs)
    if is_whole or any(plan.table[c].share(_FIGURE.search) > 0.5 for c in parts):
        return []  # "Name" is then the whole name, or a code
    return sorted([*parts, *headed("middle name")])


def _goes_by(plan: Plan, clues: Clues, columns: list[int]) -> bool:
    """Whether the priorities call the students by this column, which then has to be the key."""
    column = plan.table[columns[0]]
    if "priorities" not in clues.grids:
        return False
    cells = {cell for row in clues.grids["priorities"].rows for cell in row}
    return not cells.isdisjoint(column.counts)


def _by_first_column(plan: Plan, clues: Clues) -> bool:
    table, free = plan.table, plan.free()
    if not free or not _could_name(plan, clues, c := free[0], is_first=True):
        return False
    heading, better = (
        table.headings[c],
        _likeliest(plan, clues, free) if table[c].has_repeats else None,
    )
    if better and better[0] != c and better[1] == _SAYS_NAME:
        return False
    if len(free) > 1 and _is_rest_of_name(plan, clues, c, free[1]):
        plan.guess("student", free[:2], "both hold names, which were joined")
    elif table.is_bare or not heading:
        # pandas writes row numbers under no heading, and the names may then come next.
        after = [k for k in free[1:2] if not table[k].is_numeric]
        if table[c].is_numeric and not table.is_bare and _likeliest(plan, clues, after):
            return False
        plan.assign("student", [c], "it comes first")
    elif headings.corner_role(heading):
        plan.assign("student", [c], HEADED)
    elif table[c].tells_rows_apart or not table.rows:
        are_numbered = all(own.isdecimal() for own in table.headings[c + 1 :])
        plan.guess("student", [c], "it comes first", plan.if_bare().strip() * are_numbered)
    else:
        return False
    plan.name_rows_by(plan.roles["student"])
    return True


def _is_rest_of_name(plan: Plan, clues: Clues, first: int, second: int) -> bool:
    table = plan.table
    if not all(table[c].share(_is_name) > 0.8 for c in (first, second)):
        return False
    if not (
        table[first].tells_rows_apart
        and table[second].tells_rows_apart
        and _could_name(plan, clues, second)
    ):
        return False
    if table.is_bare:
        later = [c for c in plan.free() if c > second]
        lists = choices.overlapping(table, [second, *later])
        is_apart = clues.schools.is_declared or (len(lists) > 1 and second not in lists)
        return is_apart and not _goes_by(plan, clues, [first])
    return table[first].has_repeats and len(set(table.across([first, second]))) == len(table.rows)


def _is_name(cell: str) -> bool:
    return len(cell) < 60 and not cell[0].islower() and _WORDS.fullmatch(cell) is not None


def _could_name(plan: Plan, clues: Clues, c: int, *, is_first: bool = False) -> bool:
    table, schools = plan.table, clues.schools
    heading, column = table.headings[c], table[c]
    if column.is_time or (column.is_unfilled and not is_first):
        return False
    is_choice = headings.position(heading, "|".join(headings.CHOICE_WORDS), within=not is_first)
    is_data = heading in schools or heading.isdecimal() or headings.is_known(heading)
    is_own = headings.corner_role(heading) or headings.matches("|".join(headings.OWN_NAME), heading)
    if (is_data or is_choice is not None) and not is_own:
        return False
    if not is_first:
        return not choices.may_be_choices(plan, schools, c)
    # Students and schools may both be numbered or lettered, so the first column needs more proof.
    lists = column.has_repeats or _are_permutations(plan) or choices.heads_a_series(plan, c)
    return not (lists and choices.may_be_choices(plan, schools, c))


def _are_permutations(plan: Plan) -> bool:
    rows = list(plan.table.across(plan.free()))
    is_square = plan.table.is_bare and len(rows) > 1 and len(set(rows[0])) == len(rows[0])
    return is_square and all(set(row) == set(rows[0]) for row in rows)


def _likeliest(plan: Plan, clues: Clues, among: list[int]) -> tuple[int, str] | None:
    """The column that best names the rows, and the evidence."""
    table = plan.table
    able = [c for c in among if table[c].tells_rows_apart and _could_name(plan, clues, c)]
    able = [c for c in able if table.is_bare or table.headings[c] or not table[c].is_numeric]
    texts = [c for c in able if not (table[c].is_numeric or table[c].is_email)]
    rules = {
        _SAYS_NAME: [c for c in texts if headings.mentions(headings.A_NAME, table.headings[c])],
        "its cells look like names": [c for c in texts if table[c].share(_is_name) > 0.5],
        "it holds e-mail addresses": [c for c in able if table[c].is_email],
        _DIFFER: [
            c
            for c in able
            if all(table[c].cells)
            and table[c].share(lambda cell: len(cell.split()) < 5) > 0.9
            and (c in texts or (table[c].share(_CODE.fullmatch) == 1 and not table[c].has_repeats))
        ],
    }
    return next(((found[0], evidence) for evidence, found in rules.items() if found), None)


def _by_cells(plan: Plan, clues: Clues) -> bool:
    if (found := _likeliest(plan, clues, plan.free())) is None:
        return False
    c, evidence = found
    if plan.table.is_bare and c + 1 in plan.free() and _is_rest_of_name(plan, clues, c, c + 1):
        plan.guess("student", [c, c + 1], "both hold names, which were joined")
    else:
        plan.guess("student", [c], evidence)
    plan.name_rows_by(plan.roles["student"])
    return True


def _by_row_numbers(plan: Plan, clues: Clues) -> None:
    """Where no column could be a name, the rows' own numbers serve."""
    table = plan.table
    spare = [c for c in plan.free() if _could_name(plan, clues, c) and not table[c].is_numeric]
    is_overlong = any(table.headings) and not table.headings[-1] and table.rows
    if (spare or is_overlong or table.kind != "students") and not table.is_frame:
        repeats = f" The values in {table.column_label(spare[0])} repeat." if spare else ""
        raise plan.missing("student", advice=repeats)
    if table.is_frame:
        table.rows += [("",) * len(table.headings)] * len(table.grid.blank_labels)
        table.labels += table.grid.blank_labels
        table.keep(range(len(table.rows)))
        names, how = list(map(str, table.labels)), "its index was taken as the names of the rows"
    else:
        names = [str(number) for number in range(1, len(table.rows) + 1)]
        how = "no column names the students, so they were numbered from 1 in the order of the rows"
    plan.key = table.add_column("", names)
    plan.reading.notice(f"{table.where}: {how}.")


def look_behind_counter(plan: Plan, clues: Clues) -> None:
    """A form numbers its responses, so a student who answers twice gets two numbers."""
    table, key = plan.table, plan.key
    is_form = _is_form(plan)
    emails = [c for c in plan.free() if table[c].is_email][:1]
    is_own = headings.mentions(headings.ROLES["student"][1], table.headings[key])
    if is_own or not table[key].is_counter:
        plan.person = emails if is_form else []
        return
    likeliest = _likeliest(plan, clues, plan.free())
    names = _name_parts(plan) or ([likeliest[0]] if likeliest and likeliest[1] != _DIFFER else [])
    plan.person, plan.person_is_sure = emails or names, is_form or bool(plan.options.repeats)
    if not is_form:
        return
    may_change = names and not (plan.named("student") or _goes_by(plan, clues, [key]))
    if may_change and plan.is_guessed and "student" in plan.roles:
        # Where the headings did not explain the table, "ID" has no better claim than the cells.
        plan.withdraw("student")
        plan.guess("student", names, f"{table.column_label(key)} only counts the responses")
        plan.name_rows_by(names)
        plan.person_is_sure = False
        return
    plan.assign("identity", sorted({*emails, *names}), "it shows who answered twice")
    if may_change:
        plan.reading.notice(
            f"{table.where}: the students are called by the numbers of their responses. "
            f"To call them by name: {plan.option('student', names)}."
        )
