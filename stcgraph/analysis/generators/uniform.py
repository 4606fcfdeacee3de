"""The textbook random market: correlated tastes without the correlation."""

from __future__ import annotations

from stcgraph.analysis.generators import correlated
from stcgraph.analysis.generators.draws import Draws
from stcgraph.analysis.generators.parts import Document, Size


def market(draws: Draws, size: Size, *, levels: int | None = None) -> Document:
    """Synthetic: every list and every priority order is independent and equally likely."""
    return correlated.market(draws, size, correlation=0, priority_correlation=0, levels=levels)
