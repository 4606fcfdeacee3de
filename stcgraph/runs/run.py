"""The result of a mechanism."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from contextvars import ContextVar
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from stcgraph.model.market import Market
from stcgraph.model.matching import matching_from
from stcgraph.model.names import School, Student
from stcgraph.runs.answers import Why
from stcgraph.runs.cutoffs import Cutoffs
from stcgraph.runs.log import ByRound, Log
from stcgraph.runs.round import BaseRound
from stcgraph.words import count

if TYPE_CHECKING:
    from matplotlib.figure import Figure


R = TypeVar("R", bound=BaseRound, covariant=True)

# Whoever wants to know which runs a user's function makes sets a callback here.
ON_RUN: ContextVar[Callable[[Run[Any]], None] | None] = ContextVar("on_run", default=None)


class Rounds(ByRound[R]):
    def __init__(self, log: Log) -> None:
        self._log = log

    def __len__(self) -> int:
        return len(self._log.moves)

    def item(self, index: int) -> R:
        return cast(R, self._log.mechanism.round(self._log, index + 1))

    def __repr__(self) -> str:
        return repr(list(self)) if len(self) <= 10 else f"<{len(self):,} rounds>"


class Run(Generic[R]):
    """A mechanism's matching, and the rounds that led to it.

    A run stores only the moves. A round's sets and graph are rebuilt when asked for.

    Attributes
    ----------
    market, start, matching
        What went in, the `Matching` before round 1, and the one that came out.
    mechanism, title
        Its short name, such as "stc" or, for a traced one, "custom"; and its name in words.
    lottery
        The tie-breaker, with its `seed` (None for the market's own), `tie_breaking` and
        `number(school, student)`.
    engine
        Which engine ran, for a mechanism that has several, and otherwise None.
    options
        What else decided the result.

    >>> import stcgraph as sg
    >>> run = sg.stc(sg.example("example-8"))
    >>> run.matching["i1"], len(run.rounds), run.title
    ('s2', 4, 'Stable Transfer Cycles')
    """

    engine: str | None = None
    origin = ""  # where it started, to follow the title in a headline
    returned: Mapping[Any, Any] | None = None  # what a user's function gave in place of a run
    label = ""  # what to call it beside another run
    truth: Market | None = None  # in a manipulation, the market without the misreport

    def __init__(self, market: Market, log: Log) -> None:
        self.market, self.log = market, log
        self.given = market  # where verdicts hold, if the mechanism ran on a changed copy
        self.mechanism, self.title = log.mechanism.name, log.mechanism.title
        self.lottery, self.options = log.lottery, log.options
        self.start = matching_from(market, log.start)
        self.matching = matching_from(market, log.result or {})
        if listener := ON_RUN.get():
            listener(self)

    @property
    def caveat(self) -> str:
        """What to say beside a verdict on the matching, if anything."""
        told = self.log.mechanism.caveat
        if told and self.given is not self.market:
            told += " The verdict is for the market as it was given."
        return told

    @property
    def rounds(self) -> Rounds[R]:
        """The sequence of its rounds: `rounds[0]` is round 1."""
        return Rounds(self.log)

    @property
    def final(self) -> R:
        """The state after the last round, in which nothing more can happen."""
        return self.rounds.item(len(self.rounds))

    @cached_property
    def cutoffs(self) -> Cutoffs:
        """For each school its last `student`, with her `level` and `position` in its order, from 1.

        A school with an empty seat has None, which every eligible student meets. So has a school
        without seats, which nobody can enter. Each seat group counts as a school. The mapping
        also has `explains`, `explain()`, `passed_over`, `to_frame()` and `to_dict()`.

        >>> import stcgraph as sg
        >>> cutoffs = sg.stc(sg.example("example-8")).cutoffs
        >>> cutoffs["s1"], cutoffs.explains
        (Cutoff(student='i2', level=3, position=3), False)
        """
        return Cutoffs(self.log)

    def draw(
        self,
        *,
        rounds: Iterable[int] | int | None = None,
        students: Iterable[Student] | None = None,
        schools: Iterable[School] | None = None,
        columns: int | None = None,
        layout: str = "columns",
        blank: bool = False,
        lists: bool = True,
        subscripts: bool = False,
    ) -> Figure:
        """A figure of the rounds on one sheet: all of a short run, and a stated few of a long one.

        `rounds` takes round numbers, from 1; the number after the last is the final matching.
        `columns` counts the panels abreast. The other keywords are as in `Round.draw`.

        >>> import stcgraph as sg
        >>> run = sg.stc(sg.example("example-8"))
        >>> figure = run.draw(rounds=[3, 5])
        """
        from stcgraph.diagrams.figures import run_page, show
        from stcgraph.diagrams.look import Look

        look = Look(layout, lists, subscripts, blank)
        return show(run_page(self, rounds, students, schools, columns, look))

    def save_gif(
        self,
        path: str | PathLike[str],
        *,
        rounds: Iterable[int] | int | None = None,
        seconds: float = 1.5,
        layout: str = "columns",
        lists: bool = True,
        subscripts: bool = False,
    ) -> None:
        """Write the run as a looping animation, in which a frame lasts `seconds`.

        `rounds` may name up to 60 rounds, and in a city as many as 2,000,000 / students, or 10.
        `layout`, `lists` and `subscripts` are as in `Round.draw`.

        >>> import stcgraph as sg
        >>> run = sg.stc(sg.example("example-8"))
        >>> run.save_gif("run.gif", rounds=3)
        """
        from stcgraph.diagrams.animation import save_gif
        from stcgraph.diagrams.look import Look

        save_gif(self, path, rounds=rounds, seconds=seconds, look=Look(layout, lists, subscripts))

    def to_html(
        self,
        path: str | PathLike[str] | None = None,
        *,
        rounds: Iterable[int] | int | None = None,
        quiz: bool = False,
        layout: str = "columns",
        lists: bool = True,
        subscripts: bool = False,
    ) -> str:
        """The stepper: a self-contained page that plays the run. It is also written to `path`.

        A long run gets a summary and a stated selection of rounds, unless `rounds` names them:
        up to 200, and in a city as many as 2,000,000 / students, or 10.
        With `quiz`, the page asks for each step, explains mistakes and keeps a score.
        `layout`, `lists` and `subscripts` are as in `Round.draw`.

        >>> import stcgraph as sg
        >>> run = sg.stc(sg.example("example-8"))
        >>> run.to_html("run.html").startswith("<!DOCTYPE html>")
        True
        >>> page = run.to_html("quiz.html", quiz=True)
        """
        from stcgraph.diagrams.look import Look

        if quiz:
            from stcgraph.teaching.quiz.page import quiz_html as write
        else:
            from stcgraph.stepper.page import to_html as write

        return write(self, path, rounds=rounds, look=Look(layout, lists, subscripts))

    def save_slides(
        self,
        path: str | PathLike[str],
        *,
        rounds: Iterable[int] | int | None = None,
        per: str = "step",
        layout: str = "columns",
        lists: bool | None = None,
        subscripts: bool = False,
    ) -> None:
        """Write 16:9 slides: the market, a slide `per` "step" or "round", and the verdict.

        The suffix is `.pdf`, `.pptx` or `.tex`. Beamer's pictures go into a second file, so
        `talk.tex` comes with `talk-figures.pdf`. A long run gets a stated selection of rounds,
        unless `rounds` names them. `layout`, `lists` and `subscripts` are as in `Round.draw`, but
        by default the lists are left out where they would make a picture too small to read.

        >>> import stcgraph as sg
        >>> run = sg.stc(sg.example("example-8"))
        >>> run.save_slides("lecture.pdf", rounds=3, per="round")
        """
        from stcgraph.diagrams.look import Look
        from stcgraph.teaching.slides.saving import save_slides

        look = Look(layout, True if lists is None else lists, subscripts)
        save_slides(self, path, rounds=rounds, per=per, look=look, insist=lists is not None)

    def to_latex(self) -> str:
        """The rounds as a LaTeX table: what each one does, and the matching that it leaves.

        >>> import stcgraph as sg
        >>> "round & cycles & i1 & i2 & i3" in sg.stc(sg.example("example-8")).to_latex()
        True
        """
        from stcgraph.display.latex import tables_latex
        from stcgraph.runs.table import rounds_table

        return tables_latex([rounds_table(self.log)])

    def _repr_mimebundle_(
        self, include: Container[str] | None = None, exclude: Container[str] | None = None
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        from stcgraph.stepper.page import mime_bundle

        return mime_bundle(self, include, exclude)

    def why(self, student: Student) -> Why:
        """Her path through the rounds, and why she is not at each school she ranked higher.

        >>> import stcgraph as sg
        >>> run = sg.stc(sg.example("example-8"))
        >>> [(reason.school, reason.kind, reason.by) for reason in run.why("i3").reasons]
        [('s1', 'overridden', 'i2'), ('s2', 'higher priority', 'i1')]
        """
        return cast(Why, self.log.mechanism.inquiry(self, student).answer())

    def save(self, path: str | PathLike[str]) -> None:
        """Write the market, lottery, options and moves as JSON, for `load_run`.

        >>> import stcgraph as sg
        >>> run = sg.stc(sg.example("example-8"))
        >>> run.save("run.json")
        """
        from stcgraph.saved.record import save_run

        save_run(self, path)

    def __repr__(self) -> str:
        total = len(self.matching)
        facts = [f"{total - len(self.matching.unassigned):,} of {total:,} students assigned"]
        if self.engine:
            facts += [count(len(self.rounds), "round"), f"{self.engine} engine"]
        return f"<Run of {self.title}: {', '.join(facts)}>"
