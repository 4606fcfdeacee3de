"""A round of Stable Transfer Cycles, and what its picture shows."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from functools import cached_property
from typing import TypeVar

from stcgraph.mechanisms.shared.trading import Cycles, CycleView
from stcgraph.mechanisms.stc import steps
from stcgraph.model.names import Name, NameSet, ReadOnlyDict, School, Student
from stcgraph.runs.round import BaseRound, Graph
from stcgraph.runs.sentences import level
from stcgraph.words import grouped

R = TypeVar("R", bound="WaitlistRound", covariant=True)


class WaitlistRound(BaseRound):
    """A round that begins with the waitlists of sections 5 and 8."""

    no_moves = Cycles()

    @cached_property
    def wants(self) -> steps.Wishes:
        return steps.wishes(self.market, self.mu)

    @cached_property
    def waiting(self) -> steps.Waitlists:
        return steps.waitlists(self.market, self.wants, set(self.market.schools))

    @cached_property
    def wanted_by(self) -> Mapping[School, list[Student]]:
        found = grouped((s, i) for i, better in self.wants.items() for s in better)
        return {s: found.get(s, []) for s in self.market.schools}

    @cached_property
    def wanting(self) -> Mapping[School, NameSet]:
        """The paper's P(s; μ): for every school, the eligible who prefer it, in its order.

        >>> import stcgraph as sg
        >>> sg.stc(sg.example("example-8")).rounds[2].wanting
        {'s1': {'i3', 'i2'}, 's2': {'i1', 'i3'}, 's3': {'i3'}}
        """
        return self._in_their_orders(self.wanted_by)

    @cached_property
    def waitlist_levels(self) -> Mapping[School, int | None]:
        """The paper's k(s, μ): for every school, the best constrained level in `wanting`.

        Its waitlist goes down to that level. None means that there is none, so that all who want
        the school are waitlisted.

        >>> import stcgraph as sg
        >>> sg.stc(sg.example("example-8")).rounds[2].waitlist_levels
        {'s1': None, 's2': 2, 's3': 3}
        """

        def k(s: School) -> int | None:
            levels = (level(self.lottery, s, i) for i in self.wanted_by[s])
            return min(filter(self.market.parts.seats[s].is_constrained, levels), default=None)

        return ReadOnlyDict((s, k(s)) for s in self.market.schools)

    @cached_property
    def waitlists(self) -> Mapping[School, NameSet]:
        """The paper's W(s; μ): for each available school, its waitlist in its own order."""
        return self._in_their_orders(self.waiting)

    def _in_their_orders(
        self, students: Mapping[School, Iterable[Student]]
    ) -> Mapping[School, NameSet]:
        key = self.lottery.key
        return ReadOnlyDict((s, NameSet(sorted(own, key=key(s)))) for s, own in students.items())


class Round(WaitlistRound):
    """A round of Stable Transfer Cycles, with the result of each of its steps.

    In `graph`, an edge is of the kind "wants", "enrols" or "empty seat", and a school's successors
    are in its order.

    Attributes
    ----------
    available_students, available_schools, transfer_students, transfer_schools
        The sets of steps 1 and 3, which iterate in name order.

    >>> import stcgraph as sg
    >>> third = sg.stc(sg.example("example-8")).rounds[2]
    >>> third.waitlists
    {'s1': {'i3', 'i2'}, 's2': {'i1'}, 's3': {'i3'}}
    >>> print(third.cycles[0])
    s1 → i1 → s2 → i2 → s1
    """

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
    def transfer_students(self) -> NameSet:
        return _among(self.market.students, self.trading.students)

    @cached_property
    def transfer_schools(self) -> NameSet:
        return _among(self.market.schools, self.trading.schools)


def _among(everyone: Iterable[Name], chosen: Set[Name]) -> NameSet:
    return NameSet(filter(chosen.__contains__, everyone))


class WaitlistView(CycleView[R]):
    keeps_constraints = True
    waitlist_step = 1

    def standing(self, i: Student, s: School) -> str:
        if self._shows_waitlists and i in self.round.waiting.get(s, ()):
            return "stalled" if self.status(("school", s)) == "dropped" else "waitlisted"
        return super().standing(i, s)

    @cached_property
    def _shows_waitlists(self) -> bool:
        return self.reached(self.waitlist_step) and not self.has_moved and not self.is_result

    def remark(self, s: School) -> str:
        if self._shows_waitlists and s in self.round.waiting:
            return f"{len(self.round.waiting[s]):,} waitlisted"
        return ""


class TransferView(WaitlistView[Round]):
    question, waitlist_step = 5, 2

    def student_status(self, i: Student) -> str:
        return self._status(i, self.round.available.students, self.round.trading.students)

    def school_status(self, s: School) -> str:
        return self._status(s, self.round.available.schools, self.round.trading.schools)

    def _status(self, name: Name, available: Set[Name], trading: Set[Name]) -> str:
        if name not in available:
            return "final"
        return "dropped" if self.reached(3) and name not in trading else "active"
