"""A market and its lottery as arrays of integers, in space linear in the input."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain, count
from typing import TypeAlias

from stcgraph.model.lottery import Lottery
from stcgraph.model.names import Student
from stcgraph.words import grouped

Ints: TypeAlias = "array[int]"  # or a list in its place, or under Numba a pointer
NewInts: TypeAlias = Callable[[str, Iterable[int]], Ints]  # called as `array` is
NONE = -1
HEAD = 1  # the stored head of a drawn lottery, in applicants of the average school
_BEYOND = 2**31 - 1  # worse than any level


@dataclass(slots=True)
class Tables:
    """What never changes in a run. A student is her index in `numbered`.

    A *choice* is an entry of a student's list. An *order* has the students whom a school lists,
    applicants or not, and a *rank* is an entry of it. Schools with the same priorities share one.

    A student's *grade* at a school is her rank. Those whom its lottery has yet to tell apart
    have one grade: the first rank of their tie, or for the unlisted the end of the order.
    """

    students: int
    schools: int
    orders: int
    drawn: bool  # whether the lottery is multiple and drawn, so that no table holds its numbers
    # Per student
    first_choice: Ints  # her choices run up to the next student's first
    hashed: Ints  # empty unless `drawn`
    # Per choice
    school: Ints
    # Per school
    order: Ints
    unlisted_level: Ints  # or 0 if they are ineligible
    all_constrained: Ints
    first_constrained: Ints  # or else where in `constrained_levels` its own begin
    salt: Ints  # empty unless `drawn`
    head: Ints  # likewise: the order that holds its best numbers
    constrained_levels: Ints  # each school's in order, closed by one that nobody has
    # Per order
    first_rank: Ints  # its ranks run up to the next order's first
    first_member: Ints  # how many schools have the orders before it
    # Per rank
    student_of: Ints
    order_of: Ints
    grade_of: Ints  # empty unless `drawn`
    level_of: Ints


def numbered(lottery: Lottery) -> Sequence[Student]:
    """The students. Under a single lottery the lower index wins a tie, and needs no table."""
    return lottery.by_number if lottery.tie_breaking == "single" else lottery.market.students


def tabulate(lottery: Lottery, ints: NewInts = array) -> Tables:
    parts, names = lottery.market.parts, numbered(lottery)
    students, schools = dict(zip(names, count())), dict(zip(parts.seats, count()))
    lists = list(map(parts.preferences.__getitem__, names))
    drawn = lottery.tie_breaking == "multiple" and lottery.seed is not None
    own_lotteries = lottery.tie_breaking == "multiple" and not drawn
    alike = grouped(
        (s if own_lotteries else (id(seats.levels), seats.unlisted), s)
        for s, seats in parts.seats.items()
    ).values()
    m = Tables(
        students=len(students),
        schools=len(schools),
        orders=len(alike) + len(schools) * drawn,
        drawn=drawn,
        first_choice=ints("i", accumulate(map(len, lists), initial=0)),
        hashed=ints("Q", lottery.base.values() if drawn else ()),
        school=ints("i", map(schools.__getitem__, chain.from_iterable(lists))),
        order=ints("i", [0]) * len(schools),
        unlisted_level=ints("i", ()),
        all_constrained=ints("b", ()),
        first_constrained=ints("i", ()),
        salt=ints("Q", map(lottery.salt, schools) if drawn else ()),
        head=ints("i", ()),
        constrained_levels=ints("i", ()),
        first_rank=ints("i", [0]),
        first_member=ints("i", accumulate(map(len, alike), initial=0)),
        student_of=ints("i", ()),
        order_of=ints("i", ()),
        grade_of=ints("i", ()),
        level_of=ints("i", ()),
    )
    for seats in parts.seats.values():
        m.unlisted_level.append(seats.unlisted_level or 0)
        m.all_constrained.append(seats.constrained is True)
        m.first_constrained.append(len(m.constrained_levels))
        if isinstance(seats.constrained, tuple):
            m.constrained_levels.extend(seats.constrained)
        m.constrained_levels.append(_BEYOND)
    for members in alike:
        seats = parts.seats[members[0]]
        # A school with a lottery of its own has everyone's number anyway.
        ordered = (lottery.order if own_lotteries else lottery.listed)(members[0])
        ranked, levels = list(map(students.__getitem__, ordered)), sorted(seats.levels.values())
        levels += [seats.depth + 1] * (len(ranked) - len(levels))
        order = _add_order(m, ranked, levels, keeps_ties=len(members) > 1)
        for s in members:
            m.order[schools[s]] = order
    if drawn:
        _add_heads(m, lottery)
    return m


def _add_order(m: Tables, ranked: list[int], levels: list[int], *, keeps_ties: bool = False) -> int:
    first_of_level: dict[int, int] = {}
    ranks = range(len(m.student_of), len(m.student_of) + len(ranked))
    m.student_of.extend(array("i", ranked))
    m.order_of.extend(array("i", [len(m.first_rank) - 1]) * len(ranked))
    if m.drawn:
        m.grade_of.extend(map(first_of_level.setdefault, levels, ranks) if keeps_ties else ranks)
    m.level_of.extend(array("i", levels))
    m.first_rank.append(ranks.stop)
    return len(m.first_rank) - 2


def _add_heads(m: Tables, lottery: Lottery) -> None:
    for name, seats in lottery.market.parts.seats.items():
        best = []
        if seats.unlisted_level and len(seats.levels) < m.students:
            best = lottery.best(name, int(HEAD * len(m.school) / m.schools))
        m.first_member.append(m.schools)
        m.head.append(_add_order(m, best, [0] * len(best)))
