"""Markets, matchings and verdicts in a notebook. Large ones are shortened."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from stcgraph.checks.verdict import Verdict
from stcgraph.display.markup import block, paragraph
from stcgraph.display.markup import table_html as table_html
from stcgraph.display.tables import ROWS, Table, market_tables, matching_tables, verdict_tables
from stcgraph.model.market import Market
from stcgraph.model.matching import Matching
from stcgraph.words import count


def market_html(market: Market) -> str:
    """The paper's table of preferences and priorities."""
    sizes = (
        count(len(market.students), "student"),
        count(len(market.schools), "school"),
        count(sum(market.capacities.values()), "seat"),
    )
    return block(paragraph(f"Market: {', '.join(sizes)}"), tables_html(market_tables(market)))


def matching_html(matching: Matching) -> str:
    return tables_html(matching_tables(matching))


def verdict_html(verdict: Verdict) -> str:
    return tables_html(verdict_tables(verdict))


def tables_html(tables: Iterable[Table]) -> str:
    parts = []
    for caption, headings, rows, note in tables:
        parts.append(table_html(headings, rows, caption))
        if note:
            parts.append(paragraph(note))
    return block(*parts)


def short_table_html(
    headings: Sequence[str], rows: Sequence[Sequence[object]], caption: str, note: str = ""
) -> str:
    """A table that is cut short if it is long, with a note under it."""
    if len(rows) > ROWS:
        note = f"The first {ROWS} of {len(rows):,} rows are shown. {note}"
    table = table_html(headings, rows[:ROWS], caption)
    return table + block(paragraph(note)) if note else table
