"""Diagrams with their titles, captions and legend: one round, or a sheet of rounds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from stcgraph.diagrams.diagram import diagram
from stcgraph.diagrams.excerpt import is_small
from stcgraph.diagrams.layout import Layout, arranged
from stcgraph.diagrams.legend import legend
from stcgraph.diagrams.look import PLAIN, Look
from stcgraph.diagrams.selection import chosen_rounds, few_rounds, selection_note
from stcgraph.model.errors import MarketError, shown
from stcgraph.model.names import is_integer
from stcgraph.render import typesetting
from stcgraph.render.scene import Item, Layer, Scene, Stroke, flow, stack
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.runs.story import story_of
from stcgraph.runs.view import view_of
from stcgraph.words import count

MARGIN = 14
MOST_PANELS = 60  # beyond this a sheet outgrows what a PNG can hold
_TWO_COLUMNS = 640  # the widest panel that is set two abreast
_GUTTER = 30
_NARROWEST = 330  # a narrower picture would leave no room for words


def round_title(round: BaseRound) -> str:
    return "Final matching" if round.is_final else round.title


def panel(picture: Scene, title: str, subtitle: str, lines: Iterable[str], note: str) -> Scene:
    """A diagram under its title and over its caption."""
    width = max(picture.width, _NARROWEST)
    picture = Scene(width, picture.height, tuple(picture.moved((width - picture.width) / 2, 0)))
    heading = [
        typesetting.paragraph(title, "title", width),
        typesetting.paragraph(subtitle, "subtitle", width),
    ]
    words = [typesetting.paragraph(line, "caption", width) for line in lines]
    words.append(typesetting.paragraph(note, "aside", width))
    return stack([flow(heading, width, 10, 0), picture, stack(words, 2)], 6)


def rule(width: float) -> Scene:
    return Scene(width, 1, (Item((Stroke(((0, 0), (width, 0)), "rule"),), layer=Layer.BACK),))


def with_legend(scene: Scene, keys: set[tuple[str, str]]) -> Scene:
    key = legend(keys, scene.width)
    return stack([scene, rule(scene.width), key], 7) if key.height else scene


def round_panel(
    round: BaseRound, layout: Layout, subtitle: str, step: int | None = None, note: str = ""
) -> Scene:
    """The round, or one step of it, under its title and over what there is to say by then."""
    story, title = story_of(round), round_title(round)
    lines = story.brief()
    if layout.look.blank:
        step, title, lines = 0, round.name, []  # "of 4" would tell when the run ends
    elif step is not None:
        name, rule = story.titles[step - 1]
        subtitle = " · ".join(filter(None, [subtitle, f"step {step}: {name}"]))
        if step < len(story.titles):
            title = round.title
            if round.is_final or step < (view_of(round).question or len(story.titles)):
                lines = [rule]
    picture = diagram(view_of(round, step), layout)
    scene = panel(picture, title, subtitle, lines, f"{note} {layout.excerpt.note}".strip())
    return layout.look.lettered(scene, round.market)


def _require_step(round: BaseRound, step: object, blank: bool) -> None:
    if blank:
        raise MarketError("A blank round comes before every step. Give step or blank, not both.")
    names = [name for name, _ in story_of(round).titles]
    if not (is_integer(step) and step in range(1, len(names) + 1)):
        listed = "; ".join(f"{k}. {name}" for k, name in enumerate(names, 1))
        has = count(len(names), "step")
        raise MarketError(f"There is no step {shown(step)}: this round has {has} ({listed}).")


def round_page(
    round: BaseRound,
    students: Iterable[Any] | None = None,
    schools: Iterable[Any] | None = None,
    *,
    key: bool = True,
    step: int | None = None,
    **look: Any,
) -> Scene:
    """The figure of `round.draw`. `look` takes the fields of `Look`."""
    chosen = Look(**look)
    if step is not None:
        _require_step(round, step, chosen.blank)
    [layout] = arranged([round], chosen, students, schools)
    scene = round_panel(round, layout, round.log.mechanism.title, step)
    return (with_legend(scene, scene.keys) if key else scene).padded(MARGIN)


def sheet_rounds(run: Run[BaseRound], rounds: Iterable[Any] | int | None) -> list[BaseRound]:
    """Those asked for, or else a short run whole and a few rounds of a long one."""
    if rounds is not None:
        return chosen_rounds(run, rounds)
    final = len(run.rounds) + 1
    if is_small(run.market.per_group):
        return chosen_rounds(run, [*few_rounds(run, 11 if final <= 12 else 5), final])
    return chosen_rounds(run, few_rounds(run, 4) or final)


def sheet(
    run: Run[BaseRound],
    rounds: Sequence[BaseRound],
    students: Iterable[Any] | None = None,
    schools: Iterable[Any] | None = None,
    columns: int | None = None,
    look: Look = PLAIN,
) -> Scene:
    if len(rounds) == 1:
        return round_page(rounds[0], students, schools, **vars(look))
    placed = arranged(rounds, look, students, schools)
    panels = [round_panel(*pair, "") for pair in zip(rounds, placed, strict=True)]
    keys = {key for scene in panels for key in scene.keys}
    cell = max(scene.width for scene in panels)
    columns = min(columns or (2 if cell <= _TWO_COLUMNS else 1), len(panels))
    width = columns * (cell + _GUTTER) - _GUTTER

    key = legend(keys, cell, column=True).padded(8)
    spare_cell = len(panels) % columns and key.height <= 1.25 * panels[-1].height
    if spare_cell:
        panels.append(key)
    heading = [
        typesetting.paragraph(run.title, "headline", width),
        typesetting.paragraph(selection_note(run, rounds), "subtitle", width),
    ]
    parts = [stack(heading, 2)]
    for start in range(0, len(panels), columns):
        row = panels[start : start + columns]
        items = (
            item for k, scene in enumerate(row) for item in scene.moved(k * (cell + _GUTTER), 0)
        )
        parts += [rule(width), Scene(width, max(scene.height for scene in row), tuple(items))]
    page = stack(parts, 9)
    return (page if spare_cell else with_legend(page, keys)).padded(MARGIN)
