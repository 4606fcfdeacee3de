"""A round of Top Trading Cycles in sentences."""

from __future__ import annotations

from functools import cached_property

from stcgraph.mechanisms.shared.trade_story import Override, TradeStory
from stcgraph.mechanisms.ttc.round import TradingRound
from stcgraph.model.names import (
    School,
    Student,
)
from stcgraph.runs.sentences import choice, lottery_note, result, short_result
from stcgraph.words import (
    NAMES_SHOWN,
    agree,
    each,
    school,
    schools,
    student,
    students,
)


class TradingStory(TradeStory[TradingRound]):
    titles = (
        (
            "Who remains",
            "Assigned students and full schools have left, "
            "and so has any student with no school left to point to.",
        ),
        (
            "Pointers",
            "A student points to her best school with a seat left. "
            "A school points to the first remaining student in its order.",
        ),
        ("Cycles", "Everyone points once, so cycles never overlap. With no cycle, the run ends."),
        ("Assign", "Each student in a cycle gets the school she points to, for good."),
    )

    def steps(self) -> list[list[str]]:
        first = [self._remaining(), self.pointers()]
        if self.round.is_final:
            return [*first, ["There is no cycle, so the run ends."], result(self.round)]
        envy = each(self._overrides, self._envy, "priorities", NAMES_SHOWN)
        return [*first, self.headings(), [*self.moves(), *envy]]

    def caption(self, most: int) -> list[str]:
        round = self.round
        if round.is_final:
            return ["No student is left to point, so the run ends.", *short_result(round)]
        waiting = [i for i in round.available_students if round.nu[i] is None]
        told = f"{students(waiting, 3)} {agree(waiting, 'is', 'are')} on no cycle in this round."
        envy = [f"{self._override(one)}." for one in self._overrides[:1]]
        if len(self._overrides) > 1:
            envy = [f"{self.counted(self._overrides)}."]
        return [*self.summaries(most - len(envy)), *envy, *[told] * bool(waiting)]

    @cached_property
    def _overrides(self) -> list[Override]:
        """Only those that last. Whoever is passed over and still ends well has lost nothing."""
        return self.overrides(self.round.log.result or {})

    def _override(self, override: Override) -> str:
        i, s, by = override
        return f"{self.culprit({by}).capitalize()} overrides {student(i)}'s priority at {school(s)}"

    def _envy(self, override: Override) -> str:
        return f"{self._override(override)}: {self.levels(override)}. She ends with justified envy."

    def _remaining(self) -> list[str]:
        round = self.round
        pupils, places = round.available_students, round.available_schools
        seated = [i for i, s in round.before.items() if s is not None]
        full = [s for s in round.market.schools if s not in places]
        out = [i for i in round.before.unassigned if i not in pupils]
        told = []
        if seated:
            verb = agree(seated, "has left with a seat", "have left with seats")
            told.append(f"{students(seated)} {verb}.")
        if full:
            told.append(f"{schools(full)} {agree(full, 'has', 'have')} no seat left.")
        if out:
            verb, whom = agree(out, "leaves", "leave"), agree(out, "her", "them")
            told.append(f"{students(out)} {verb} unassigned: no seat is left for {whom}.")
        if not pupils:
            return [*told, "No student remains."]
        verb = agree(pupils, "remains", "remain")
        return [*told, f"{students(pupils)} {verb}, with seats at {schools(places)}."]

    def why_student(self, i: Student) -> str:
        round = self.round
        if (own := round.before[i]) is not None:
            return f"{student(i)} has left with a seat at {school(own)}, {choice(round, i, own)}."
        if i not in round.available_students:
            return f"{student(i)} points nowhere: no school on her list has a seat left for her."
        s, choices = self.target(i), round.market.parts.choices[i]
        told = f"{student(i)} points to {school(s)}, {choice(round, i, s)}."
        if full := choices[: choices.index(s)]:
            told += f" {schools(full, 3)} {agree(full, 'has', 'have')} no seat left."
        return told

    def why_school(self, s: School) -> str:
        round = self.round
        if s not in round.available_schools:
            if not round.market.capacities[s]:
                return super().why_school(s)
            return f"{school(s)} is full and has left, with {students(round.before.by_school[s])}."
        for _, i in round.pointers.succ.get(("school", s), ()):
            note = lottery_note(round.lottery, s, i, round.available_students)
            return (
                f"{school(s)} points to {student(i)}, first in its order of those who remain.{note}"
            )
        return f"{school(s)} points nowhere: no student eligible for it remains."
