"""A round of EADAM in sentences: whose priority is waived, and who gains by it."""

from __future__ import annotations

from functools import cached_property

from stcgraph.mechanisms.eadam.round import WaiverRound, is_opening
from stcgraph.mechanisms.shared.trade_story import TradeStory
from stcgraph.mechanisms.shared.trading import TradeInquiry
from stcgraph.model.names import School, Student
from stcgraph.runs.log import Event
from stcgraph.runs.sentences import result, short_result
from stcgraph.runs.story import Story
from stcgraph.words import (
    NAMES_SHOWN,
    agree,
    each,
    grouped,
    pronouns,
    school,
    schools,
    student,
    students,
)


class OpeningStory(Story[WaiverRound]):
    titles = (("Deferred acceptance", "Run deferred acceptance, with students proposing."),)

    def steps(self) -> list[list[str]]:
        return [
            ["Deferred acceptance gives the starting point.", *result(self.round), self._consent()]
        ]

    def caption(self, most: int) -> list[str]:
        start = "Deferred acceptance gives the starting point."
        return [start, *short_result(self.round), self._consent()]

    def _consent(self) -> str:
        who = self.round.consenting
        others = [i for i in self.round.market.students if i not in who]
        told = f"{students(who, 3) or 'Nobody'} {'consent' if len(who) > 1 else 'consents'}"
        if len(others) < len(who):
            told = f"Everyone{f' but {students(others, 3)}' * bool(others)} consents"
        return f"{told} to waive priorities that bring no seat."

    def account(self, i: Student) -> list[str]:
        return [f"Under deferred acceptance, {self.why_student(i)}"]


class WaiverStory(TradeStory[WaiverRound]):
    titles = (
        (
            "Settle",
            "The unassigned are settled. So is a school, with its students, if nobody can move "
            "there: all who want it are settled, or one who is settled and does not "
            "consent stands first in line.",
        ),
        (
            "Waive",
            "A settled student can get no school that she wants. If she consents, she lets those "
            "behind her pass.",
        ),
        (
            "Pointers",
            "A student points to each school at which she is first in line, and her own school "
            "points to her.",
        ),
        (
            "Cycles",
            "One student points to each school, so cycles never overlap. With none, the run ends.",
        ),
        ("Trade", "Each student in a cycle moves to the next school, which she prefers."),
    )
    ending = "Every school is settled, so the run ends."

    def preparation(self) -> list[list[str]]:
        waivers = each(self.round.waived, self._waiver, "schools")
        return [self._settled(), waivers or ["Nobody waives a priority."]]

    def consequences(self, *, brief: bool) -> list[str]:
        if brief and len(self._used) > 2:
            whose = students(dict.fromkeys(i for i, _ in self.round.waivers), 3)
            return [f"This passes over {len(self.round.waivers):,} priorities, waived by {whose}."]
        return each(self._used, self._gain, "schools", NAMES_SHOWN)

    def stays(self, i: Student) -> bool:
        return self.round.nu[i] in self.round.settled_after

    def _settled(self) -> list[str]:
        round, told = self.round, []
        if left := round.before.unassigned:
            told.append(f"{students(left)} {agree(left, 'is', 'are')} unassigned, and so settled.")
        told += each(round.queues.settled, self.why_school, "schools")
        return told or ["Nobody is settled."]

    def _waiver(self, s: School) -> str:
        who = self.round.waived[s]
        told = f"{agree(who, 'waives', 'waive')} {_priorities(who)}"
        first = student(self.round.firsts[s])
        return f"{students(who, 3)} {told} at {school(s)}, which puts {first} first in line."

    @cached_property
    def _used(self) -> dict[School, list[Student]]:
        return grouped((s, i) for i, s in self.round.waivers)

    def _gain(self, s: School) -> str:
        who = self._used[s]
        told = (
            f"{student(self.round.firsts[s])} gains {school(s)} because {students(who, 3)} waived"
        )
        return f"{told} {_priorities(who)} there."

    def why_student(self, i: Student) -> str:
        round, they = self.round, pronouns(i)
        if round.is_settled(i):
            own = round.mu[i]
            told = f"{student(i)} is settled, " + (
                "with no seat." if own is None else f"at {school(own)}."
            )
            if waived := [s for s, who in round.waived.items() if i in who]:
                told += f" {they.do('waives').capitalize()} {they.their} priority at"
                told += f" {schools(waived, 3)}."
            return told
        if not self.points(i):
            return f"{student(i)} points nowhere: {they.do('is')} first in line at no school."
        targets = [s for _, s in round.pointers.succ["student", i]]
        return f"{student(i)} points to {schools(targets)}, where {they.do('is')} first in line."

    def why_school(self, s: School) -> str:
        round = self.round
        if s in round.firsts:
            if pupils := [i for _, i in round.pointers.succ["school", s]]:
                whom = agree(pupils, "its student", "its students")
                return f"{school(s)} points to {whom} {students(pupils)}."
            return f"{school(s)} points nowhere: none of its students is first in line anywhere."
        enrolled, blocker = round.before.by_school[s], round.queues.settled[s]
        told = f"{school(s)} is settled" + f", with {students(enrolled, 3)}" * bool(enrolled)
        if not round.market.capacities[s]:
            return f"{told}: it has no seats."
        if blocker is not None:
            why = f"is settled and does not consent, so nobody may pass {pronouns(blocker).them}"
            return f"{told}: {student(blocker)} {why}."
        if round.wanting[s]:
            return f"{told}: everyone who wants it is settled."
        return f"{told}: no eligible student wants to move there."


def _priorities(who: list[Student]) -> str:
    return f"{pronouns(*who).their} {agree(who, 'priority', 'priorities')}"


def story(round: WaiverRound) -> Story[WaiverRound]:
    return (OpeningStory if is_opening(round) else WaiverStory)(round)


class WaiverInquiry(TradeInquiry):
    def told(self, event: Event) -> str:
        if event.round == 1:
            return f"deferred acceptance gives {self.they.them} a seat at {school(event.place)}"
        return super().told(event)

    def _waived(self, s: School, by: Student) -> bool:
        key = self.run.lottery.key(s)
        return key(by) > key(self.i)

    def how(self, s: School, by: Student, arrival: Event) -> str:
        if arrival.round == 1:
            return f"{student(by)} got the seat by deferred acceptance, in round 1."
        waiver = f"{self.name} consented to waive {self.they.their} claim. " * self._waived(s, by)
        return waiver + super().how(s, by, arrival)

    def tie(self, s: School, by: Student, arrival: Event | None) -> str:
        return "equal priority" if self._waived(s, by) else super().tie(s, by, arrival)
