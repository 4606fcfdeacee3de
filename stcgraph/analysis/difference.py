"""Where two runs part, and who ends elsewhere."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from stcgraph.analysis import input_changes
from stcgraph.analysis.parting import (
    explain,
    is_bare,
    is_traced,
    moved_between,
    parting,
    shown_round,
)
from stcgraph.display.html import short_table_html
from stcgraph.display.markup import Text, text_html
from stcgraph.mechanisms.traced.mechanism import traced
from stcgraph.model.errors import MarketError
from stcgraph.model.market import Market
from stcgraph.model.names import School, Student
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.words import count, joined, pronouns, school, shortened, student

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Difference:
    """The result of `diff`. It is false if the runs have the same rounds and the same matching.

    Between Boston, serial dictatorship or EADAM and another of ours, only the matching counts.

    Attributes
    ----------
    round
        The number of the first round that starts from another matching or makes other moves, or,
        against your own rounds, the first after which the matchings differ. None if there is
        none, or if one side is a matching alone.
    moved
        Each student who ends at another school, with her school in the first run and the second.
        A student whom one market lacks counts as unassigned there.
    changes
        What the runs were given that differs, in words.
    """

    runs: tuple[Run[Any], Run[Any]]
    round: int | None
    moved: Mapping[Student, tuple[School | None, School | None]]
    changes: tuple[str, ...]

    def __bool__(self) -> bool:
        # Programs rely on a diff with Boston, SD or EADAM being true only if the matchings differ.
        by_rounds = any(map(is_traced, self.runs)) or all(
            x.log.mechanism.format == 1 for x in self.runs
        )
        return bool(self.moved) or (self.round is not None and by_rounds)

    @property
    def rounds(self) -> tuple[BaseRound, BaseRound]:
        """That round of each run, or its final state where it has no such round.

        Against a matching alone, it is the first round to give a seat on which they end apart.
        """
        a, b = (shown_round(run, self.round, self.moved) for run in self.runs)
        return a, b

    def explain(self) -> str:
        """Why our mechanisms moved as they did, for the first students who differ."""
        return Text("\n".join(self._explanation))

    def draw(
        self, *, students: Iterable[Any] | None = None, schools: Iterable[Any] | None = None
    ) -> Figure:
        """A figure of `rounds` side by side: those asked for, a small market, or who differs."""
        from stcgraph.analysis.difference_plot import draw_difference

        moved = "; ".join(shortened(self._lines(), 6))
        told = [self._changed(), moved, self._ranked(), *self._why()]
        labels = self._labels if self.runs[0].label else ("First run", "Second run")
        sides = dict(zip(labels, self.rounds, strict=True))
        differing = None if self.round else self.moved
        return draw_difference(self._headline(), told, sides, differing, students, schools)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with every name as text."""
        moved = {str(i): [s if s is None else str(s) for s in two] for i, two in self.moved.items()}
        return {"round": self.round, "moved": moved, "changes": list(self.changes)}

    @property
    def _truth(self) -> Market | None:
        """The true market, if these are the two runs of a manipulation."""
        a, b = self.runs
        return a.truth if a.truth is b.truth else None

    @property
    def _labels(self) -> tuple[str, str]:
        a, b = (run.label or run.title for run in self.runs)
        return ("First run", "Second run") if a == b else (a, b)

    @cached_property
    def _explanation(self) -> list[str]:
        if self.round is None and not self.moved:
            return []
        lines = explain(self._labels, self.runs, self.round, self.moved)
        a, b = (run.market.preferences for run in self.runs)
        if any(b.get(i, ranked) != ranked for i, ranked in a.items()):
            lines.append("In these sentences, choices are counted in the lists of the run named.")
        return lines

    def _why(self) -> list[str]:
        """It is shown unasked to whoever sets her own work beside ours."""
        hers = any(is_traced(run) or (run.label and not run.truth) for run in self.runs)
        return self._explanation if hers else []

    def _headline(self) -> str:
        if self.round is None and not self.moved:
            same = " The rounds are the same." * (not any(map(is_bare, self.runs)))
            return f"Nobody ends elsewhere.{same}"
        parting = f"The runs part in round {self.round:,}, and " if self.round else ""
        who = count(len(self.moved), "student") if self.moved else "nobody"
        return f"{parting}{who} end{'s' * (len(self.moved) < 2)} elsewhere."

    def _rows(self) -> list[tuple[str, str, str]]:
        """Each moved student's two schools, each with its rank in her list."""
        a, b = (self._truth or run.market for run in self.runs)

        def rank(market: Market, i: Student, s: School | None) -> int | None:
            known = (
                str(i) in market.parts.students_by_text and str(s) in market.parts.schools_by_text
            )
            return market.rank(i, s) if known else None

        def cell(market: Market, i: Student, s: School | None) -> str:
            if str(i) not in market.parts.students_by_text:
                return "not in the market"
            own, before = rank(market, i, s), rank(a, i, s)
            if own and own != before and str(i) in a.parts.students_by_text:
                their = pronouns(i).their
                old = f"{before or 'not'} in {their} old one"
                return f"{school(s)} (choice {own} in {their} new list, {old})"
            return school(s) + (f" (choice {own})" if own else "")

        return [(str(i), cell(a, i, s), cell(b, i, t)) for i, (s, t) in self.moved.items()]

    def _lines(self) -> list[str]:
        return [f"{student(i)}: {first} → {second}" for i, first, second in self._rows()]

    def _changed(self) -> str:
        return f"Changed: {'; '.join(self.changes)}." if self.changes else ""

    def _ranked(self) -> str:
        first, second = self._labels
        return f"{first} → {second}. Choices are counted in the true lists." * bool(self._truth)

    def __repr__(self) -> str:
        lines = [self._changed(), self._headline(), *shortened(self._lines()), self._ranked()]
        return "\n".join(filter(None, [*lines, *self._why()]))

    def _repr_html_(self) -> str | None:
        if not self.moved:
            return None
        note = f"{self._changed()} {self._ranked()}".strip()
        table = short_table_html(["Student", *self._labels], self._rows(), self._headline(), note)
        return table + (text_html(self.explain()) if self._why() else "")


def diff(
    first: Any = None, second: Any = None, *, run_a: Any = None, run_b: Any = None
) -> Difference:
    """The `Difference` of two runs: under another lottery, say, or with one changed list.

    One of them may be a mapping, or a list of the matchings after each round. Students and schools
    are matched by name, so the markets and mechanisms may differ. `run_a` and `run_b` are other
    names for `first` and `second`.

    >>> import stcgraph as sg
    >>> run = sg.stc(sg.example("example-8"))
    >>> sg.diff(run, [{"i1": "s1"}, {"i1": "s1", "i2": "s3"}]).round
    2
    >>> sg.diff(run, {"i1": "s1", "i2": "s2", "i3": "s3"}).moved
    {'i1': ('s2', 's1'), 'i2': ('s1', 's2')}
    """
    given = [x for x in (first, run_a, second, run_b) if x is not None]
    ours = next((x for x in given if isinstance(x, Run)), None)
    if ours is None or len(given) != 2 or any(isinstance(x, Market | str) for x in given):
        kinds = joined([type(x).__name__ for x in given]) or "nothing"
        raise MarketError(
            "diff takes two runs, as from stc(market), or a run and a matching or a list of "
            f"matchings, not {kinds}."
        )
    a, b = (x if isinstance(x, Run) else _as_run(x, ours) for x in given)
    changes = input_changes.changes(a, b) if a is given[0] and b is given[1] else ()
    moved = moved_between(a.matching, b.matching)
    return Difference((a, b), parting(a, b), moved, tuple(changes))


def _as_run(rounds: Any, beside: Run[Any]) -> Run[Any]:
    """In the other run's market and lottery, so that both pictures show the same orders."""
    seed = beside.lottery.seed
    rule = None if seed is None else beside.lottery.tie_breaking
    title = "Your matching" if hasattr(rounds, "items") else "Your rounds"
    return traced(beside.market, rounds=rounds, title=title, seed=seed, tie_breaking=rule)
