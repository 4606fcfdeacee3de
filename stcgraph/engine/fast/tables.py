"""A market and its lottery as arrays of integers, in space linear in the input."""

from __future__ import annotations

from array import array
from collections.abc import MutableSequence
from itertools import accumulate, chain, filterfalse, repeat
from typing import NamedTuple, TypeAlias

from stcgraph.model.lottery import Lottery
from stcgraph.model.names import School, Student

Ints: TypeAlias = MutableSequence[int]  # an `array`, or NumPy's view of one
NONE = -1


class Tables(NamedTuple):
    """What never changes in a run. Students and schools are numbered in the market's order.

    A *choice* is an entry of a student's list, and a *place* an entry of a school's order. A
    school has places only for the students it lists and for its eligible applicants. After the
    last school comes one more order, of all students by a single lottery.
    """

    # Per student
    first_choice: Ints  # her choices run up to the next student's first
    number: Ints  # her position in a single lottery, or her hash in a drawn multiple one
    # Per choice
    student: Ints
    school: Ints
    # Per school
    first_place: Ints  # its places run up to the next school's first
    first_unlisted: Ints  # from here on, students without a place may come in between
    salt: Ints  # empty unless the lottery is multiple and drawn
    # Per place
    student_at: Ints
    school_at: Ints
    choice_at: Ints  # NONE if she did not apply
    level_at: Ints
    constrained_at: Ints


def tabulate(lottery: Lottery) -> Tables:
    market = lottery.market
    students = {i: k for k, i in enumerate(market.students)}
    schools = {s: k for k, s in enumerate(market.schools)}
    lists = market.preferences.values()
    lengths = list(map(len, lists))
    drawn = lottery.tie_breaking == "multiple" and lottery.seed is not None
    m = Tables(
        first_choice=array("i", accumulate(lengths, initial=0)),
        number=array("Q", lottery.base.values() if drawn else [0] * len(students)),
        student=array("i", chain.from_iterable(map(repeat, students.values(), lengths))),
        school=array("i", map(schools.__getitem__, chain.from_iterable(lists))),
        first_place=array("i", [0]),
        first_unlisted=array("i"),
        salt=array("Q", map(lottery.salt, schools) if drawn else ()),
        student_at=array("i"),
        school_at=array("i"),
        choice_at=array("i"),
        level_at=array("i"),
        constrained_at=array("b"),
    )
    for s, choices in zip(schools, _choices_by_school(m, len(schools)), strict=True):
        applicants = {market.students[m.student[c]]: c for c in choices}
        _add_school(m, lottery, s, applicants, students)
    if lottery.tie_breaking == "single":
        for position, i in enumerate(map(students.__getitem__, lottery.by_number)):
            m.number[i] = position
            m.student_at.append(i)
            m.school_at.append(len(schools))
    return m


def _choices_by_school(m: Tables, schools: int) -> list[Ints]:
    choices: list[Ints] = [array("i") for _ in range(schools)]
    for c, s in enumerate(m.school):
        choices[s].append(c)
    return choices


def _add_school(
    m: Tables,
    lottery: Lottery,
    s: School,
    applicants: dict[Student, int],
    students: dict[Student, int],
) -> None:
    seats = lottery.market._seats[s]
    # A market's own multiple lottery already has a number for every place.
    whole = lottery.tie_breaking == "multiple" and lottery.seed is None
    order = list(lottery.order(s) if whole else lottery.listed(s))
    m.first_unlisted.append(len(m.student_at) + len(order))
    if seats.unlisted_level and not whole:
        order += sorted(filterfalse(seats.levels.__contains__, applicants), key=lottery.numbers(s))
    levels = [*seats.levels.values()] + [seats.depth + 1] * (len(order) - len(seats.levels))
    levels.sort()
    m.student_at.extend(map(students.__getitem__, order))
    m.school_at.extend(array("i", [len(m.first_place) - 1]) * len(order))
    m.choice_at.extend(map(applicants.get, order, repeat(NONE)))
    m.level_at.extend(levels)
    m.constrained_at.extend(map(seats.is_constrained, levels))
    m.first_place.append(len(m.student_at))
