"""One round of the page: its picture at every step, its caption, and the story of each step."""

from __future__ import annotations

from stcgraph.diagrams import pages
from stcgraph.diagrams.diagram import diagram
from stcgraph.diagrams.layout import Layout
from stcgraph.narration.pointers import reason
from stcgraph.narration.rounds import caption, step_sentences, step_titles
from stcgraph.render import typesetting
from stcgraph.render.svg import Target, svg
from stcgraph.render.views import view_of
from stcgraph.runs.rounds import BaseRound, ProposalRound
from stcgraph.stepper.markup import details, heading, image, words

_MARGIN = 8


def round_html(round: BaseRound, layout: Layout) -> str:
    title = "Final state" if round.is_final else pages.round_title(round)
    lines = " ".join(caption(round))
    question = "" if round.is_final else f' data-question="{view_of(round).question}"'
    if isinstance(round, ProposalRound):
        question += " data-telling"  # its reasons say who is rejected
    steps = "".join(
        f"<li>{words('strong', name)} {words('em', rule)}"
        f"{''.join(words('p', sentence) for sentence in sentences)}</li>"
        for (name, rule), sentences in zip(step_titles(round), step_sentences(round), strict=True)
    )
    parts = [
        heading("h3", title),
        image(_picture(round, layout, title), f"Diagram: {title}"),
        words("p", lines),
        words("p", layout.excerpt.note, "left-out"),
        details("Step by step", f"<ol>{steps}</ol>"),
    ]
    return f'<div class="stc-round"{question}>{"".join(parts)}</div>'


def _picture(round: BaseRound, layout: Layout, title: str) -> str:
    """A frame for each step. The last one, for a reader without scripts, tells the whole round."""
    steps = [*range(1, view_of(round).steps + 1), None]
    scenes = [diagram(view_of(round, step), layout) for step in steps]
    frames = [pages.with_legend(scene, scene.keys).padded(_MARGIN) for scene in scenes]
    targets = {
        node: Target(
            place._replace(x=place.x + _MARGIN, y=place.y + _MARGIN),
            f"{node[0].title()} {typesetting.name_text(node[1])}",
            reason(round, node),
        )
        for node, place in layout.places.items()
    }
    return svg(frames, f"Diagram: {title}", first=len(frames) - 1, targets=targets)
