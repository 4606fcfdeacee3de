"""Who is drawn for a round's questions, and where, so that neither tells the answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice
from zlib import crc32

from stcgraph.diagrams.excerpt import Excerpt, excerpts, is_small
from stcgraph.diagrams.layout import NARROW, Layout
from stcgraph.diagrams.look import Look
from stcgraph.model.names import Name, School, Student
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import View, view_of

_STUDENTS, _SCHOOLS = 12, 7  # drawn of a large market, unless a cycle needs more
_LONGEST_CYCLE = 12
_PHONE = 450  # the widest picture that a phone shows legibly


def boards(round: BaseRound, look: Look) -> list[Layout]:
    """The layout, and then a narrow one if a phone needs it.

    They are those of a blank round, in which no size and no shortened list follows the arrows.
    """
    drawn = excerpts([round])[0] if is_small(round.market) else _part(round)
    wide = Layout(drawn, [round], blank := replace(look, blank=True))
    return [wide] if wide.width <= _PHONE else [wide, Layout(drawn, [round], blank, NARROW)]


def _part(round: BaseRound) -> Excerpt:
    """Some on whom the round turns, among others like them, in the market's order."""
    market, view = round.market, view_of(round)
    cycle = min(round.cycles, key=lambda cycle: len(cycle.students), default=None)
    if cycle and len(cycle.students) <= _LONGEST_CYCLE:
        pupils, places = list(cycle.students), list(cycle.schools)
    else:
        pupils = list((cycle or view.focus() or view.sample()).students[: _STUDENTS // 2])
        places = _filled([], _targets(view, pupils), _SCHOOLS - 2)

    # Arrows are followed outward from other students too, or only the cycle would have any.
    def add_students(most: int) -> None:
        for k in (0, 1):
            linked = (i for s in places for i in view.neighbours(s)[k : k + 1])
            pupils[:] = _filled(pupils, linked, most)

    most = max(_STUDENTS, len(pupils) + 4)
    add_students(most - 2)
    places = _filled(places, _targets(view, pupils), max(_SCHOOLS - 1, len(places) + 1))
    listed = [s for i in pupils for s in market.preferences[i]]
    for schools in (s for s in listed if view.status(("school", s)) == "active"), listed:
        places = _filled(places, schools, _SCHOOLS)
    add_students(most)
    rivals = [i for i, ranked in market.preferences.items() if not set(places).isdisjoint(ranked)]
    for students in (i for i in rivals if view.status(("student", i)) == "active"), rivals:
        pupils = _filled(pupils, students, most)

    ordered = (
        [i for i in market.students if i in pupils],
        [s for s in market.schools if s in places],
    )
    [drawn] = excerpts([round], *ordered)
    return drawn._replace(note=drawn.note.replace(", as asked", ""), puzzle=True)


def _targets(view: View[BaseRound], pupils: Iterable[Student]) -> list[School]:
    """The schools at the ends of their arrows, but for those whose empty seats point to them."""
    return [a.school for i in pupils for a in view.arrows(i) if a.kind != "empty seat"]


def _filled(names: list[Name], others: Iterable[Name], total: int) -> list[Name]:
    """The names, made up to `total` with others in an order that means nothing."""
    mixed = sorted(others, key=lambda name: crc32(ascii(str(name)).encode()))
    return list(islice(dict.fromkeys(chain(names, mixed)), max(total, len(names))))
