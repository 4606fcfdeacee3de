"""One round of the page: its picture at every step, its caption, and the story of each step."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from stcgraph.diagrams.look import Look
from stcgraph.gc_pause import paused
from stcgraph.runs.round import BaseRound
from stcgraph.runs.story import story_of
from stcgraph.runs.view import view_of
from stcgraph.stepper.markup import details, heading, image, packed, words
from stcgraph.stepper.pictures import Pictures


def round_html(round: BaseRound, look: Look, *, still: bool = True) -> str:
    """It reads without scripts. What only the player can use is packed into an attribute.

    The player has no use for the `still` picture, so a host that always has one can save making it.
    """
    return _written(round, look, None, still)[0]


def rounds_html(rounds: Iterable[BaseRound], look: Look) -> Iterator[str]:
    """The same for a page. Each builds on those before it, so none can be left out later."""
    pictures = None
    for round in rounds:
        html, pictures = _written(round, look, pictures, True)
        yield html


@paused
def _written(
    round: BaseRound, look: Look, earlier: Pictures | None, still: bool
) -> tuple[str, Pictures]:
    story, view, pictures = story_of(round), view_of(round), Pictures(round, look, earlier)
    write = look.writer(round.market)
    first = pictures.first
    data = f' data-number="{round.number}"'
    data += " data-rings" * pictures.has_rings
    if view.question and not round.is_final:
        data += f' data-question="{view.question}"' + " data-telling" * view.reasons_answer
    steps = "".join(
        _step(title, rule, map(write, sentences))
        for (title, rule), sentences in zip(story.titles, story.sentences(), strict=True)
    )
    parts = [
        heading("h3", round.title),
        image(first.still(), f"Diagram: {round.title}") if still else "",
        words("p", write(" ".join(story.brief()))),
        words("p", write(first.note), "left-out"),
        details("Step by step", f"<ol>{steps}</ol>"),
    ]
    more = packed(pictures.to_json())
    return f'<div class="stc-round"{data} data-more="{more}">{"".join(parts)}</div>', pictures


def outline_html(round: BaseRound) -> str:
    """Only its title and the names of its steps, for a host that draws rounds when asked."""
    steps = "".join(_step(title, rule) for title, rule in story_of(round).titles)
    data = f'data-number="{round.number}" data-outline'
    return f'<div class="stc-round" {data}>{heading("h3", round.title)}<ol>{steps}</ol></div>'


def _step(title: str, rule: str, sentences: Iterable[str] = ()) -> str:
    told = "".join(words("p", sentence) for sentence in sentences)
    return f"<li>{words('strong', title)} {words('em', rule)}{told}</li>"
