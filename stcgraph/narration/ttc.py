"""A round of Top Trading Cycles."""

from __future__ import annotations

from functools import cached_property

from stcgraph.model.matching import assignment_of
from stcgraph.model.names import School, Student
from stcgraph.narration.states import choice, lottery_note, result, short_result
from stcgraph.narration.story import Story
from stcgraph.narration.trades import Trades
from stcgraph.runs.rounds import TradingRound
from stcgraph.words import agree, school, schools, student, students


class TradingStory(Story[TradingRound]):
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
        trades = self._trades
        return [*first, trades.headings(), [*trades.moves(), *trades.overridden()]]

    def caption(self, most: int) -> list[str]:
        round = self.round
        if round.is_final:
            return ["No student is left to point, so the run ends.", *short_result(round)]
        waiting = [i for i in round.available_students if assignment_of(round.after)[i] is None]
        told = f"{students(waiting, 3)} {agree(waiting, 'is', 'are')} on no cycle in this round."
        return self._trades.caption([told] if waiting else [], most)

    @cached_property
    def _trades(self) -> Trades:
        enrolled = self.round.after.by_school
        full = {s for s, seats in self.round.market.capacities.items() if len(enrolled[s]) == seats}
        return Trades(self.round, full, tentative=False)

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
            return (
                super().why_school(s)
                if not round.market.capacities[s]
                else (
                    f"{school(s)} is full and has left, with {students(round.before.by_school[s])}."
                )
            )
        for _, i in round._graph.succ.get(("school", s), ()):
            note = lottery_note(round.lottery, s, i, round.available_students)
            return (
                f"{school(s)} points to {student(i)}, first in its order of those who remain.{note}"
            )
        return f"{school(s)} points nowhere: no student eligible for it remains."
