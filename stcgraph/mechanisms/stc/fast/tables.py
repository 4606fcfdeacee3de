"""A market and its lottery as arrays of integers, in space linear in the input."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, MutableSequence
from itertools import accumulate, chain, filterfalse, repeat
from typing import NamedTuple, TypeAlias

from stcgraph.model.lottery import Lottery, by_level_and_number
from stcgraph.model.names import School, Student

Ints: TypeAlias = MutableSequence[int]  # an `array`, or NumPy's view of one
NONE = -1


class Tables(NamedTuple):
    """What never changes in a run. Students and schools are numbered in the market's order.

    A *choice* is an entry of a student's list, and a *place* an entry of a school's order. A
    school has places only for the students it lists and for its eligible applicants.
    """

    # Per student
    first_choice: Ints  # her choices run up to the next student's first
    position: Ints  # her place in a single lottery, or else 0
    by_number: Ints  # the inverse of `position`, empty unless the lottery is single
    hashed: Ints  # empty unless the lottery is multiple and drawn
    # Per choice
    student: Ints
    school: Ints
    # Per school
    first_place: Ints  # its places run up to the next school's first
    first_unlisted: Ints  # from here on, students without a place may come in between
    salt: Ints  # empty when `hashed` is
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
        position=array("i", [0]) * len(students),
        hashed=array("Q", lottery.base.values() if drawn else ()),
        by_number=array("i"),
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
    if lottery.tie_breaking == "single":
        m.by_number.extend(map(students.__getitem__, lottery.by_number))
        for position, i in enumerate(m.by_number):
            m.position[i] = position
    for s, applicants in zip(schools, _applicants(m, len(schools)), strict=True):
        _add_school(m, lottery, s, applicants, students)
    return m


def _applicants(m: Tables, schools: int) -> Iterator[dict[int, int]]:
    """For each school, its applicants with their choices of it."""
    made = [array("i") for _ in range(schools)]
    for c, s in enumerate(m.school):
        made[s].append(c)
    for choices in made:
        yield dict(zip(map(m.student.__getitem__, choices), choices, strict=True))


def _add_school(
    m: Tables, lottery: Lottery, s: School, applicants: dict[int, int], students: dict[Student, int]
) -> None:
    seats, number = lottery.market.parts.seats[s], _numbers(m, lottery, s)
    listed = dict(zip(map(students.__getitem__, seats.levels), seats.levels.values(), strict=True))
    order = by_level_and_number(listed, number)
    # A market's own multiple lottery has a number for everyone, so everyone can have a place.
    everyone = lottery.tie_breaking == "multiple" and lottery.seed is None
    if seats.unlisted_level:
        others = students.values() if everyone else applicants
        order += sorted(filterfalse(listed.__contains__, others), key=number)
    levels = sorted(listed.values()) + [seats.depth + 1] * (len(order) - len(listed))
    m.first_unlisted.append(len(m.student_at) + len(order if everyone else listed))
    m.student_at.extend(order)
    m.school_at.extend(array("i", [len(m.first_place) - 1]) * len(order))
    m.choice_at.extend(map(applicants.get, order, repeat(NONE)))
    m.level_at.extend(levels)
    if isinstance(seats.constrained, bool):
        m.constrained_at.extend(array("b", [seats.constrained]) * len(order))
    else:
        m.constrained_at.extend(map(seats.is_constrained, levels))
    m.first_place.append(len(m.student_at))


def _numbers(m: Tables, lottery: Lottery, s: School) -> Callable[[int], float]:
    """`lottery.numbers(s)`, or numbers in the same order, for students known by their index."""
    if lottery.tie_breaking == "single":
        return m.position.__getitem__
    number, names = lottery.numbers(s), lottery.market.students
    return lambda i: number(names[i])
