"""What stands for the rounds and students that a page leaves out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from math import ceil

from stcgraph.display.html import table_html
from stcgraph.model.matching import matching_rows
from stcgraph.render.charts import bar_chart
from stcgraph.render.scene import Scene
from stcgraph.render.svg import svg
from stcgraph.render.typesetting import name_text
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.runs.view import view_of
from stcgraph.stepper.markup import details, image

_RANKS = 8  # worse ranks share a bar
_BARS = 100
_SCHOOLS = 1000


def summary_html(run: Run[BaseRound]) -> str:
    charts = [_ranks(run), _moves(run) if run.rounds else "", _fill(run)]
    return f'<div class="stc-summary">{"".join(charts)}</div>'


def _chart(title: str, scene: Scene, table: str) -> str:
    description = f"Bar chart: {title}. Its numbers follow."
    picture = image(svg([scene], description), description)
    style = "display:inline-block;vertical-align:top;max-width:100%"
    return f'<div style="{style}">{picture}{details(f"{title}, as a table", table)}</div>'


def _ranks(run: Run[BaseRound]) -> str:
    title = "Ranks received"
    ranks = Counter(row[2] for row in matching_rows(run.matching)[1])
    unassigned = ranks.pop(None, 0)
    bars = {str(k): ranks[k] for k in range(1, min(max(ranks, default=0), _RANKS) + 1)}
    if worse := sum(number for rank, number in ranks.items() if rank > _RANKS):
        bars[f"{_RANKS + 1}+"] = worse
    bars["none"] = unassigned
    top = max(bars.values())
    scene = bar_chart(title, list(bars.values()), top, f"{top:,}", list(bars))
    rows = [*sorted(ranks.items()), ("unassigned", unassigned)]
    return _chart(title, scene, table_html(["Rank", "Students"], [(k, f"{n:,}") for k, n in rows]))


def _bins(count: int) -> list[range]:
    """At most `_BARS` stretches of equal length, but for the last."""
    size = max(ceil(count / _BARS), 1)
    return [range(start, min(start + size, count)) for start in range(0, count, size)]


def _means(values: Sequence[float]) -> list[float]:
    return [sum(values[k] for k in stretch) / len(stretch) for stretch in _bins(len(values))]


def _moves(run: Run[BaseRound]) -> str:
    noun = view_of(run.final).counted
    title = f"{noun} per round"
    counts = [moves.size for moves in run.log.moves]
    bins, means = _bins(len(counts)), _means(counts)
    heading = title if len(bins[0]) == 1 else f"{title} ({len(bins[0]):,}-round means)"
    top = ceil(max(means))
    scene = bar_chart(heading, means, top, f"{top:,}", ["round 1", f"round {len(counts):,}"])
    rows = [
        (f"{b[0] + 1} to {b[-1] + 1}" if len(b) > 1 else b[0] + 1, sum(counts[k] for k in b))
        for b in bins
    ]
    return _chart(title, scene, table_html(["Rounds", noun], rows))


def _fill(run: Run[BaseRound]) -> str:
    title = "Fill per school"
    capacities, enrolled = run.market.capacities, run.matching.by_school
    shares = sorted((len(enrolled[s]) / q for s, q in capacities.items() if q), reverse=True)
    scene = bar_chart(title, _means(shares), 1, "100%", ["fullest", "emptiest"])
    rows = [
        (name_text(s), f"{len(enrolled[s]):,}", f"{capacities[s]:,}")
        for s in run.market.schools[:_SCHOOLS]
    ]
    caption = (
        f"The first {_SCHOOLS:,} of {len(capacities):,}" if len(capacities) > _SCHOOLS else None
    )
    return _chart(title, scene, table_html(["School", "Filled", "Seats"], rows, caption))
