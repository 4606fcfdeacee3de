"""One round of the page: its picture at every step, its caption, and the story of each step."""

from __future__ import annotations

from stcgraph.diagrams import pages
from stcgraph.diagrams.diagram import diagram
from stcgraph.diagrams.layout import Layout
from stcgraph.render import typesetting
from stcgraph.render.svg import Target, svg
from stcgraph.runs.round import BaseRound
from stcgraph.runs.story import Story, story_of
from stcgraph.runs.view import view_of
from stcgraph.stepper.markup import details, heading, image, words

_MARGIN = 8


def round_html(round: BaseRound, layout: Layout) -> str:
    title, story, view = round.title, story_of(round), view_of(round)
    question = ""
    if view.question and not round.is_final:
        question = f' data-question="{view.question}"' + " data-telling" * view.reasons_answer
    steps = "".join(
        f"<li>{words('strong', name)} {words('em', rule)}"
        f"{''.join(words('p', sentence) for sentence in sentences)}</li>"
        for (name, rule), sentences in zip(story.titles, story.sentences(), strict=True)
    )
    parts = [
        heading("h3", title),
        image(_picture(story, layout), f"Diagram: {title}"),
        words("p", " ".join(story.brief())),
        words("p", layout.excerpt.note, "left-out"),
        details("Step by step", f"<ol>{steps}</ol>"),
    ]
    return f'<div class="stc-round"{question}>{"".join(parts)}</div>'


def _picture(story: Story[BaseRound], layout: Layout) -> str:
    """A frame for each step. The last one, for a reader without scripts, tells the whole round."""
    round, steps = story.round, [*range(1, len(story.titles) + 1), None]
    scenes = [diagram(view_of(round, step), layout) for step in steps]
    frames = [pages.with_legend(scene, scene.keys).padded(_MARGIN) for scene in scenes]
    targets = {
        node: Target(
            place._replace(x=place.x + _MARGIN, y=place.y + _MARGIN),
            f"{node[0].title()} {typesetting.name_text(node[1])}",
            story.reason(node),
        )
        for node, place in layout.places.items()
    }
    return svg(frames, f"Diagram: {round.title}", first=len(frames) - 1, targets=targets)
