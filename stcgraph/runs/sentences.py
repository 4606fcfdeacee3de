"""Sentences that every mechanism needs: choices, moves, ties and the final matching."""

from __future__ import annotations

from collections.abc import Iterable

from stcgraph.model.lottery import Lottery
from stcgraph.model.names import School, Student
from stcgraph.runs.round import BaseRound
from stcgraph.words import agree, count, each, joined, ordinal, pronouns, school, student, students

_PAIRS_TOLD = 8


def level(lottery: Lottery, s: School, i: Student) -> int:
    """The level of an eligible student."""
    seats = lottery.market.parts.seats[s]
    return seats.levels.get(i, seats.depth + 1)


def choice(round: BaseRound, i: Student, s: School) -> str:
    """Such as "her second choice". The seat groups of one school are a single choice."""
    parts = round.market.parts
    if s not in parts.preferences[i]:
        return f"which {pronouns(i).they} did not list"
    ranked = list(dict.fromkeys(map(parts.owner, parts.preferences[i])))
    return f"{pronouns(i).their} {ordinal(ranked.index(parts.owner(s)) + 1)} choice"


def lottery_note(lottery: Lottery, s: School, first: Student, others: Iterable[Student]) -> str:
    """A sentence to append if only the lottery put `first` ahead of some of the others."""
    seats, own = lottery.market.parts.seats[s], level(lottery, s, first)
    tied = [i for i in others if seats.level(i) == own and i != first]
    if not tied:
        return ""
    return f" The lottery puts {student(first)} ahead of {students(tied, 3)}, of equal priority."


def result(round: BaseRound) -> list[str]:
    """Who is where after the round."""
    matching = round.after
    filled = {s: enrolled for s, enrolled in matching.by_school.items() if enrolled}
    told = each(
        filled, lambda s: f"{school(s)} enrols {students(filled[s])}.", "schools", _PAIRS_TOLD
    )
    return [*told, *_unassigned(round)] or ["The market has no students."]


def short_result(round: BaseRound) -> list[str]:
    """The same in at most two sentences."""
    matching = round.after
    assigned = len(matching) - len(matching.unassigned)
    if not assigned:
        return result(round)
    if assigned > _PAIRS_TOLD // 2:
        total = count(len(matching), "student")
        told = f"{assigned:,} of {total}" if matching.unassigned else f"All {total}"
        return [f"{told} are assigned.", *_unassigned(round)]
    pairs = [f"{student(i)} is at {school(s)}" for i, s in matching.items() if s is not None]
    return [f"{joined(pairs)}.", *_unassigned(round)]


def _unassigned(round: BaseRound) -> list[str]:
    left = round.after.unassigned
    return [f"{students(left, 3)} {agree(left, 'is', 'are')} unassigned."] if left else []
