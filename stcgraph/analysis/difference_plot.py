"""The round in which two runs part, side by side."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure

from stcgraph.diagrams import pages
from stcgraph.diagrams.excerpt import excerpts, is_small
from stcgraph.model.names import Student, in_order
from stcgraph.render import canvas, typesetting
from stcgraph.render.scene import Scene, stack
from stcgraph.runs.round import BaseRound
from stcgraph.runs.view import FOCUS


def draw_difference(
    headline: str,
    notes: Iterable[str],
    sides: Mapping[str, BaseRound],
    differing: Iterable[Student] | None,
    students: Iterable[Any] | None,
    schools: Iterable[Any] | None,
) -> Figure:
    """Of a large market it draws the `differing` students, or else those whose rounds differ."""
    a, b = rounds = list(sides.values())
    asked = [(_reusable(students), _reusable(schools))] * 2
    if students is None and schools is None and not all(is_small(r.market) for r in rounds):
        asked = _alike(rounds, list(map(str, in_order(differing or _apart(a, b))[:FOCUS])))
    left, right = (
        stack([_heading(name), pages.round_page(round, *names, key=False)], 0)
        for name, round, names in zip(sides, rounds, asked, strict=True)
    )
    width = left.width + right.width
    both = Scene(width, max(left.height, right.height), (*left.items, *right.moved(left.width, 0)))
    heading = [typesetting.paragraph(headline, "headline", width)]
    heading += [_note(line, width) for line in notes]
    page = stack([stack(heading, 3), pages.rule(width), both], 8)
    return canvas.figure(pages.with_legend(page, both.keys).padded(pages.MARGIN))


def _note(line: str, width: float) -> Scene:
    indent = 14 * line.startswith(" ")
    words = typesetting.paragraph(line.strip(), "caption", width - indent)
    return Scene(words.width + indent, words.height, tuple(words.moved(indent, 0)))


def _reusable(names: Any) -> Any:
    """Both sides read the names, which an iterator would give only once."""
    return list(names) if hasattr(names, "__next__") else names


def _heading(name: str) -> Scene:
    label = typesetting.paragraph(name, "name-off")
    return Scene(label.width, label.height - 8, tuple(label.moved(pages.MARGIN, 0)))


def _alike(rounds: Sequence[BaseRound], students: list[str]) -> list[tuple[Any, Any]]:
    """These students and the schools linked to them in either run, so that both sides match."""
    present = [[i for i in students if i in r.market.parts.students_by_text] for r in rounds]
    linked = (excerpts([r], own)[0].schools for r, own in zip(rounds, present, strict=True) if own)
    schools = in_order({str(s) for side in linked for s in side})
    return [
        (own or None, [s for s in schools if s in r.market.parts.schools_by_text] or None)
        for r, own in zip(rounds, present, strict=True)
    ]


def _apart(a: BaseRound, b: BaseRound) -> set[str]:
    """The students who end the round elsewhere or, if none does, who do something else in it."""

    def seats(round: BaseRound) -> set[tuple[str, ...]]:
        return {(str(i), str(s)) for i, s in round.nu.items() if s is not None}

    def doings(round: BaseRound) -> set[tuple[str, ...]]:
        events = round.moves.events(round.mu.keys())
        return {tuple(map(str, (e.student, e.kind, e.place, e.via))) for e in events}

    return {i for i, *_ in seats(a) ^ seats(b) or doings(a) ^ doings(b)}
