"""A round of Top Trading Cycles in sentences."""

from __future__ import annotations

from stcgraph.mechanisms.shared.trade_story import Override, TradeStory
from stcgraph.mechanisms.ttc.round import TradingRound
from stcgraph.model.names import School, Student
from stcgraph.runs.sentences import choice, lottery_note
from stcgraph.words import NAMES_SHOWN, agree, each, pronouns, school, schools, student, students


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
    ending = "No student is left to point, so the run ends."

    def preparation(self) -> list[list[str]]:
        return [self._remaining()]

    def notes(self) -> list[str]:
        waiting = [i for i in self.round.available_students if self.round.nu[i] is None]
        told = f"{students(waiting, 3)} {agree(waiting, 'is', 'are')} on no cycle in this round."
        return [told] if waiting else []

    def consequences(self, *, brief: bool) -> list[str]:
        """Only overrides that last: whoever is passed over and ends as well has lost nothing."""
        overrides = self.overrides(self.round.log.result or {})

        def tell(override: Override) -> str:
            i, s, by = override
            who = self.culprit({by}).capitalize()
            told = f"{who} overrides {student(i)}'s priority at {school(s)}"
            ends = pronouns(i).do("ends").capitalize()
            lasting = f": {self.levels(override)}. {ends} with justified envy"
            return f"{told}{lasting * (not brief)}."

        if brief and len(overrides) > 1:
            return [f"{self.counted(overrides)}."]
        return each(overrides, tell, "priorities", NAMES_SHOWN)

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
            verb, whom = agree(out, "leaves", "leave"), pronouns(*out).them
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
            they = pronouns(i)
            why = f"no school on {they.their} list has a seat left for {they.them}"
            return f"{student(i)} points nowhere: {why}."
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
