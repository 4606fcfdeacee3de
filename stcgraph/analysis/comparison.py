"""Several mechanisms side by side, on one market and one lottery."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from stcgraph.analysis.summary import Summary, summarize
from stcgraph.checks.verdict import PROPERTIES
from stcgraph.display.html import short_table_html
from stcgraph.display.tables import text_table
from stcgraph.mechanisms.classic import deferred_acceptance
from stcgraph.mechanisms.registry import MECHANISMS, Mechanisms, matching_of, resolve_all
from stcgraph.model.errors import shown
from stcgraph.model.frames import frame
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.names import ReadOnlyDict
from stcgraph.words import count, listing

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_RANKS_APART = 5  # later choices are shown together
_MEASURES = {
    "unassigned": "Unassigned",
    "mean_rank": "Mean rank if assigned",
    "better": "Better off than under DA",
    "worse": "Worse off than under DA",
    "violated": "Violations, constrained",
    "overridden": "Violations, unconstrained",
    **PROPERTIES,
}


class Comparison(Mapping[str, Summary]):
    """The result of `compare`: a mapping from each mechanism's label to its `Summary`.

    Attributes
    ----------
    runs
        What each mechanism returned, by its label.
    """

    def __init__(self, market: Market, lottery: Lottery, runs: Mapping[str, Any], da: Any) -> None:
        self.market, self.lottery, self.runs = market, lottery, ReadOnlyDict(runs)
        self._summaries = {
            label: summarize(market, matching_of(market, run), da.matching)
            for label, run in runs.items()
        }

    def __getitem__(self, label: str) -> Summary:
        if label not in self._summaries:
            raise KeyError(f"{shown(label)} was not compared. The labels are {listing(self)}.")
        return self._summaries[label]

    def __iter__(self) -> Iterator[str]:
        return iter(self._summaries)

    def __len__(self) -> int:
        return len(self._summaries)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One flat row for each mechanism, ending with the counts `rank_1`, `rank_2` and so on."""
        ranks = range(1, self._last_rank() + 1)
        return [
            {
                "mechanism": label,
                **one.figures(),
                **{f"rank_{k}": one.ranks.get(k, 0) for k in ranks},
            }
            for label, one in self.items()
        ]

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON: the lottery, `rows`, and the students behind the counts by name."""
        groups = ("better", "worse", "unassigned")
        return {
            "lottery": {"seed": self.lottery.seed, "tie_breaking": self.lottery.tie_breaking},
            "rows": self.rows,
            "students": {
                label: {group: list(map(str, getattr(one, group))) for group in groups}
                for label, one in self.items()
            },
        }

    def to_frame(self) -> pd.DataFrame:
        """`rows` as a pandas table."""
        rows = self.rows
        return frame(list(rows[0]), [list(row.values()) for row in rows])

    def draw(self) -> Figure:
        """Plot the ranks received, who gains and loses, the violations and the verdicts."""
        from stcgraph.analysis.comparison_plot import draw_comparison

        return draw_comparison(self)

    def _last_rank(self) -> int:
        return max((rank for one in self.values() for rank in one.ranks), default=0)

    def _rank_bands(self) -> dict[str, list[int]]:
        """For each choice, or band of late choices, its count under each mechanism."""
        last = self._last_rank()
        apart = last if last <= _RANKS_APART + 1 else _RANKS_APART
        bands = {f"Choice {k}": range(k, k + 1) for k in range(1, apart + 1)}
        if last > apart:
            bands[f"Choices {apart + 1} to {last}"] = range(apart + 1, last + 1)
        return {
            name: [sum(one.ranks.get(k, 0) for k in band) for one in self.values()]
            for name, band in bands.items()
        }

    def _title(self) -> str:
        return (
            f"{count(len(self.market.students), 'student')}, "
            f"{count(len(self.market.schools), 'school')}, "
            f"{self.lottery.tie_breaking} lottery ({self.lottery.source})"
        )

    def _table(self) -> tuple[list[str], list[list[str]]]:
        """Headings and rows, with a column for each mechanism."""
        figures = [one.figures() for one in self.values()]
        lines = self._rank_bands() | {
            name: [row[key] for row in figures] for key, name in _MEASURES.items()
        }
        return ["", *self], [[name, *map(_cell, values)] for name, values in lines.items()]

    def _who(self) -> list[tuple[str, str, str]]:
        """Who is better and who is worse off, for each mechanism that differs from DA."""
        changed = ((label, one) for label, one in self.items() if one.better or one.worse)
        return [(label, listing(one.better, 5), listing(one.worse, 5)) for label, one in changed]

    def __repr__(self) -> str:
        lines = [self._title(), *text_table(*self._table())]
        if who := self._who():
            lines += [
                "",
                "Against DA:",
                *("{}: better for {}; worse for {}".format(*w) for w in who),
            ]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        page = short_table_html(*self._table(), self._title())
        if who := self._who():
            page += short_table_html(["Mechanism", "Better off", "Worse off"], who, "Against DA")
        return page


def _cell(value: float | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else f"{value:,}" if isinstance(value, int) else f"{value:.2f}"


def compare(
    market: Market,
    mechanisms: Mechanisms | None = None,
    *,
    seed: int | None = None,
    tie_breaking: str | None = None,
) -> Comparison:
    """Run several mechanisms on one market and lottery, and judge each against DA and by `check`.

    `mechanisms` is a list of short names and of functions of a market, or {label: mechanism}. The
    default is all of ours. `seed` and `tie_breaking` are as in `stc`.

    >>> import stcgraph as sg
    >>> result = sg.compare(sg.example("example-8"), ["stc", "ttc"])
    >>> result["stc"].better, result["stc"].ranks, result["stc"].verdict.stable
    (('i1', 'i2'), {1: 2, 3: 1}, True)
    """
    functions = resolve_all(MECHANISMS if mechanisms is None else mechanisms)
    da = deferred_acceptance(market, seed=seed, tie_breaking=tie_breaking)
    runs = {
        label: da
        if run is deferred_acceptance
        else run(market, seed=seed, tie_breaking=tie_breaking)
        for label, run in functions.items()
    }
    return Comparison(market, da.lottery, runs, da)
