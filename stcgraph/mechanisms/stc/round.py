"""A round of Stable Transfer Cycles, and what its picture shows."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from functools import cached_property

from stcgraph.mechanisms.shared.trading import Cycles, CycleView
from stcgraph.mechanisms.stc import steps
from stcgraph.model.names import Name, NameSet, ReadOnlyDict, School, Student
from stcgraph.runs.round import BaseRound, Graph


class Round(BaseRound):
    """A round of Stable Transfer Cycles, with the result of each of its steps.

    >>> import stcgraph as sg
    >>> third = sg.stc(sg.example("example-8")).rounds[2]
    >>> third.waitlists
    {'s1': {'i3', 'i2'}, 's2': {'i1'}, 's3': {'i3'}}
    >>> print(third.cycles[0])
    s1 → i1 → s2 → i2 → s1
    """

    no_moves = Cycles()

    @cached_property
    def wants(self) -> steps.Wishes:
        return steps.wishes(self.market, self.mu)

    @cached_property
    def available(self) -> steps.Sets:
        return steps.finalize(self.market, self.mu, self.wants)

    @cached_property
    def waiting(self) -> steps.Waitlists:
        return steps.waitlists(self.market, self.wants, self.available.schools)

    @cached_property
    def trading(self) -> steps.Sets:
        return steps.transfer_sets(self.market, self.mu, self.available, self.waiting)

    def build_graph(self) -> Graph:
        return steps.pointers(self.lottery, self.mu, self.wants, self.waiting, self.trading)

    @cached_property
    def available_students(self) -> NameSet:
        return _among(self.market.students, self.available.students)

    @cached_property
    def available_schools(self) -> NameSet:
        return _among(self.market.schools, self.available.schools)

    @cached_property
    def waitlists(self) -> Mapping[School, NameSet]:
        """For each available school, its waitlist in its own order."""
        return ReadOnlyDict(
            (s, NameSet(sorted(students, key=self.lottery.key(s))))
            for s, students in self.waiting.items()
        )

    @cached_property
    def transfer_students(self) -> NameSet:
        return _among(self.market.students, self.trading.students)

    @cached_property
    def transfer_schools(self) -> NameSet:
        return _among(self.market.schools, self.trading.schools)


def _among(everyone: Iterable[Name], chosen: Set[Name]) -> NameSet:
    return NameSet(filter(chosen.__contains__, everyone))


class TransferView(CycleView[Round]):
    question, keeps_constraints = 5, True

    def student_status(self, i: Student) -> str:
        return self._status(i, self.round.available.students, self.round.trading.students)

    def school_status(self, s: School) -> str:
        return self._status(s, self.round.available.schools, self.round.trading.schools)

    def _status(self, name: Name, available: Set[Name], trading: Set[Name]) -> str:
        if name not in available:
            return "final"
        return "dropped" if self.reached(3) and name not in trading else "active"

    def standing(self, i: Student, s: School) -> str:
        if self._shows_waitlists and i in self.round.waiting.get(s, ()):
            return "stalled" if self.status(("school", s)) == "dropped" else "waitlisted"
        return super().standing(i, s)

    @property
    def _shows_waitlists(self) -> bool:
        return self.reached(2) and not self.has_moved and not self.is_result

    def remark(self, s: School) -> str:
        if self._shows_waitlists and s in self.round.waiting:
            return f"{len(self.round.waiting[s]):,} waitlisted"
        return ""
