"""The result of `simulate`."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from stcgraph.analysis.simulation.design import KEYS, VERDICTS, Design, Record
from stcgraph.analysis.simulation.intervals import Estimate, Moments, wilson
from stcgraph.analysis.simulation.tally import Seatings, Tally
from stcgraph.checks.verdict import NOT_THE_TEXTBOOKS
from stcgraph.display.markup import block, paragraph, table_html
from stcgraph.display.tables import Table, text_table
from stcgraph.model.errors import MarketError, option, shown
from stcgraph.model.frames import frame
from stcgraph.model.names import School, Student
from stcgraph.words import count

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Row = tuple[Any, ...]

_ESTIMATE = ("mean", "low", "high", "n")
_HEADINGS = {
    "summary": (
        "mechanism",
        "measure",
        *_ESTIMATE,
        "difference",
        "difference_low",
        "difference_high",
    ),
    "chances": ("mechanism", "student", "school", "rank", "chance", "low", "high"),
}
_DIFFERENCES_SHOWN = ("unassigned", "first_choice", "mean_rank")


class Simulation:
    """Many draws of some mechanisms: their rows, their means and, in one market, their chances.

    Attributes
    ----------
    draws
        How many there were.
    mechanisms, measures
        The labels of the mechanisms, DA among them, and the names of what was measured.
    """

    def __init__(self, design: Design, tally: Tally, records: Iterable[Record]) -> None:
        self.draws = tally.draws
        self.mechanisms, self.measures = tuple(design.mechanisms), design.measures
        self._design, self._tally, self._records = design, tally, records

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One for each draw and mechanism. A row's `seed` reproduces its market and lottery."""
        headings, rows = self._table("rows")
        return [dict(zip(headings, row, strict=True)) for row in rows]

    def mean(self, mechanism: str, measure: str, *, confidence: float = 0.95) -> Estimate:
        """The mean over the draws, as `mean`, `low`, `high` and `n`.

        The interval is Student's or, for the share of draws in which something holds, Wilson's.
        """
        return self._estimate(self._tally.means, mechanism, measure, confidence)

    def difference(self, mechanism: str, measure: str, *, confidence: float = 0.95) -> Estimate:
        """The mean of this mechanism's value minus DA's in the same draw.

        Pairing cancels the luck of the draw, so this interval can exclude 0 where those of the
        two means overlap. For `mean_rank` and `unassigned`, a gain is a negative difference.
        """
        return self._estimate(self._tally.differences, mechanism, measure, confidence)

    def chances(self, mechanism: str = "stc") -> dict[Student, dict[School | None, float]]:
        """For each student, the share of lotteries that gave her each choice, or None."""
        return {
            i: {s: hits / self.draws for s, hits in times.items()}
            for i, times in self._seatings()[self._label(mechanism)].by_student()
        }

    def to_frame(self, table: str = "rows", *, confidence: float = 0.95) -> pd.DataFrame:
        """A pandas table of the "rows", the "summary" of means, or the "chances"."""
        types = {"rank": "Int64", "chance": float, "low": float, "high": float}
        return frame(*self._table(table, confidence), types if table == "chances" else None)

    def save(
        self,
        path: str | PathLike[str],
        table: str = "rows",
        *,
        confidence: float = 0.95,
        bom: bool = False,
    ) -> None:
        """Write a table of `to_frame` as .csv, .tsv or .xlsx. `bom` adds a byte-order mark."""
        from stcgraph.io.writing import write_table

        # No study file has these suffixes, so none can be overwritten here.
        option("The suffix of a table", Path(path).suffix.lower(), (".csv", ".tsv", ".xlsx"))
        write_table(path, *self._table(table, confidence), bom=bom)

    def draw(
        self,
        measures: str | Sequence[str] | None = None,
        *,
        difference: bool = False,
        confidence: float = 0.95,
        ax: Axes | None = None,
    ) -> Figure:
        """Means, or differences from DA, with their intervals: one panel for each measure."""
        from stcgraph.analysis.simulation.plot import DEFAULT_MEASURES, plot_estimates

        if measures is None:
            measures = (*DEFAULT_MEASURES, *self._design.own_measures)
        estimate = self.difference if difference else self.mean
        labels = self._rivals if difference and self._rivals else self.mechanisms
        panels = {
            name: {label: estimate(label, name, confidence=confidence) for label in labels}
            for name in ([measures] if isinstance(measures, str) else measures)
        }
        what = "Differences from DA" if difference else "Means"
        title = f"{what}, with {confidence * 100:g}% intervals\n{self.title}"
        return plot_estimates(panels, title, zero=difference, ax=ax)

    def _label(self, mechanism: str) -> str:
        return option("mechanism", mechanism, self.mechanisms)

    def _estimate(
        self, totals: Mapping[str, list[Moments]], mechanism: str, measure: str, confidence: float
    ) -> Estimate:
        column = self.measures.index(option("measure", measure, self.measures))
        return totals[self._label(mechanism)][column].estimate(_level(confidence))

    def _seatings(self) -> Mapping[str, Seatings]:
        if not self._tally.seatings:
            raise MarketError(
                "Chances need the same students in every draw: give simulate a Market."
            )
        return self._tally.seatings

    # Tables

    def _table(self, table: str, confidence: float = 0.95) -> tuple[list[str], Iterator[Row]]:
        """Headings and rows. A value that is missing is None."""
        confidence = _level(confidence)
        if option("table", table, ("rows", *_HEADINGS)) == "rows":
            return [*KEYS, *self.measures], self._draw_rows()
        if table == "summary":
            return list(_HEADINGS[table]), self._summary_rows(confidence)
        return list(_HEADINGS[table]), self._chance_rows(self._seatings(), confidence)

    def _draw_rows(self) -> Iterator[Row]:
        for record in self._records:
            for label in self.mechanisms:
                yield record["draw"], record["seed"], label, *record["figures"][label]

    def _summary_rows(self, confidence: float) -> Iterator[Row]:
        for label in self.mechanisms:
            for name in self.measures:
                mean = self.mean(label, name, confidence=confidence)
                difference = self.difference(label, name, confidence=confidence)
                yield label, name, *(None if math.isnan(x) else x for x in (*mean, *difference[:3]))

    def _chance_rows(self, seatings: Mapping[str, Seatings], confidence: float) -> Iterator[Row]:
        for label, seated in seatings.items():
            for i, times in seated.by_student():
                choices = len(seated.market.preferences[i])
                for rank, (s, hits) in enumerate(times.items(), 1):
                    chance = wilson(hits, self.draws, confidence)
                    yield label, i, s, rank if rank <= choices else None, *chance[:3]

    # Display

    @property
    def _rivals(self) -> list[str]:
        return [label for label in self.mechanisms if label != self._design.baseline]

    @property
    def title(self) -> str:
        multiple = ", multiple tie-breaking" * (self._design.tie_breaking == "multiple")
        return f"{count(self.draws, 'draw')}: {self._design.source}{multiple}"

    def overview(self) -> list[Table]:
        """The tables that show the study at a glance."""

        def cell(mechanism: str, measure: str) -> str:
            mean = self.mean(mechanism, measure)
            return f"{mean.mean * mean.n:,.0f} of {mean.n:,}" if measure in VERDICTS else str(mean)

        means = [[x, *(cell(m, x) for m in self.mechanisms)] for x in self.measures]
        tables = [
            Table("Means, with 95% intervals", ["measure", *self.mechanisms], means, self._note())
        ]
        if rivals := self._rivals:
            names = (*_DIFFERENCES_SHOWN, *self._design.own_measures)
            rows = [[x, *(str(self.difference(m, x)) for m in rivals)] for x in names]
            tables.append(Table("Differences from DA in the same draw", ["measure", *rivals], rows))
        return tables

    def _note(self) -> str:
        overrides = any(self.mean(label, "overridden").mean for label in self.mechanisms)
        notes = [NOT_THE_TEXTBOOKS] * overrides
        if self._design.may_have_groups:
            notes.append("Where schools have seat groups, the four verdicts hold by group.")
        if self._design.by_group:
            notes.append("In this study file, so do the counts violated and overridden.")
        return " ".join(notes)

    def summary_rows(self) -> list[dict[str, Any]]:
        headings, rows = self._table("summary")
        return [dict(zip(headings, row, strict=True)) for row in rows]

    def __repr__(self) -> str:
        blocks = [self.title]
        for caption, headings, rows, note in self.overview():
            blocks.append(
                "\n".join([caption, *text_table(headings, rows), *textwrap.wrap(note, 80)])
            )
        return "\n\n".join(blocks)

    def _repr_html_(self) -> str:
        page = ""
        for caption, headings, rows, note in self.overview():
            # In a narrow column an interval may move below its mean, but it stays in one piece.
            cells = [[name, *(x.replace(", ", ",\xa0") for x in rest)] for name, *rest in rows]
            page += table_html(headings, cells, caption if page else f"{self.title}. {caption}")
            page += block(paragraph(note)) if note else ""
        return page


def _level(confidence: object) -> float:
    if isinstance(confidence, Real) and 0 < float(confidence) < 1:
        return float(confidence)
    raise MarketError(
        f"confidence must lie between 0 and 1, as 0.95 does, not {shown(confidence)}."
    )
