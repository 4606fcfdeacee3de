"""The round in which two runs part, side by side."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.figure import Figure

from stcgraph.analysis.difference import Difference
from stcgraph.diagrams import pages
from stcgraph.diagrams.excerpt import EXCERPT, excerpts, is_small
from stcgraph.model.names import Student, in_order
from stcgraph.render import canvas, typesetting
from stcgraph.render.scene import Scene, stack
from stcgraph.runs.rounds import BaseRound, ProposalRound

_MOVED_NAMED = 6


def draw_difference(
    difference: Difference, students: Iterable[Any] | None, schools: Iterable[Any] | None
) -> Figure:
    rounds = difference.rounds
    asked = [(_reusable(students), _reusable(schools))] * 2
    if students is None and schools is None and not all(is_small(r.market) for r in rounds):
        asked = _alike(rounds, _involved(difference))
    left, right = (
        stack([_heading(name), pages.round_page(round, *names, key=False)], 0)
        for name, round, names in zip(("First run", "Second run"), rounds, asked, strict=True)
    )
    width = left.width + right.width
    both = Scene(width, max(left.height, right.height), (*left.items, *right.moved(left.width, 0)))
    heading = [typesetting.paragraph(difference._headline(), "headline", width)]
    heading += [typesetting.paragraph(line, "caption", width) for line in _notes(difference)]
    page = stack([stack(heading, 3), pages.rule(width), both], 8)
    return canvas.figure(pages.with_legend(page, both.keys).padded(pages.MARGIN))


def _reusable(names: Any) -> Any:
    """Both sides read the names, which an iterator would give only once."""
    return list(names) if hasattr(names, "__next__") else names


def _heading(name: str) -> Scene:
    label = typesetting.paragraph(name, "name-off")
    return Scene(label.width, label.height - 8, tuple(label.moved(pages.MARGIN, 0)))


def _notes(difference: Difference) -> list[str]:
    moved = difference._lines()
    if len(moved) > _MOVED_NAMED:
        moved[_MOVED_NAMED:] = [f"and {len(moved) - _MOVED_NAMED:,} more"]
    return [difference._changed(), "; ".join(moved)]


def _alike(rounds: Sequence[BaseRound], students: list[str]) -> list[tuple[Any, Any]]:
    """These students and the schools linked to them in either run, so that both sides match."""
    present = [[i for i in students if i in r.market.parts.students_by_text] for r in rounds]
    linked = (excerpts([r], own)[0].schools for r, own in zip(rounds, present, strict=True) if own)
    schools = in_order({str(s) for side in linked for s in side})
    return [
        (own or None, [s for s in schools if s in r.market.parts.schools_by_text] or None)
        for r, own in zip(rounds, present, strict=True)
    ]


def _involved(difference: Difference) -> list[str]:
    """The first students who do something else in that round, or else end elsewhere."""
    a, b = difference.rounds
    differing = {i for i, _ in _doings(a) ^ _doings(b)} if difference.round else set()
    return list(map(str, in_order(differing or difference.moved)[:EXCERPT]))


def _doings(round: BaseRound) -> set[tuple[Student, str]]:
    doings = {(i, f"holds {s}") for i, s in round.before.items() if s is not None}
    doings |= {(i, f"in {cycle}") for cycle in round.cycles for i in cycle.students}
    if isinstance(round, ProposalRound):
        doings |= {(i, f"proposal {s}") for i, s in round.proposals}
        doings |= {(i, f"rejection {s}") for i, s in round.rejections}
    return {(str(i), what) for i, what in doings}
