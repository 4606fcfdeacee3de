"""Why a student ends where she does, under any mechanism."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from stcgraph import words
from stcgraph.model.market import Market
from stcgraph.model.matching import assignment_of
from stcgraph.model.names import School, Student
from stcgraph.narration.answers import Reason, Stop
from stcgraph.narration.answers import Why as Why
from stcgraph.narration.history import Event, histories
from stcgraph.narration.states import level, move, owner
from stcgraph.runs.rounds import BaseRound
from stcgraph.runs.run import Run


def why(run: Run[BaseRound], student: Student) -> Why:
    """Her path through the rounds, and why she is not at each school that she ranked higher.

    >>> import stcgraph as sg
    >>> answer = why(sg.stc(sg.example("example-8")), "i3")
    >>> [(reason.school, reason.kind, reason.by, reason.round) for reason in answer.reasons]
    [('s1', 'overridden', 'i2', 3), ('s2', 'higher priority', 'i1', 3)]
    """
    return _Inquiry(run, run.market.parts.student(student)).answer()


class _Inquiry:
    """The case of student `i`. A place is a school, or a seat group of one."""

    def __init__(self, run: Run[BaseRound], i: Student) -> None:
        self.run, self.i, self.market = run, i, run.lottery.market
        self.name = words.student(i)
        self.place = assignment_of(run.matching)[i]
        self.school = run.matching[i]
        self.group = None if self.place is None else self._owner(self.place)[1]
        self.rank = run.market.rank(i, self.school)
        self.holders = self._holders()
        lasts = {holders[-1] for holders in self.holders.values() if holders}
        self.events = histories(run._trace, {i, *lasts})

    def _owner(self, place: School) -> tuple[School, str | None]:
        # A run on `market.per_group` itself has the groups as its schools.
        return owner(self.market, place) if self.run.market.seat_groups else (place, None)

    def _holders(self) -> Mapping[School, list[Student]]:
        """The students of each place at a school that she ranked higher, in its order."""
        better = set(self.run.market.preferences[self.i][: self.rank and self.rank - 1])
        holders: dict[School, list[Student]] = {
            s: [] for s in self.market.preferences[self.i] if self._owner(s)[0] in better
        }
        for j, s in assignment_of(self.run.matching).items():
            if s in holders:
                holders[s].append(j)
        return {s: sorted(holders[s], key=self.run.lottery.key(s)) for s in holders}

    def answer(self) -> Why:
        reasons = tuple(map(self._reason, self.holders))
        return Why(
            self.i, self.school, self.group, self.rank, self._summary(), self._path(), reasons
        )

    def _summary(self) -> str:
        if self.place is None or self.rank is None:
            listed = self.market.preferences[self.i]
            return f"{self.name} is unassigned{'' if listed else ': she listed no school'}."
        where = words.school(self.place)
        return f"{self.name} is assigned to {where}, her {words.ordinal(self.rank)} choice."

    def _path(self) -> tuple[Stop, ...]:
        path = []
        if (first := assignment_of(self.run.start)[self.i]) is not None:
            text = f"At the start she holds a seat at {words.school(first)}."
            path.append(Stop("starts", *self._owner(first), None, None, text))
        for event in self.events[self.i]:
            text = f"In {_when(event)} {self._told(event)}."
            path.append(Stop(event.kind, *self._owner(event.place), event.round, event.cycle, text))
        return tuple(path)

    def _told(self, event: Event) -> str:
        if event.via is not None:
            return f"she {move(event.left, event.place, event.via)}"
        school, she_proposes = words.school(event.place), self.run.mechanism != "da-schools"
        if event.kind == "proposal":
            return f"she proposes to {school}" if she_proposes else f"{school} offers her a seat"
        return f"{school} rejects her" if she_proposes else f"she rejects {school} for a better one"

    def _reason(self, s: School) -> Reason:
        seats, (school, group) = self.market.parts.seats[s], self._owner(s)
        rank = self.run.market.preferences[self.i].index(school) + 1
        label = f"{words.school(s)}, her {words.ordinal(rank)} choice"
        reason = partial(Reason, school, group, rank)
        if (own := seats.level(self.i)) is None:
            return reason("ineligible", f"{label}: she is not eligible.")
        if not seats.capacity:
            return reason("no seats", f"{label}: it has no seats.", own)

        # No mechanism wastes a seat, so the school is full and its last student decides the case.
        holders = tuple(self.holders[s])
        by = holders[-1]
        arrivals = (e for e in self.events[by] if e.place == s and e.kind != "rejection")
        arrival = next(arrivals, None)
        at_start = assignment_of(self.run.start)[by] == s
        kind, grounds = self._grounds(s, by, arrival)
        text = f"{label}: {grounds} {self._how(s, by, arrival)}".rstrip()
        when = (arrival.round, arrival.cycle) if arrival else (None, None)
        by_level = level(self.run.lottery, s, by)
        return reason(kind, text, own, holders, by, by_level, when[0], when[1], at_start)

    def _grounds(self, s: School, by: Student, arrival: Event | None) -> tuple[str, str]:
        """The kind of reason, and the comparison with the school's last student behind it."""
        lottery, rival, holders = self.run.lottery, words.student(by), self.holders[s]
        own, other = level(lottery, s, self.i), level(lottery, s, by)
        if other < own:
            if len(holders) == 1:
                filled = f"its seat went to {rival}, who has higher priority"
                return "higher priority", f"{filled} (level {other} against her {own})."
            return "higher priority", (
                f"its {len(holders):,} seats went to higher priorities, "
                f"down to {rival} (level {other} against her {own})."
            )
        seat = f"{words.agree(holders, 'its', 'a')} seat went to {rival}"
        if other > own:
            constrained = self.market.parts.seats[s].is_constrained(own)
            kind = "violated" if constrained else "overridden"
            return kind, (
                f"her priority (level {own}, {'' if constrained else 'un'}constrained) "
                f"is {kind}: {seat} (level {other})."
            )
        equal = f"{seat}, who has the same priority (level {own})"
        if lottery.number(s, by) > lottery.number(s, self.i):
            kind = "trade" if arrival and arrival.kind == "trades" else "equal priority"
            return kind, f"{equal} and a worse lottery number."
        if self._lottery_played_no_part(s, by):
            return "equal priority", f"{equal}."
        return "lottery", f"{equal} and a better lottery number."

    def _lottery_played_no_part(self, s: School, by: Student) -> bool:
        run = self.run
        if run.mechanism == "boston":
            return self._applied_earlier(s, by)
        if run.mechanism == "sd":
            return not isinstance(run.options["order"], str) or run.lottery.tie_breaking != "single"
        return run.options.get("start") == "given" and assignment_of(run.start)[by] == s

    def _applied_earlier(self, s: School, by: Student) -> bool:
        return _boston_round(self.market, by, s) < _boston_round(self.market, self.i, s)

    def _how(self, s: School, by: Student, arrival: Event | None) -> str:
        """How the rival came by her seat."""
        run, rival = self.run, words.student(by)
        if assignment_of(run.start)[by] == s:
            return f"{rival} has held the seat since the start."
        if arrival is None:
            return self._how_without_rounds(s, by)
        when = _when(arrival)
        if arrival.kind == "takes":
            return f"{rival} took an empty seat in {when}."
        if arrival.via is not None:
            what = "seat" if arrival.via == arrival.left else "claim to an empty seat"
            return f"{rival} traded her {what} at {words.school(arrival.via)} for it in {when}."
        if run.mechanism == "da-schools":
            return f"{rival} had the offer in {when}, and {self.name} never had one."
        [rejection] = (e for e in self.events[self.i] if e.place == s and e.kind == "rejection")
        return f"{rival} proposed in {when}, and {self.name} was rejected in {_when(rejection)}."

    def _how_without_rounds(self, s: School, by: Student) -> str:
        run, rival = self.run, words.student(by)
        if run.mechanism == "sd":
            return f"{rival}'s turn came before hers."
        if run.mechanism == "boston":
            theirs, hers = (_boston_round(self.market, j, s) for j in (by, self.i))
            if theirs == hers:
                return f"Both applied in round {hers}."
            return (
                f"{rival} was admitted in round {theirs}, and {self.name} applied in round {hers}."
            )
        key = run.lottery.key(s)
        if run.mechanism == "eadam" and key(by) > key(self.i):
            return f"{self.name} consented to waive her claim."
        return ""


def _when(event: Event) -> str:
    return f"round {event.round:,}" + (f" (cycle {event.cycle:,})" if event.cycle else "")


def _boston_round(market: Market, i: Student, s: School) -> int:
    """When she tries this place: one school a round, among those for which she is eligible."""
    tried = list(dict.fromkeys(owner(market, place)[0] for place in market.parts.choices[i]))
    return tried.index(owner(market, s)[0]) + 1
