"""HTML that reads the same in a trusted notebook, an untrusted one and a plain page.

An untrusted notebook loses style sheets but keeps simple inline styles. No colour is set for
text or background, so the theme's own apply.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

_CELL = "text-align:left;vertical-align:top;padding:0.25em 0.7em"
_RULE = "border-bottom:1px solid #888888"
_SENTENCE = "padding-left:3em;text-indent:-1.5em"
_UNBROKEN = 14  # a cell of up to this many characters stays on one line


def escaped(value: object) -> str:
    """Any value as HTML text. None is blank."""
    return "" if value is None else escape(str(value))


def block(*parts: str) -> str:
    """Wrap HTML in the classes that keep MathJax from reading `$5 or $10` as a formula."""
    style = "overflow-x:auto"
    return f'<div class="tex2jax_ignore mathjax_ignore" style="{style}">{"".join(parts)}</div>'


def paragraph(text: str) -> str:
    return f'<p style="margin:0 0 0.8em 0">{escaped(text)}</p>'


def text_html(text: str) -> str:
    """Indented text as paragraphs, which wrap to the page: unindented lines are headings."""
    lines = []
    for line in text.split("\n"):
        if line.startswith(" "):
            lines.append(f'<div style="{_SENTENCE}">{escaped(line.strip())}</div>')
        else:
            lines.append(f'<div style="margin-top:0.4em"><strong>{escaped(line)}</strong></div>')
    return block(*lines)


class Text(str):
    """A string that shows as itself, without quotes, when left at the end of a notebook cell."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str.__str__(self)

    def _repr_html_(self) -> str:
        return text_html(self)


def _cell(value: object) -> str:
    wrap = "pre" if len(str(value)) <= _UNBROKEN else "pre-wrap"
    return f'<td style="{_CELL};white-space:{wrap}">{escaped(value)}</td>'


def table_html(
    headings: Sequence[object], rows: Iterable[Sequence[object]], caption: str | None = None
) -> str:
    """A table in which every heading and cell shows as typed. None is an empty cell."""
    title = ""
    if caption:
        style = "caption-side:top;text-align:left;font-weight:bold;color:inherit;padding:0.25em 0"
        title = f'<caption style="{style}">{escaped(caption)}</caption>'
    head = "".join(f'<th scope="col" style="{_CELL};{_RULE}">{escaped(h)}</th>' for h in headings)
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return block(
        f'<table style="border-collapse:collapse;table-layout:auto;margin:0 0 0.6em 0">{title}'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )
