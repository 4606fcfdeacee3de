"""A problem's sheet and its worked key, as printed pages."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from typing import Any

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from stcgraph.analysis.incentives import manipulations
from stcgraph.diagrams import pages
from stcgraph.diagrams.diagram import diagram
from stcgraph.diagrams.excerpt import excerpts
from stcgraph.diagrams.layout import layouts
from stcgraph.diagrams.legend import legend
from stcgraph.diagrams.look import Look
from stcgraph.io.atomic import replacing
from stcgraph.mechanisms.stc.choices import Search, TooManyChoices
from stcgraph.model.errors import warn
from stcgraph.model.names import Assignment
from stcgraph.render import canvas, typesetting
from stcgraph.render.scene import Scene, beside, stack
from stcgraph.runs.run import Run
from stcgraph.runs.story import story_of
from stcgraph.runs.view import view_of
from stcgraph.teaching.problems.features import MOST_ROUNDS
from stcgraph.words import listing

PAPER = 595.28, 841.89  # A4
_MARGIN, _GAP = 44, 16
_WIDTH = PAPER[0] - 2 * _MARGIN
_LINES = 8  # under each round of a key
_ANY_CYCLES = "A round may carry out any cycles of its graph that share no student."
_ADVICE = {
    "stc": _ANY_CYCLES,
    "ttc": _ANY_CYCLES,
    "da": "Proposals may be made together or one at a time.",
    "sd": "The students choose in the order of the priorities, which all schools share.",
}


def typed(mu: Assignment) -> str:
    """A matching as `mark` reads it."""
    return ", ".join(f"{i}-{s}" for i, s in mu.items() if s is not None) or "none"


def solution(run: Run[Any]) -> str:
    return "".join(f"Round {round.number}: {typed(round.nu)}\n" for round in run.rounds)


def _text(text: str, style: str = "caption", indent: float = 0) -> Scene:
    words = typesetting.paragraph(text, style, _WIDTH - indent)
    return words._replace(items=tuple(words.moved(indent, 0)))


def _line_to_fill(label: str) -> Scene:
    words = _text(label, "name")
    line = pages.rule(_WIDTH - words.width - 6)
    return beside([words, Scene(line.width, words.height, tuple(line.moved(0, words.height)))], 6)


def sheet(run: Run[Any], name: str, file: str, *, misreport: bool) -> list[Scene]:
    """Every diagram is the empty market, and every sheet has as many, so none tells the answer."""
    market, first = run.market, run.rounds[0]
    [layout] = layouts(excerpts([first]), [first], Look(blank=True))
    blank = diagram(view_of(first, 0), layout)
    task = [
        "Work this market by hand. In each round's diagram, mark the seats already held "
        "and draw the arrows. Under it, write the whole matching after that round.",
        _ADVICE.get(run.mechanism, ""),
        "You may not need every diagram." * (run.mechanism != "sd"),
    ]
    heading = [_text(run.title, "headline"), _text(name, "title")]
    heading.append(_text(" ".join(filter(None, task))))
    for k, (title, rule) in enumerate(story_of(first).titles, 1):
        heading.append(_text(f"{k}. {title}. {rule}", "small", 12))
    if lottery := market.lottery:
        order = ", ".join(map(str, sorted(lottery, key=lottery.__getitem__)))
        heading.append(_text(f"The lottery, best first: {order}."))
    heading.append(
        _text(
            f"Hand in a text file named {file}, with a line for each round that leaves out "
            "whoever has no seat. Its form is “Round 1: student-school, student-school”."
        )
    )
    blocks = [stack(heading, 5), _line_to_fill("Final matching:")]
    if misreport:
        blocks.append(_line_to_fill("On paper only: who gains by a misreport, and how?"))
    blocks.append(legend(blank.keys, _WIDTH))
    for k in range(len(market.students) if run.mechanism == "sd" else MOST_ROUNDS):
        blocks.append(stack([blank, _line_to_fill(f"After round {k + 1}:")], 9))
    return blocks


def key(run: Run[Any], name: str, *, misreport: bool) -> list[Scene]:
    """The answer first, and then each round with its picture and what happens in it."""
    rounds = list(run.rounds)
    placed = layouts(excerpts(rounds), rounds)
    pictures = [diagram(view_of(round), at) for round, at in zip(rounds, placed, strict=True)]
    answer = [*solution(run).splitlines(), f"Final matching: {typed(run.final.mu)}"]
    heading = [_text(f"{run.title}: key", "headline"), _text(name, "title")]
    heading.append(stack([_text(line) for line in answer], 1))
    heading.append(_text(" ".join(_other_ways(run))))
    if misreport:
        heading += [_text(str(found)) for found in manipulations(run.market, run.mechanism)]
        heading.append(_text("Other lists may gain as well."))
    heading.append(legend({key for picture in pictures for key in picture.keys}, _WIDTH))
    blocks = [stack(heading, 6)]
    for round, picture in zip(rounds, pictures, strict=True):
        told = stack(map(_text, story_of(round).brief(_LINES)), 2)
        blocks.append(stack([_text(round.title, "title"), picture, told], 5))
    return [*blocks, _text(story_of(run.final).ending)]


def _other_ways(run: Run[Any]) -> Iterator[str]:
    if run.mechanism in ("stc", "ttc", "da"):
        yield f"This is one right working. {_ADVICE[run.mechanism]}"
    if run.mechanism == "stc":
        search = Search(run.lottery, 30_000)
        try:
            branches = list(search.explore(run.log.start))
        except TooManyChoices:
            yield "Other choices may end at another matching, which is then right too."
            return
        left = {typed(branch.before) for branch in branches} | {typed(run.final.mu)}
        if others := sorted({typed(branch.after) for branch in branches} - left):
            ends = listing([f"({ending})" for ending in others], 4)
            yield f"Other choices of cycles end elsewhere, and are right too: {ends}."


def paginated(blocks: Iterable[Scene], footer: str) -> list[Scene]:
    """Pages of whole blocks. The paper is turned if they need it, and then they are shrunk."""
    blocks = list(blocks)
    wide, tall = max(block.width for block in blocks), max(block.height for block in blocks)

    def needed(paper: tuple[float, float]) -> float:
        return max(1, wide / (paper[0] - 2 * _MARGIN), tall / (paper[1] - 2 * _MARGIN))

    paper = min(PAPER, PAPER[::-1], key=needed)
    width, height, margin = (length * needed(paper) for length in (*paper, _MARGIN))
    filled: list[list[Scene]] = [[]]
    for block in blocks:
        if stack([*filled[-1], block], _GAP).height > height - 2 * margin and filled[-1]:
            filled.append([])
        filled[-1].append(block)
    made = []
    for number, own in enumerate(filled, 1):
        foot = _text(f"{footer} · page {number} of {len(filled)}", "note")
        items = *stack(own, _GAP).moved(margin, margin), *foot.moved(margin, height - margin + 6)
        made.append(Scene(width, height, items))
    return made


def save_pdf(path: str | PathLike[str], scenes: Sequence[Scene]) -> None:
    with (
        warnings.catch_warnings(record=True) as caught,
        # Embedding TrueType in each of a class's files, as other figures do, doubles the time.
        # matplotlib sizes a PDF's font subsets by ps.fonttype, so the two must agree.
        canvas.saving({"pdf.fonttype": 3, "ps.fonttype": 3, "savefig.bbox": "standard"}),
        replacing(path) as scratch,
        PdfPages(scratch, metadata=canvas.undated(path)) as book,
    ):
        for scene in scenes:
            figure = canvas.figure(scene)
            figure.set_size_inches(figure.get_size_inches() * PAPER[1] / max(scene[:2]))
            Figure.savefig(figure, book, format="pdf")
    if any("missing from" in str(one.message) for one in caught):  # once, not for each letter
        warn(f"{path}: no installed font has all the letters of the name, so some print as boxes.")
