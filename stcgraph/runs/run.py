"""The result of a mechanism."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Generic, TypeVar, overload

from stcgraph.engine.trace import Step, Trace
from stcgraph.model.lottery import Lottery
from stcgraph.model.market import Market
from stcgraph.model.matching import Matching, assignment_of, matching_from
from stcgraph.model.names import Assignment, ReadOnlyDict, School, Student
from stcgraph.runs.rounds import BaseRound

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from stcgraph.narration.why import Why

R = TypeVar("R", bound=BaseRound, covariant=True)

TITLES = {
    "stc": "Stable Transfer Cycles",
    "da": "Deferred acceptance",
    "da-schools": "Deferred acceptance, schools proposing",
    "ttc": "Top Trading Cycles",
    "boston": "Boston mechanism",
    "sd": "Serial dictatorship",
    "sic": "Stable improvement cycles",
    "eadam": "Efficiency-adjusted deferred acceptance",
}


class Rounds(Sequence[R]):
    """The rounds of a run. None is kept, so a long run stays small."""

    def __init__(self, trace: Trace, kind: type[R]) -> None:
        self._trace, self._kind = trace, kind

    def __len__(self) -> int:
        return len(self._trace.steps)

    @overload
    def __getitem__(self, index: int) -> R: ...
    @overload
    def __getitem__(self, index: slice) -> list[R]: ...
    def __getitem__(self, index: int | slice) -> R | list[R]:
        numbers = range(1, len(self) + 1)
        if isinstance(index, slice):
            return [self._kind(self._trace, number) for number in numbers[index]]
        if not -len(self) <= index < len(self):
            raise IndexError(f"No rounds[{index}]: this run has {len(self)}, counted from 0.")
        return self._kind(self._trace, numbers[index])

    def __iter__(self) -> Iterator[R]:
        return (self._kind(self._trace, k + 1) for k in range(len(self)))

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 10 else f"<{len(self):,} rounds>"


class Run(Generic[R]):
    """A mechanism's matching, and the rounds that led to it.

    A run stores only the moves. A round's sets and graph are rebuilt when asked for.

    Attributes
    ----------
    mechanism
        Its short name, such as "stc", "da" or "ttc".
    lottery
        The tie-breaker, with its `seed` (None for the market's own) and `tie_breaking`.
    engine
        "graph" or "fast" for Stable Transfer Cycles, otherwise None.
    options
        What else decided the result: for STC, `start` ("null", "da" or "given") and whether
        there was a `custom_rule`.
    """

    def __init__(
        self,
        market: Market,
        mechanism: str,
        lottery: Lottery,
        kind: type[R],
        steps: Sequence[Step] | Callable[[], Sequence[Step]],
        result: Assignment,
        *,
        start: Assignment | None = None,
        engine: str | None = None,
        options: dict[str, Any] | None = None,
    ) -> None:
        self.market, self.mechanism, self.lottery = market, mechanism, lottery
        self.engine, self.options = engine, ReadOnlyDict(options or {})
        self.matching = matching_from(market, result)
        self._kind, self._steps, self._start = kind, steps, start

    @cached_property
    def _trace(self) -> Trace:
        steps = self._steps() if callable(self._steps) else self._steps
        # Without a step, the run is at its result from the start.
        start = assignment_of(self.start) if steps else assignment_of(self.matching)
        return Trace(self.mechanism, self.lottery, start, steps)

    @cached_property
    def start(self) -> Matching:
        """The matching before the first round."""
        return matching_from(self.market, self._start or dict.fromkeys(self.market.students))

    @property
    def title(self) -> str:
        return TITLES[self.mechanism]

    @property
    def rounds(self) -> Rounds[R]:
        return Rounds(self._trace, self._kind)

    @property
    def final(self) -> R:
        """The state after the last round, in which nothing more can happen."""
        return self._kind(self._trace, len(self._trace.steps) + 1)

    def draw(
        self,
        *,
        rounds: Iterable[int] | int | None = None,
        students: Iterable[Student] | None = None,
        schools: Iterable[School] | None = None,
        columns: int | None = None,
    ) -> Figure:
        """Draw the rounds on one sheet: all of a short run, and a stated few of a long one.

        `rounds` takes round numbers, from 1; the number after the last is the final matching.
        `students` and `schools` are as in `Round.draw`.
        """
        from stcgraph.diagrams.figures import draw_run

        return draw_run(self, rounds=rounds, students=students, schools=schools, columns=columns)

    def save_gif(
        self,
        path: str | PathLike[str],
        *,
        rounds: Iterable[int] | int | None = None,
        seconds: float = 1.5,
    ) -> None:
        """Write the run as a looping animation, in which a frame lasts `seconds`."""
        from stcgraph.diagrams.animation import save_gif

        save_gif(self, path, rounds=rounds, seconds=seconds)

    def to_html(
        self, path: str | PathLike[str] | None = None, *, rounds: Iterable[int] | int | None = None
    ) -> str:
        """The stepper: a self-contained page that plays the run. It is also written to `path`.

        A long run gets a summary and a stated selection of rounds, unless `rounds` names them.
        """
        from stcgraph.stepper.page import to_html

        return to_html(self, path, rounds=rounds)

    def _repr_mimebundle_(
        self, include: Container[str] | None = None, exclude: Container[str] | None = None
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        from stcgraph.stepper.page import mime_bundle

        return mime_bundle(self, include, exclude)

    def why(self, student: Student) -> Why:
        """Her path through the rounds, and why she is not at each school she ranked higher."""
        from stcgraph.narration.why import why

        return why(self, student)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the market, lottery, options and moves as JSON, for `load_run`."""
        from stcgraph.runs.saved import save_run

        save_run(self, path)

    def __repr__(self) -> str:
        total = len(self.matching)
        facts = [f"{total - len(self.matching.unassigned):,} of {total:,} students assigned"]
        if self.engine:
            count = len(self.rounds)
            facts += [f"{count:,} round{'s' * (count != 1)}", f"{self.engine} engine"]
        return f"<Run of {self.title}: {', '.join(facts)}>"
