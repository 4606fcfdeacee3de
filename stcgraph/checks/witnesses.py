"""The evidence that a matching lacks a property."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from stcgraph.model.cycle import Cycle
from stcgraph.model.names import Pair, School, Student, told_apart
from stcgraph.words import pronouns, students


def _names(school: School, *students: Student) -> list[str]:
    return told_apart(("school", school), *(("student", i) for i in students))


@dataclass(frozen=True, slots=True)
class Unacceptable:
    """A student holds a seat that she did not list, or for which she is ineligible."""

    student: Student
    school: School
    listed: bool

    def __str__(self) -> str:
        reason = "is not eligible for it" if self.listed else "did not list it"
        s, i = _names(self.school, self.student)
        return f"{i} is assigned to {s} but {reason}."


@dataclass(frozen=True, slots=True)
class Violation:
    """A student prefers a school that enrols somebody of a worse level.

    `holder` is the school's student of the worst level, the first by name if there are several.
    """

    student: Student
    school: School
    level: int
    constrained: bool
    holder: Student
    holder_level: int | None  # None if the holder is ineligible

    def __str__(self) -> str:
        kind = "constrained" if self.constrained else "unconstrained"
        held = "ineligible" if self.holder_level is None else f"level {self.holder_level}"
        s, i, holder = _names(self.school, self.student, self.holder)
        return (
            f"{i} prefers {s} and has priority there (level {self.level}, "
            f"{kind}) over {holder} ({held}), who holds a seat."
        )


@dataclass(frozen=True, slots=True)
class WastedSeat:
    """A school has an empty seat that an eligible student prefers to her assignment."""

    student: Student
    school: School

    def __str__(self) -> str:
        s, i = _names(self.school, self.student)
        return f"{s} has an empty seat that {i} prefers and is eligible for."


@dataclass(frozen=True, slots=True)
class Improvement:
    """A cycle that moves each of its students to a school she prefers, and harms nobody."""

    cycle: Cycle

    def __str__(self) -> str:
        moves = self.cycle.moves
        gain = "each of them" if len(moves) > 1 else pronouns(moves[0][0]).them
        return f"The cycle {self.cycle} moves {_moves(moves)}, which helps {gain} and harms nobody."


# Verdicts hold by seat group, as if a student preferred a school's earlier group to its later
# one. Where that is all that she stands to gain, the evidence must not claim more.


@dataclass(frozen=True, slots=True)
class GroupViolation(Violation):
    def __str__(self) -> str:
        s, i, holder = _names(self.school, self.student, self.holder)
        return (
            f"{i} has priority over {holder} in {s}, which is tried first, but sits in a later "
            "seat group of the same school."
        )


@dataclass(frozen=True, slots=True)
class GroupWastedSeat(WastedSeat):
    def __str__(self) -> str:
        s, i = _names(self.school, self.student)
        return f"{s} has an empty seat, while {i} sits in a later seat group of the same school."


@dataclass(frozen=True, slots=True)
class GroupImprovement(Improvement):
    def __str__(self) -> str:
        return (
            f"The cycle {self.cycle} moves {_moves(self.cycle.moves)}: each to a better school or "
            "to an earlier seat group of the same one."
        )


@dataclass(frozen=True, slots=True)
class Reseating:
    """Moves that take `gainers` to better schools. The others change only their seat group."""

    moves: tuple[Pair, ...]
    gainers: tuple[Student, ...]

    def __str__(self) -> str:
        return f"Moving {_moves(self.moves)} helps {students(self.gainers)} and harms nobody."


def _moves(moves: tuple[Pair, ...]) -> str:
    return ", ".join(" to ".join(told_apart(("student", i), ("school", s))) for i, s in moves)


Witness: TypeAlias = Unacceptable | Violation | WastedSeat | Improvement
