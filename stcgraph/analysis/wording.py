"""Small pieces of text that the results of research functions share."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from stcgraph.model.names import Name, School
from stcgraph.narration.words import with_kind

ROWS_PRINTED = 20


def listing(names: Iterable[object], most: int = 12, *, empty: str = "nobody") -> str:
    """The first few names, and a count of the rest."""
    texts = list(map(str, names))
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest or empty


def labelled(kind: str, names: Collection[Name], most: int = 12, *, empty: str = "nobody") -> str:
    """A listing that says whose the names are, where they are bare numbers."""
    return with_kind(kind, names, listing(names, most, empty=empty))


def place(school: School | None) -> str:
    return "no school" if school is None else labelled("School", [school])


def shortened(lines: Sequence[object]) -> list[str]:
    rest = len(lines) - ROWS_PRINTED
    return [*map(str, lines[:ROWS_PRINTED]), *[f"and {rest:,} more"] * (rest > 0)]


def text_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines with the first column set left and the others right."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    return [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]).rstrip()
        for first, *rest in (headings, *rows)
    ]


def html_table(
    headings: Sequence[str], rows: Sequence[Sequence[Any]], caption: str, note: str = ""
) -> str:
    """A table for a notebook, cut short if it is long, with a note under it."""
    from stcgraph.display.markup import block, paragraph, table_html

    if len(rows) > ROWS_PRINTED:
        note = f"The first {ROWS_PRINTED} of {len(rows):,} rows are shown. {note}"
    table = table_html(headings, rows[:ROWS_PRINTED], caption=caption)
    return table + block(paragraph(note)) if note else table
