"""Any matching as a picture, with its blocking pairs marked."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from stcgraph.checks.stability import check
from stcgraph.checks.witnesses import Unacceptable
from stcgraph.diagrams import pages
from stcgraph.diagrams.diagram import diagram
from stcgraph.diagrams.excerpt import excerpts
from stcgraph.diagrams.layout import Layout
from stcgraph.mechanisms.traced.mechanism import TRACED
from stcgraph.model.lottery import Lottery
from stcgraph.model.matching import Matching, assignment_of
from stcgraph.model.names import School, Student
from stcgraph.render.scene import Scene
from stcgraph.runs.log import Log
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import FOCUS, Arrow, Focus, View, view_of
from stcgraph.words import count, grouped, school, student, students

_PAIRS_TOLD = 4


class _BlockingView(View[BaseRound]):
    def __init__(
        self, blocking: Mapping[Student, list[School]], round: BaseRound, step: int | None
    ) -> None:
        super().__init__(round, step)
        self.blocking = blocking

    def standing(self, i: Student, s: School) -> str:
        return "envied" if s in self.blocking.get(i, ()) else super().standing(i, s)

    def arrows(self, i: Student) -> list[Arrow]:
        return [*super().arrows(i), *(Arrow(i, s, "blocking") for s in self.blocking.get(i, ()))]

    def neighbours(self, s: School) -> list[Student]:
        return [*(i for i in self.blocking if s in self.blocking[i]), *super().neighbours(s)]

    def sample(self) -> Focus:
        """The first blocking pairs, each with the last student of its school."""
        if not self.blocking:
            return super().sample()
        pairs = [(i, self.blocking[i][0]) for i in islice(self.blocking, FOCUS // 3)]
        pupils = [j for i, s in pairs for j in (i, *_last(self.round, s))]
        places = [t for i, s in pairs for t in (s, self.mu[i]) if t is not None]
        return Focus(pupils, places, "from the first blocking pairs")


def _last(round: BaseRound, s: School) -> list[Student]:
    """A student of the school's worst level, if it has any."""
    seats = round.market.parts.seats[s]
    return sorted(round.after.by_school[s], key=lambda j: -(seats.level(j) or seats.depth + 2))[:1]


def _tell(round: BaseRound, i: Student, s: School) -> str:
    told = f"{student(i)} and {school(s)} block: {student(i)} prefers it, and"
    if len(round.after.by_school[s]) < round.market.capacities[s]:
        return f"{told} it has an empty seat."
    return f"{told} has priority over {students(_last(round, s))} (justified envy)."


def matching_page(
    matching: Matching, pupils: Iterable[Any] | None, places: Iterable[Any] | None, key: bool
) -> Scene:
    verdict = check(matching.market, matching)
    pairs = verdict.groups.blocking if verdict.groups else verdict.blocking_pairs
    picture = replace(TRACED, view=partial(_BlockingView, grouped(pairs)))
    round = picture.round(Log(picture, Lottery(matching.market), (), assignment_of(matching)), 1)
    [excerpt] = excerpts([round], pupils, places)
    drawn = [(i, s) for i, s in pairs if i in excerpt.students and s in excerpt.schools]
    lines = [_tell(round, *pair) for pair in drawn[:_PAIRS_TOLD]]
    if isinstance(witness := verdict.witnesses.get("pseudo_stable"), Unacceptable):
        lines.insert(0, str(witness))
    subtitle = count(len(verdict.blocking_pairs), "blocking pair") if pairs else "no blocking pair"
    scene = diagram(view_of(round), Layout(excerpt, [round]))
    scene = pages.panel(scene, "Matching", subtitle, lines, excerpt.note)
    return (pages.with_legend(scene, scene.keys) if key else scene).padded(pages.MARGIN)
