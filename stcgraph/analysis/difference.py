"""Where two runs part, and who ends elsewhere."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from stcgraph import words
from stcgraph.display.html import short_table_html
from stcgraph.model.errors import MarketError
from stcgraph.model.market import Market
from stcgraph.model.matching import assignment_of
from stcgraph.model.names import ReadOnlyDict, School, Student, in_order
from stcgraph.runs.record import moves, options, seated
from stcgraph.runs.rounds import BaseRound, Outcome
from stcgraph.runs.run import Run
from stcgraph.words import count, labelled, shortened, student

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Difference:
    """The result of `diff`. It is false if the runs have the same moves and the same matching.

    Attributes
    ----------
    round
        The number of the first round that starts from another matching or makes other moves.
        None if there is none, or if a mechanism is not told in rounds.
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
        return self.round is not None or bool(self.moved)

    @property
    def rounds(self) -> tuple[BaseRound, BaseRound]:
        """That round of each run, or its final state where it has no such round."""
        k = self.round
        a, b = (run.rounds[k - 1] if k and k <= len(run.rounds) else run.final for run in self.runs)
        return a, b

    def draw(
        self, *, students: Iterable[Any] | None = None, schools: Iterable[Any] | None = None
    ) -> Figure:
        """Draw `rounds` side by side: those asked for, a small market whole, or whoever differs."""
        from stcgraph.analysis.difference_plot import draw_difference

        return draw_difference(self, students, schools)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for JSON, with every name as text."""
        moved = {str(i): list(map(_text, pair)) for i, pair in self.moved.items()}
        return {"round": self.round, "moved": moved, "changes": list(self.changes)}

    def _headline(self) -> str:
        if not self:
            return "Nobody ends elsewhere." + " The rounds are the same." * _have_rounds(self.runs)
        parting = f"The runs part in round {self.round:,}, and " if self.round else ""
        who = count(len(self.moved), "student") if self.moved else "nobody"
        return f"{parting}{who} end{'s' * (len(self.moved) < 2)} elsewhere."

    def _rows(self) -> list[tuple[str, str, str]]:
        """Each moved student's two schools, each with its rank in the list of that run."""

        def cell(market: Market, i: Student, s: School | None) -> str:
            if str(i) not in market.parts.students_by_text:
                return "not in the market"
            return words.school(s) + (f" (choice {rank})" if (rank := market.rank(i, s)) else "")

        a, b = (run.market for run in self.runs)
        return [(str(i), cell(a, i, s), cell(b, i, t)) for i, (s, t) in self.moved.items()]

    def _lines(self) -> list[str]:
        return [f"{student(i)}: {first} → {second}" for i, first, second in self._rows()]

    def _changed(self) -> str:
        return f"Changed: {'; '.join(self.changes)}." if self.changes else ""

    def __repr__(self) -> str:
        return "\n".join([self._changed(), self._headline(), *shortened(self._lines())]).strip()

    def _repr_html_(self) -> str | None:
        if not self.moved:
            return None
        a, b = self.runs
        names = ("First run", "Second run") if a.title == b.title else (a.title, b.title)
        headings = ["Student", *names]
        return short_table_html(headings, self._rows(), self._headline(), self._changed())


def diff(run_a: Run[Any], run_b: Run[Any]) -> Difference:
    """Compare two runs: under another lottery, say, or with one more seat or one changed list.

    Students and schools are matched by name, so the markets and mechanisms may differ.

    >>> import stcgraph as sg
    >>> truth, lie = (sg.stc(sg.example(x)) for x in ("manipulation", "manipulation-misreport"))
    >>> sg.diff(truth, lie).moved["i2"]
    ('s2', 's1')
    """
    for run in (run_a, run_b):
        if not isinstance(run, Run):
            raise MarketError(
                f"diff takes two runs, as from stc(market), not {type(run).__name__}."
            )
    return Difference(
        (run_a, run_b), _parting(run_a, run_b), _moved(run_a, run_b), tuple(_changes(run_a, run_b))
    )


def _have_rounds(runs: tuple[Run[Any], Run[Any]]) -> bool:
    return not any(issubclass(run._kind, Outcome) for run in runs)


def _parting(a: Run[Any], b: Run[Any]) -> int | None:
    if not _have_rounds((a, b)):
        return None
    if seated(assignment_of(a.start)) != seated(assignment_of(b.start)):
        return 1
    pairs = zip_longest(*(map(moves, run._trace.steps) for run in (a, b)))
    return next((number for number, (x, y) in enumerate(pairs, 1) if x != y), None)


def _text(school: School | None) -> str | None:
    return None if school is None else str(school)


def _moved(a: Run[Any], b: Run[Any]) -> Mapping[Student, tuple[School | None, School | None]]:
    first, second = ({str(i): s for i, s in run.matching.items()} for run in (a, b))
    names = {**b.market.parts.students_by_text, **a.market.parts.students_by_text}
    moved = [i for text, i in names.items() if _text(first.get(text)) != _text(second.get(text))]
    return ReadOnlyDict((i, (first.get(str(i)), second.get(str(i)))) for i in in_order(moved))


def _changes(a: Run[Any], b: Run[Any]) -> Iterator[str]:
    if a.mechanism != b.mechanism:
        yield f"the mechanism, from {a.mechanism} to {b.mechanism}"
    else:
        first, second = options(a), options(b)
        for key in first:
            if first[key] != second.get(key):
                yield "the cycle rule" if key == "custom_rule" else f"the option {key}"
    if _lottery(a) != _lottery(b):
        yield "the lottery"
    if a.market is not b.market:
        yield from _market_changes(a.market.to_dict(), b.market.to_dict())


def _lottery(run: Run[Any]) -> object:
    own = run.market.to_dict().get("lottery") if run.lottery.seed is None else None
    return run.lottery.seed, run.lottery.tie_breaking, own


def _market_changes(a: Mapping[str, Any], b: Mapping[str, Any]) -> Iterator[str]:
    found = {}
    for kind, side in (("Student", "students"), ("School", "schools")):
        found[kind, f"{side} removed:"] = [name for name in a[side] if name not in b[side]]
        found[kind, f"{side} added:"] = [name for name in b[side] if name not in a[side]]
    lists = a["students"].items()
    found["Student", "the list of"] = [
        i for i, ranked in lists if b["students"].get(i, ranked) != ranked
    ]
    shared = [(s, old, b["schools"][s]) for s, old in a["schools"].items() if s in b["schools"]]
    for key, what in {
        "capacity": "the seats of",
        "priorities": "the priorities of",
        "unlisted": "who is eligible at",
        "constrained": "the constraints of",
        "seat_groups": "the seat groups of",
    }.items():
        found["School", what] = [s for s, old, new in shared if old.get(key) != new.get(key)]
    for (kind, what), names in found.items():
        if names:
            yield f"{what} {labelled(kind, names, 5)}"
