"""What the slides of a run show: the market, the rounds, the matching and the verdict."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from stcgraph.checks.stability import check
from stcgraph.diagrams import pages
from stcgraph.diagrams.diagram import diagram
from stcgraph.diagrams.excerpt import is_small
from stcgraph.diagrams.layout import Layout, arranged
from stcgraph.diagrams.look import Look
from stcgraph.diagrams.selection import chosen_rounds, few_rounds, selection_note
from stcgraph.display.tables import Table, market_tables, verdict_tables
from stcgraph.model.errors import option
from stcgraph.render.scene import Scene
from stcgraph.render.typesetting import wrap
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.runs.story import story_of
from stcgraph.runs.view import view_of
from stcgraph.teaching.slides import tables
from stcgraph.teaching.slides.composing import Content, composed
from stcgraph.teaching.slides.slide import BODY, Deck, Slide, fitted
from stcgraph.words import count

_ROUNDS, _ROUNDS_IF_LARGE = 12, 4
_NAMES_IF_LARGE = 6
_LEGIBLE = 0.75  # of a picture's natural size, which sets names 15 pixels high on a full HD screen
_FOOT_WIDTH = 660
_CASES = 4  # of each kind, in the verdict


def deck(
    run: Run[BaseRound], rounds: Iterable[int] | int | None, per: str, look: Look, *, insist: bool
) -> Deck:
    """Unless we `insist` on the look, lists that would make a picture illegible are left out."""
    option("per", per, ("step", "round"))
    if rounds is None:
        numbers = few_rounds(run, _ROUNDS if is_small(run.market.per_group) else _ROUNDS_IF_LARGE)
    else:
        numbers = [round.number for round in chosen_rounds(run, rounds)]
    chosen = chosen_rounds(run, [*numbers, len(run.rounds) + 1])
    placed = zip(chosen, arranged(chosen, look), strict=True)
    slides = _market(run, look)
    for layout, sharing in groupby(placed, key=lambda pair: pair[1]):
        own = [round for round, _ in sharing]
        part = _rounds(own, layout, per)
        if not insist and part[0].place.width < _LEGIBLE * part[0].picture.width:
            part = _rounds(own, arranged(own, replace(look, lists=False))[0], per)
        slides += part
    slides += _verdict(run, look)
    title = f"{run.title}{run.origin}"
    foot, *rest = wrap(f"{title}. {selection_note(run, chosen)}".strip(), "note", _FOOT_WIDTH)
    return Deck(title, foot + "…" * bool(rest), slides)


def _rounds(rounds: Iterable[BaseRound], layout: Layout, per: str) -> list[Slide]:
    return composed([content for round in rounds for content in _round(round, layout, per)])


def _round(round: BaseRound, layout: Layout, per: str) -> Iterator[Content]:
    """The final state is one slide, whatever `per` is."""
    story, note = story_of(round), layout.excerpt.note
    write = layout.look.writer(round.market)
    if per == "round" or round.is_final:
        notes = [line.strip() for line in story.text().split("\n")[1:]]
        picture = diagram(view_of(round), layout)
        yield Content(
            pages.round_title(round), picture, note, "", [*map(write, story.brief())], notes
        )
        return
    for step, ((name, rule), told) in enumerate(zip(story.titles, story.steps(), strict=True), 1):
        title, picture = (
            f"{round.title}, step {step}: {name}",
            diagram(view_of(round, step), layout),
        )
        yield Content(title, picture, note, rule, [*map(write, told)], [rule, *told])


def _market(run: Run[BaseRound], look: Look) -> list[Slide]:
    """The paper's table if it fits, and otherwise a row for each name."""
    market, lottery = run.given, run.lottery
    small = is_small(market.per_group)
    preferences, priorities = market_tables(market, None if small else _NAMES_IF_LARGE)
    caveat = run.log.mechanism.caveat
    priorities = priorities._replace(note=f"{priorities.note} {caveat}".strip())
    both = [preferences, priorities]
    if not (small and tables.on_one_slide(both)):
        both = [tables.turned(preferences, "choices"), tables.turned(priorities, "levels")]
    sizes = [count(len(market.students), "student"), count(len(market.schools), "school")]
    title = f"The market: {', '.join(sizes)}"
    notes = [
        f"{title}, {count(sum(market.capacities.values()), 'seat')}.",
        f"The mechanism: {run.title}{run.origin}. {caveat}".strip(),
        f"Lottery: {lottery.tie_breaking}, {lottery.source}.",
    ]
    return _of_tables(title, both, notes, run, look)


def _verdict(run: Run[BaseRound], look: Look) -> list[Slide]:
    """The cases behind it come first, if they need a slide of their own."""
    verdict, *cases = verdict_tables(check(run.given, run.matching), _CASES)
    verdict = verdict._replace(note=f"{run.caveat} {verdict.note}".strip())
    notes = [f"{label}: {holds}. {why}".strip() for label, holds, why in verdict.rows]
    notes = [f"{verdict.caption}.", *notes, verdict.note]
    if not any(why for _, _, why in verdict.rows):
        verdict = verdict._replace(
            headings=verdict.headings[:2], rows=[r[:2] for r in verdict.rows]
        )
    if len(tables.paged([verdict, *cases])) == 1:
        return _of_tables("The verdict", [verdict, *cases], notes, run, look)
    captions = [f"{table.caption}. {table.note}".strip() for table in cases]
    before = _of_tables("Who is passed over", cases, captions, run, look) if cases else []
    return before + _of_tables("The verdict", [verdict], notes, run, look)


def _of_tables(
    title: str, shown: Sequence[Table], notes: list[str], run: Run[BaseRound], look: Look
) -> list[Slide]:
    def slide(k: int, page: Scene) -> Slide:
        picture = look.lettered(page, run.market.per_group).padded(1)
        place = fitted(picture, BODY, tables.LARGEST)
        return Slide(f"{title}{' (continued)' * (k > 0)}", picture, place, notes)

    return [slide(k, page) for k, page in enumerate(tables.paged(shown))]
