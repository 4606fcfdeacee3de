"""A round of deferred acceptance, with either side proposing."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

from stcgraph.mechanisms.shared.proposing import ProposalRound, by_school, on_what_grounds
from stcgraph.model.names import School, Student
from stcgraph.runs.log import Event
from stcgraph.runs.sentences import choice, lottery_note
from stcgraph.runs.story import Story
from stcgraph.runs.why import Inquiry, when
from stcgraph.words import agree, count, each, grouped, pronouns, school, schools, student, students

_IN_A_CAPTION = 4


class _Proposals(Story[ProposalRound]):
    """What the two sides have in common."""

    noun: str

    def steps(self) -> list[list[str]]:
        return [self._proposed(), [*self._answered(), self._status()]]

    def caption(self, most: int) -> list[str]:
        round = self.round
        made, rejected = round.moves.made, round.moves.rejected
        if len(made) > 2 * _IN_A_CAPTION:
            told = [f"{count(len(made), self.noun)} are made."]
        else:
            told = [f"{'; '.join(self._proposals_in_brief())}."]
        if len(rejected) > _IN_A_CAPTION:
            told.append(f"{count(len(rejected), self.noun)}, new or held, are rejected.")
        else:
            told += self._rejections_in_brief() or [f"No {self.noun} is rejected."]
        if len(told) > most:
            told = [told[0], f"{count(len(rejected), self.noun)}, new or held, are rejected."]
        return [*told, self._status()]

    def _status(self) -> str:
        if self.round.number == len(self.round.log.moves):
            return f"No {self.noun} is left to make, so the seats now held are final."
        return "Seats are held only for now."

    @abstractmethod
    def _proposed(self) -> list[str]: ...

    @abstractmethod
    def _answered(self) -> list[str]: ...

    @abstractmethod
    def _proposals_in_brief(self) -> list[str]: ...

    @abstractmethod
    def _rejections_in_brief(self) -> list[str]: ...

    @cached_property
    def _made_by_student(self) -> dict[Student, list[School]]:
        return grouped(self.round.proposals)

    @cached_property
    def _made_by_school(self) -> dict[School, list[Student]]:
        return by_school(self.round.proposals)

    @cached_property
    def _rejected_by_student(self) -> dict[Student, list[School]]:
        return grouped(self.round.rejections)

    @cached_property
    def _rejected_by_school(self) -> dict[School, list[Student]]:
        return by_school(self.round.rejections)


class StudentsPropose(_Proposals):
    titles = (
        ("Propose", "Each student without a seat proposes to her best school not yet tried."),
        (
            "Hold and reject",
            "Each school holds the first in its order, old or new, up to its seats, "
            "and rejects the rest.",
        ),
    )
    ending = "Nobody has a proposal left to make, so the run ends."
    noun = "proposal"

    def _proposed(self) -> list[str]:
        return each(self._made_by_student, self._proposal, "students")

    def _proposal(self, i: Student) -> str:
        [s], choices = self._made_by_student[i], self.round.market.parts.choices[i]
        told = f"{student(i)} proposes to {school(s)}, {choice(self.round, i, s)}"
        if tried := choices[: choices.index(s)]:
            told += f", having been rejected by {schools(tried, 3)}"
        return f"{told}."

    def _answered(self) -> list[str]:
        asked = [s for s in self.round.market.schools if s in self._made_by_school]
        return each(asked, self.why_school, "schools")

    def _proposals_in_brief(self) -> list[str]:
        return [
            f"{students(who, 3)} {agree(who, 'proposes', 'propose')} to {school(s)}"
            for s, who in self._made_by_school.items()
        ]

    def _rejections_in_brief(self) -> list[str]:
        return list(map(self.why_school, self._rejected_by_school))

    def why_student(self, i: Student) -> str:
        if i in self._made_by_student:
            return self._proposal(i)
        if (s := self.round.before[i]) is None:
            return f"{student(i)} has no school left to propose to."
        told = f"{student(i)} does not propose: {school(s)}, {choice(self.round, i, s)}, holds"
        return f"{told} {pronouns(i).them} as the round begins."

    def why_school(self, s: School) -> str:
        round = self.round
        key = round.lottery.key(s)
        held = sorted(round.after.by_school[s], key=key)
        if s not in self._made_by_school:
            return f"{school(s)} has no new proposal and holds {students(held) or 'nobody'}."
        if not (rejected := sorted(self._rejected_by_school.get(s, ()), key=key)):
            return f"{school(s)} holds {students(held)} and rejects nobody."
        if not held:
            return f"{school(s)} has no seats and rejects {students(rejected)}."
        grounds = on_what_grounds(round.lottery, s, held[-1], rejected)
        told = f"{school(s)} holds {students(held, 3)} and rejects {grounds}."
        if bumped := [i for i in rejected if round.before[i] == s]:
            told += f" {students(bumped, 3)} had been held there."
        return told


class SchoolsPropose(_Proposals):
    titles = (
        ("Offer", "Each school offers its free seats to the next applicants in its order."),
        ("Hold and reject", "Each student holds her best offer, old or new, and rejects the rest."),
    )
    ending = "No school has an offer left to make, so the run ends."
    noun = "offer"

    def _proposed(self) -> list[str]:
        offering = [s for s in self.round.market.schools if s in self._made_by_school]
        return each(offering, self.why_school, "schools")

    def _answered(self) -> list[str]:
        return each(self._made_by_student, self.why_student, "students")

    def _proposals_in_brief(self) -> list[str]:
        return list(map(self._offer, self._made_by_school))

    def _rejections_in_brief(self) -> list[str]:
        return list(map(self.why_student, self._rejected_by_student))

    def _offer(self, s: School) -> str:
        offered = sorted(self._made_by_school[s], key=self.round.lottery.key(s))
        return f"{school(s)} offers {agree(offered, 'a seat', 'seats')} to {students(offered, 3)}"

    def why_student(self, i: Student) -> str:
        round = self.round
        if (s := round.after[i]) is None:
            return f"{student(i)} has had no offer."
        told = f"{student(i)} holds the offer of {school(s)}, {choice(round, i, s)}"
        if rejected := self._rejected_by_student.get(i):
            return f"{told}, and rejects {schools(rejected, 3)}."
        return f"{told}." if i in self._made_by_student else f"{told}, and has no new one."

    def why_school(self, s: School) -> str:
        round = self.round
        if not round.market.capacities[s]:
            return super().why_school(s)
        if s not in self._made_by_school:
            if len(round.before.by_school[s]) == round.market.capacities[s]:
                return f"{school(s)} makes no offer: all its seats are held as the round begins."
            return f"{school(s)} makes no offer: it has no eligible applicant left to try."
        key = round.lottery.key(s)
        last = max(self._made_by_school[s], key=key)
        later = (
            i
            for i, ranked in round.market.parts.choices.items()
            if s in ranked and key(i) > key(last)
        )
        return f"{self._offer(s)}, next in its order.{lottery_note(round.lottery, s, last, later)}"


class AfterProposals(Inquiry):
    def told(self, event: Event) -> str:
        s, they = school(event.place), self.they
        return f"{they.do('proposes')} to {s}" if event.arrives else f"{s} rejects {they.them}"

    def how(self, s: School, by: Student, arrival: Event) -> str:
        [rejection] = (e for e in self.events[self.i] if e.place == s and not e.arrives)
        theirs, hers = when(arrival), when(rejection)
        return f"{student(by)} proposed in {theirs}, and {self.name} was rejected in {hers}."


class AfterOffers(Inquiry):
    def told(self, event: Event) -> str:
        if event.arrives:
            return f"{school(event.place)} offers {self.they.them} a seat"
        parts = self.market.parts
        offers = [e.place for e in self.events[self.i] if e.round <= event.round]
        kept = min(offers, key=parts.preferences[self.i].index)
        same = parts.owner(kept) == parts.owner(event.place)
        instead = f"{school(kept)}, an earlier seat group there" if same else "a better one"
        return f"{self.they.do('rejects')} {school(event.place)} for {instead}"

    def how(self, s: School, by: Student, arrival: Event) -> str:
        return f"{student(by)} had the offer in {when(arrival)}, and {self.name} never had one."
