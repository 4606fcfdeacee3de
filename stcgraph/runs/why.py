"""Why a student ends where she does, under any mechanism."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import partial
from typing import Any

from stcgraph.model.matching import assignment_of
from stcgraph.model.names import School, Student
from stcgraph.runs.answers import Reason, Stop, Why
from stcgraph.runs.log import Event
from stcgraph.runs.run import Run
from stcgraph.words import agree, count, ordinal, pronouns, school, student


class Inquiry(ABC):
    """The case of student `i`. A place is a school, or a seat group of one."""

    def __init__(self, run: Run[Any], name: Student) -> None:
        self.run, self.market = run, run.lottery.market
        self.i = i = run.market.parts.student(name)
        self.name, self.they = student(i), pronouns(i)
        self.place = assignment_of(run.matching)[i]
        self.rank = run.market.rank(i, run.matching[i])
        self.holders = self._holders()
        lasts = {holders[-1] for holders in self.holders.values() if holders}
        self.events = run.log.histories({i, *lasts})

    @abstractmethod
    def told(self, event: Event) -> str:
        """One event of her path, to follow "In round 2"."""

    @abstractmethod
    def how(self, s: School, by: Student, arrival: Event) -> str:
        """How the school's last student came by her seat."""

    def tie(self, s: School, by: Student, arrival: Event | None) -> str:
        """What decided between her and her equal: "lottery", "trade" or "equal priority"."""
        return "lottery"

    def answer(self) -> Why:
        reasons = tuple(map(self._reason, self.holders))
        where = self._owner(self.place)
        return Why(self.i, *where, self.rank, self._summary(), self._path(), reasons)

    def _owner(self, place: School | None) -> tuple[Any, str | None]:
        # A run on `market.per_group` itself has the groups as its schools.
        owners = self.market.parts.owners if self.run.market.seat_groups else {}
        return owners.get(place, (place, None))

    def _holders(self) -> Mapping[School, list[Student]]:
        """The students of each place at a school that she ranked higher, in its order."""
        better = set(self.run.market.preferences[self.i][: self.rank and self.rank - 1])
        holders: dict[School, list[Student]] = {
            s: [] for s in self.market.preferences[self.i] if self._owner(s)[0] in better
        }
        for j, s in assignment_of(self.run.matching).items():
            if s in holders:
                holders[s].append(j)

        def in_its_order(s: School) -> list[Student]:
            is_eligible = self.market.parts.seats[s].is_eligible  # a user's mechanism may not ask
            eligible = sorted(filter(is_eligible, holders[s]), key=self.run.lottery.key(s))
            return eligible + [j for j in holders[s] if not is_eligible(j)]

        return {s: in_its_order(s) for s in holders}

    def _summary(self) -> str:
        they = self.they
        if self.place is None:
            listed = self.market.preferences[self.i]
            return f"{self.name} is unassigned{f': {they.they} listed no school' * (not listed)}."
        which = f"which {they.they} did not list"
        if self.rank:
            which = f"{they.their} {ordinal(self.rank)} choice"
        barred = not self.market.parts.seats[self.place].is_eligible(self.i)
        but = f" {they.do('is').capitalize()} not eligible for it." * barred
        return f"{self.name} is assigned to {school(self.place)}, {which}.{but}"

    def _path(self) -> tuple[Stop, ...]:
        path = []
        if (first := self.run.log.start[self.i]) is not None:
            text = f"At the start {self.they.do('holds')} a seat at {school(first)}."
            path.append(Stop("starts", *self._owner(first), None, None, text))
        for event in self.events[self.i]:
            text = f"In {when(event)} {self.told(event)}."
            path.append(Stop(event.kind, *self._owner(event.place), event.round, event.cycle, text))
        return tuple(path)

    def _reason(self, s: School) -> Reason:
        seats, (owner, group) = self.market.parts.seats[s], self._owner(s)
        rank = self.run.market.preferences[self.i].index(owner) + 1
        label = f"{school(s)}, {self.they.their} {ordinal(rank)} choice"
        reason = partial(Reason, owner, group, rank)
        if (own := seats.level(self.i)) is None:
            return reason("ineligible", f"{label}: {self.they.do('is')} not eligible.")
        if not seats.capacity:
            return reason("no seats", f"{label}: it has no seats.", own)
        holders = tuple(self.holders[s])
        if left := seats.capacity - len(holders):
            told = f"it has {count(left, 'empty seat')}, and {self.they.do('is')} eligible"
            return reason(
                "empty seat", f"{label}: {told}, which makes a blocking pair.", own, holders
            )

        by = holders[-1]  # the school is full, and its last student decides the case
        arrival = next((e for e in reversed(self.events[by]) if e.place == s and e.arrives), None)
        at_start = self.run.log.start[by] == s
        kind, grounds = self._grounds(s, own, by, arrival)
        if arrival:
            grounds += f" {self.how(s, by, arrival)}"
        elif at_start:
            grounds += f" {student(by)} has held the seat since the start."
        round, cycle = (arrival.round, arrival.cycle) if arrival else (None, None)
        text = f"{label}: {grounds}"
        return reason(kind, text, own, holders, by, seats.level(by), round, cycle, at_start)

    def _grounds(self, s: School, own: int, by: Student, arrival: Event | None) -> tuple[str, str]:
        """The kind of reason, and the comparison with the school's last student behind it."""
        seats, rival, holders = self.market.parts.seats[s], student(by), self.holders[s]
        other, their = seats.level(by), self.they.their
        seat = f"{agree(holders, 'its', 'a')} seat went to {rival}"
        if other is None or other > own:
            constrained = seats.is_constrained(own)
            kind = "violated" if constrained else "overridden"
            return kind, (
                f"{their} priority (level {own}, {'' if constrained else 'un'}constrained) "
                f"is {kind}: {seat} ({f'level {other}' if other else 'ineligible'})."
            )
        if other < own:
            filled = f"its {len(holders):,} seats went to higher priorities, down to {rival}"
            told = agree(holders, f"{seat}, who has higher priority", filled)
            return "higher priority", f"{told} (level {other} against {their} {own})."
        equal, kind = f"{seat}, who has the same priority (level {own})", self.tie(s, by, arrival)
        number = self.run.lottery.numbers(s)
        if number(by) > number(self.i):
            return kind.replace("lottery", "equal priority"), f"{equal} and a worse lottery number."
        return kind, f"{equal}{' and a better lottery number' * (kind == 'lottery')}."


def when(event: Event) -> str:
    return f"round {event.round:,}" + (f" (cycle {event.cycle:,})" if event.cycle else "")
