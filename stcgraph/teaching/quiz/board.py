"""Who is drawn for a round's questions, and where, so that neither tells the answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, islice
from zlib import crc32

from stcgraph.diagrams.excerpt import Excerpt, excerpts, is_small
from stcgraph.diagrams.layout import Layout
from stcgraph.diagrams.look import Look
from stcgraph.model.names import Name, School, Student
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import View, view_of

_STUDENTS, _SCHOOLS = 10, 6  # drawn of a large market, at least
_LONGEST_CYCLE = 12


def board(round: BaseRound, look: Look) -> Layout:
    """That of a blank round, in which no size and no shortened list follows the arrows."""
    drawn = excerpts([round])[0] if is_small(round.market) else _part(round)
    return Layout(drawn, [round], replace(look, blank=True))


def _part(round: BaseRound) -> Excerpt:
    """Some on whom the round turns, among others like them, in the market's order."""
    market, view = round.market, view_of(round)
    cycle = min(round.cycles, key=lambda cycle: len(cycle.students), default=None)
    if cycle and len(cycle.students) <= _LONGEST_CYCLE:
        pupils = list(cycle.students)
    else:
        pupils = list((cycle or view.focus() or view.sample()).students[: _STUDENTS - 2])
    places = _linked(view, pupils)
    pupils += [i for s in places for i in view.neighbours(s)[:2]][: max(_STUDENTS - len(pupils), 2)]
    rivals = (i for i, ranked in market.preferences.items() if not set(places).isdisjoint(ranked))
    pupils = _filled(pupils, rivals, _STUDENTS)
    listed = (s for i in pupils for s in market.preferences[i])
    places = _filled(places, _linked(view, pupils), len(places) + 3)
    places = _filled(places, listed, max(len(places) + 1, _SCHOOLS))
    students = [i for i in market.students if i in pupils]
    schools = [s for s in market.schools if s in places]
    [drawn] = excerpts([round], students, schools)
    return drawn._replace(note=drawn.note.replace(", as asked", ""), puzzle=True)


def _linked(view: View[BaseRound], pupils: Iterable[Student]) -> list[School]:
    """The schools at the ends of their arrows, but for the empty seats that are on no cycle."""
    arrows = (arrow for i in pupils for arrow in view.arrows(i))
    kept = [a for a in arrows if a.kind != "empty seat" or a.cycle is not None]
    kept.sort(key=lambda arrow: arrow.cycle is None)
    return list(dict.fromkeys(arrow.school for arrow in kept))[:_LONGEST_CYCLE]


def _filled(names: list[Name], others: Iterable[Name], total: int) -> list[Name]:
    """The names, made up to `total` with others in an order that means nothing."""
    mixed = sorted(others, key=lambda name: crc32(ascii(str(name)).encode()))
    return list(islice(dict.fromkeys(chain(names, mixed)), max(total, len(names))))
