"""The whole page, as a file or as the output of a notebook cell."""

from __future__ import annotations

from collections.abc import Container, Iterable
from os import PathLike
from typing import Any

from stcgraph.checks.stability import check
from stcgraph.diagrams import pages
from stcgraph.diagrams.excerpt import is_small
from stcgraph.diagrams.look import PLAIN, Look
from stcgraph.diagrams.selection import chosen_rounds, few_rounds, limited_rounds, selection_note
from stcgraph.display.html import matching_html, verdict_html
from stcgraph.io.atomic import write_text
from stcgraph.model.market import Market
from stcgraph.render.notebook import running_marimo, shows_only_text
from stcgraph.render.styles import css_variables
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.stepper.frames import rounds_html
from stcgraph.stepper.markup import asset, heading, words
from stcgraph.stepper.summary import summary_html
from stcgraph.words import count

_CITY = 10_000  # students from which rebuilding a round takes long enough to notice
_MOST_ROUNDS, MOST_ASKED = 40, 200
_BUDGET = 1_800_000  # characters for all rounds, which leaves a page under 2 MB
_DARK_HOSTS = ('[data-jp-theme-light="false"]', ".vscode-dark", '[theme="dark"]')


def to_html(
    run: Run[BaseRound],
    path: str | PathLike[str] | None = None,
    *,
    rounds: Iterable[int] | int | None = None,
    look: Look = PLAIN,
) -> str:
    page = (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,">{words("title", run.title)}'
        "<style>@page{margin:12mm}</style></head>\n"
        f'<body class="stcgraph-page"><main>{fragment(run, rounds, look)}</main></body></html>\n'
    )
    if path is not None:
        write_text(path, page)
    return page


def mime_bundle(
    run: Run[BaseRound], include: Container[str] | None, exclude: Container[str] | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The stepper, and a PNG for viewers that show no HTML."""

    def wanted(kind: str) -> bool:
        if shows_only_text():
            return False
        return (not include or kind in include) and not (exclude and kind in exclude)

    if marimo := running_marimo():  # it runs a script only in a frame of its own
        return {"text/html": marimo.iframe(to_html(run)).text}, {}
    data: dict[str, Any] = {}
    metadata = {}
    if wanted("text/html"):
        data["text/html"] = fragment(run)
    if wanted("image/png"):
        from stcgraph.render import canvas

        picture = canvas.figure(pages.sheet(run, _preview(run)))
        data["image/png"], metadata["image/png"] = picture._repr_png_()
    return data, metadata


def _preview(run: Run[BaseRound]) -> list[BaseRound]:
    """The rounds of the PNG. A notebook stores it, so only a tiny market gets many."""
    market = run.market.per_group
    if not is_small(market):
        return chosen_rounds(run, 1)
    most = 7 if len(market.students) * len(market.schools) <= 20 else 3
    return chosen_rounds(run, [*few_rounds(run, most), len(run.rounds) + 1])


def fragment(
    run: Run[BaseRound], rounds: Iterable[int] | int | None = None, look: Look = PLAIN
) -> str:
    """The stepper as one element. It has no ids, so a page can hold any number of them."""
    shown = _rounds(run, rounds, look)
    note = selection_note(run, [round for round, _ in shown])
    script = f'(() => {{\n"use strict";\n{player_script()}{asset(__package__, "start.js")}}})();'
    extras = f"<style>{styles()}</style>\n", f"\n<script>{script}</script>"
    return element(run, [html for _, html in shown], look, note, extras)


def element(
    run: Run[BaseRound],
    sections: Iterable[str],
    look: Look = PLAIN,
    note: str = "",
    extras: tuple[str, str] = ("", ""),
) -> str:
    """What the player is made from. A host that brings `styles` and the script needs no extras."""
    market = run.market
    facts = [count(len(market.students), "student"), count(len(market.schools), "school")]
    if run.rounds:
        facts.append(count(len(run.rounds), "round"))
    verdict = verdict_html(check(run.given, run.matching))
    result = (
        matching_html(run.matching)
        + f'<div class="stc-verdict">{words("p", run.caveat)}{verdict}</div>'
    )
    switches = " data-rings" * (look.layout == "rings") + " data-lists" * look.lists
    parts = [
        heading("h2", run.title),
        words("p", f"{', '.join(facts)}. {note}".strip(), "facts"),
        summary_html(run) if note or not is_small(market.per_group) else "",
        f'<div class="stc-rounds"{switches}>{"".join(sections)}</div>',
        f'<div class="stc-result">{heading("h3", "Result")}<div>{result}</div></div>',
    ]
    # The last two classes keep MathJax from reading "$5 or $10" as a formula.
    content = "\n".join(parts).join(extras)
    html = f'<div class="stcgraph-run tex2jax_ignore mathjax_ignore">{content}</div>'
    return html.encode(errors="backslashreplace").decode()  # a lone surrogate has no UTF-8


def _rounds(
    run: Run[BaseRound], asked: Iterable[int] | int | None, look: Look
) -> list[tuple[BaseRound, str]]:
    """The rounds asked for, or as many as suit the market, and then the final state."""

    def written(numbers: list[int]) -> list[tuple[BaseRound, str]]:
        rounds = chosen_rounds(run, [*numbers, len(run.rounds) + 1])
        return list(zip(rounds, rounds_html(rounds, look), strict=True))

    if asked is not None:
        return written([round.number for round in limited_rounds(run, asked, MOST_ASKED, "A page")])
    most = _affordable(run.market.per_group)
    while True:  # long names can exceed the estimate
        shown = written(few_rounds(run, most))
        size = sum(len(html) for _, html in shown)
        if size <= _BUDGET or most == 1:
            return shown
        most = max(min(len(shown) * _BUDGET // size - 2, most - 1), 1)


def _affordable(market: Market) -> int:
    """How many rounds a page can be expected to hold."""
    if not is_small(market):
        return 12 if len(market.students) < _CITY else 3
    characters = 24_000 + 320 * len(market.students) * len(market.schools)
    return min(_BUDGET // characters, _MOST_ROUNDS)


def player_script() -> str:
    """JavaScript that declares `Player`, and runs nothing."""
    return asset(__package__, "atlas.js") + asset(__package__, "player.js")


def styles() -> str:
    return _theme() + asset(__package__, "stepper.css")


def _theme() -> str:
    """Dark follows the host in a notebook, and the reader's system on a page of its own."""
    light, dark = css_variables()
    hosts = ",".join(f"{host} .stcgraph-run" for host in _DARK_HOSTS)
    own = ".stcgraph-page,.stcgraph-run"
    return (
        f"{own}{{{light}color-scheme:light}}{hosts}{{{dark}color-scheme:dark}}"
        "@media screen and (prefers-color-scheme:dark)"
        f"{{.stcgraph-page,.stcgraph-page .stcgraph-run{{{dark}color-scheme:dark}}}}"
    )
