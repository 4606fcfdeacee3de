"""The plan of the priorities' table, and of a matching, which has the same three shapes."""

from __future__ import annotations

from stcgraph.io.tables import headings
from stcgraph.io.tables.names import Names
from stcgraph.io.tables.plan import choices, identity, long, matrix
from stcgraph.io.tables.plan.plan import NAMED, Clues, Plan
from stcgraph.model.errors import some


def is_long(plan: Plan) -> bool:
    return bool(plan.candidates("school") and plan.candidates("student", headings.OWN_NAME))


def plan_priorities(plan: Plan, clues: Clues, listed: Names) -> None:
    """`listed` are the declared schools or, if there are none, those that the students list."""
    is_named = bool(_named_lists(plan))
    if is_long(plan) and not (is_named or _is_packed(plan, clues.students)):
        plan.take("school")
        _long(plan, clues)
    elif plan.take("school") is not None or _schools_by_cells(plan, clues, listed):
        if not is_named and _is_long_by_cells(plan, clues.students):
            _long(plan, clues)
        else:
            _lists(plan, clues.students)
    else:
        _matrix(plan, clues)


def _is_packed(plan: Plan, students: Names) -> bool:
    return bool(choices.packing(plan, plan.candidates("student", headings.OWN_NAME)[0], students))


def _schools_by_cells(plan: Plan, clues: Clues, listed: Names) -> bool:
    """A column of schools, in a table whose headings are not schools."""
    table, options = plan.table, plan.options
    found = long.holding(plan, listed)
    across = matrix.headed_by_schools(plan, listed)
    if not found or (across and table.is_numeric(across)):
        return False
    if table[found[0]].is_numeric:  # numbered schools, or the cells of a matrix
        is_named = plan.named("student") or _named_lists(plan)
        if found[0] != plan.free()[0] or (options.priority_cells and not is_named):
            return False
        if options.cells and set(table[found[0]].cells) == set(clues.students.known):
            return False
    if table.is_bare and found[0] == 0:
        plan.assign("school", found[:1], "it holds schools' names")
    else:
        plan.guess("school", found[:1], "it holds schools' names")
    return True


def _is_long_by_cells(plan: Plan, students: Names) -> bool:
    """The schools repeat, and one column holds students."""
    school = plan.roles["school"]
    if plan.candidates("student", headings.OWN_NAME):
        return not _is_packed(plan, students)
    if not plan.table[school[0]].has_repeats or choices.numbered(plan, headings.STUDENT_WORDS):
        return False
    ranks = [*plan.candidates("priority", headings.SCHOOL_RANK), *plan.candidates("score")]
    holding = [c for c in long.holding(plan, students) if c not in ranks]
    if found := long.find(plan, school, holding, ranks):
        plan.guess("student", [found[1]], "it holds students' names")
        if found[2] is not None and not ranks:
            plan.guess("priority", [found[2]], "it counts each school's rows")
    return found is not None


def _long(plan: Plan, clues: Clues) -> None:
    plan.shape = "long"
    if "student" in plan.roles:
        plan.name_rows_by(plan.roles["student"])
    else:
        identity.by_headings(plan, clues)
    plan.take("seat group")
    plan.take("lottery")
    if "priority" in plan.roles:
        return
    low, high = plan.candidates("priority", headings.SCHOOL_RANK), plan.candidates("score")
    if low and high and bool(plan.named("priority")) == bool(plan.named("score")):
        raise plan.refusal(
            " has both a priority and a score. Choose with columns "
            f"({plan.option('priority', low[:1])} or {plan.option('score', high[:1])})."
        )
    if plan.named("score") or (high and not low):
        plan.take("score")
        plan.sign = -1
    elif plan.take("priority", headings.SCHOOL_RANK) is None:
        raise plan.missing("priority", advice=" If higher is better in it, call it 'score'.")


def _named_lists(plan: Plan) -> list[int]:
    """Plain "choices" means the students' table, so only "priorities.choices" counts here."""
    kind = plan.table.kind
    is_own = kind == "matching" or (kind, "choices") in plan.options.named
    return plan.named("choices") if is_own else []


def _lists(plan: Plan, students: Names) -> None:
    """A row for each school, with a list of students in it."""
    table = plan.table
    plan.name_rows_by(plan.roles["school"])
    if named := _named_lists(plan):
        plan.assign("choices", named, NAMED)
    else:
        places = choices.numbered(plan, headings.STUDENT_WORDS) or choices.bare_numbers(plan)
        across = [c for alike in places.values() for c in alike] or plan.free()
        if (
            across
            and all(table.headings[c] in students for c in across)
            and table.is_numeric(across)
        ):
            advice = f" If its rows are lists: {plan.option('choices', across)}."
            raise matrix.wrong_way_round(plan, advice)
        if places:
            choices.in_sequence(plan, places, students)
        elif not (choices.by_cells(plan, students) or choices.in_one_cell(plan, students)):
            if advice := students.advice(table, plan.free()):
                raise plan.refusal(f" has none of the students' names.{advice}")
            has_level = table.kind == "matching" or any(table[c].is_numeric for c in plan.free())
            raise plan.missing("student", *["priority"] * (not has_level))
    choices.finish(plan, students)


def _matrix(plan: Plan, clues: Clues) -> None:
    table = plan.table
    if table.is_bare and not long.holding(plan, clues.students):
        raise plan.missing("school", "student")
    identity.name_students(plan, clues)
    if not table.is_numeric(plan.free()) and not any(h in clues.schools for h in table.headings):
        raise plan.missing("school")
    matrix.take_columns(plan, clues.schools, clues.students)
    plan.cells = plan.options.priority_cells or plan.options.cells or ""
    if not plan.cells:
        keyword = "cells or priority_cells (--cells, --priority-cells)"
        raise matrix.cells_unsaid(plan, keyword, "A long table needs a 'school' column.")
    plan.sign = 1 if plan.cells == "ranks" else -1


def plan_matching(plan: Plan, clues: Clues) -> None:
    table, schools, students = plan.table, clues.schools, clues.students
    if table.is_bare and len(plan.free()) == 2 and students.fill(table, plan.free()[0]):
        for role, c in zip(("student", "school"), plan.free(), strict=True):
            plan.assign(role, [c], "its position")
        plan.shape, plan.key = "long", plan.roles["student"][0]
    elif plan.candidates("school", headings.PLACEMENT) and identity.by_headings(plan, clues):
        _by_student(plan)
    elif plan.take("school") is not None:
        _lists(plan, students)
    else:
        identity.name_students(plan, clues)
        own = [table.headings[c] for c in plan.free()]
        if not any(heading in schools or heading in students for heading in own):
            raise plan.missing("school")
        matrix.take_columns(plan, schools, students)


def _by_student(plan: Plan) -> None:
    own = plan.table.headings
    plan.shape = "long"
    plan.take("school", headings.PLACEMENT)
    plan.take("seat group")
    plan.assign("rank", plan.candidates("rank"), "we write it, and it follows from the school")
    school = plan.roles["school"][0]
    if plan.named("school") or headings.matches(headings.ROLES["school"][0], own[school]):
        return
    # Beside "Assigned", a column headed "School" may be her present one, or one she applied to.
    for c in plan.free():
        if headings.matches(headings.PLACEMENT[0], own[c]):
            raise plan.refusal(
                f": {some([own[school], own[c]])} could each say where a student is placed. "
                f"Choose with columns, as in {plan.option('school', [c])}."
            )
