"""Choosing rounds on the command line, and writing their figures."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import stcgraph as sg
from stcgraph.cli.terminal import notice
from stcgraph.model.errors import MarketError, option, shown

ALL_UP_TO = 12  # rounds; a longer run gets a stated few
_SPAN = re.compile(r"([0-9]{1,9})(?:(-|:|\.\.)([0-9]{0,9}))?")


def _drawing(*names: str, metavar: str | None = None, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel="Pictures")


@dataclass(frozen=True)
class Pictures:
    """What to draw of a run."""

    figures: Annotated[
        Path | None, _drawing(metavar="DIR", help="Write a figure of each round here.")
    ] = None
    report: Annotated[
        Path | None, _drawing(metavar="FILE.html", help="Write the step-by-step player.")
    ] = None
    gif: Annotated[Path | None, _drawing(metavar="FILE.gif", help="Write an animation.")] = None
    slides: Annotated[
        Path | None, _drawing(metavar="FILE", help="Write slides: .pdf, .pptx or Beamer .tex.")
    ] = None
    slide_per: Annotated[
        str | None, _drawing(metavar="step|round", help="What one slide shows. Default: a step.")
    ] = None
    quiz: Annotated[
        Path | None, _drawing(metavar="FILE.html", help="Write a quiz that asks for each step.")
    ] = None
    rounds: Annotated[
        str | None,
        _drawing(
            metavar="RANGE",
            help="The rounds to show, such as 1-5,40,390- or all. Default: a few of a long run.",
        ),
    ] = None
    figure_format: Annotated[
        str, _drawing("--format", metavar="png|svg|pdf|dot", help="The figures' format.")
    ] = "png"
    layout: Annotated[
        str, _drawing(metavar="columns|rings", help="Two columns, or each cycle as a ring.")
    ] = "columns"
    lists: Annotated[
        bool | None,
        _drawing(
            "--lists/--no-lists",
            help="Draw the preferences and priorities. Default: yes, except in DOT.",
        ),
    ] = None
    subscripts: Annotated[
        bool, _drawing("--subscripts", help="Set the digits of names such as i1 as subscripts.")
    ] = False
    blank: Annotated[
        bool, _drawing("--blank", help="Leave the figures without pointers, to fill in.")
    ] = False

    @property
    def look(self) -> dict[str, Any]:
        """The keywords that figures, the animation and the player all take."""
        lists = self.lists is not False
        return {"layout": self.layout, "lists": lists, "subscripts": self.subscripts}

    @property
    def files(self) -> list[Path]:
        """All that will be written, but for the figures."""
        files = [path for path in (self.report, self.gif, self.quiz) if path]
        if self.slides:
            from stcgraph.teaching.slides.saving import files_of

            files += files_of(self.slides)
        return files

    def require_sense(self) -> None:
        """Fail before the run, which may be long."""
        option("--format", self.figure_format, ("png", "svg", "pdf", "dot"))
        option("--layout", self.layout, ("columns", "rings"))
        if self.blank and not self.figures:
            raise MarketError("--blank changes what --figures shows. Name a folder with it.")
        restyled = self.blank or self.subscripts or self.layout != "columns"
        if restyled and self.figure_format == "dot":
            raise MarketError("--format dot takes none of --layout, --subscripts and --blank.")
        if self.rounds is not None:
            self._spans()
            if not (self.figures or self.files):
                raise MarketError(
                    "--rounds chooses what --figures, --report, --gif, --slides or --quiz shows."
                )
        if self.slide_per is not None:
            option("--slide-per", self.slide_per, ("step", "round"))
            if not self.slides:
                raise MarketError("--slide-per changes what --slides shows. Name a file with it.")
        if self.slides:
            from stcgraph.teaching.slides.saving import writer

            writer(self.slides)
        if self.figures and self.figures.exists() and not self.figures.is_dir():
            raise MarketError(f"--figures takes a folder, and {self.figures} is a file.")

    def _spans(self) -> list[tuple[int, int | None]]:
        spans = []
        for part in (self.rounds or "").replace(" ", "").replace("all", "1-").split(","):
            if not (found := _SPAN.fullmatch(part)):
                raise MarketError(
                    f"--rounds takes ranges such as 1-5,40, not {shown(self.rounds)}."
                )
            first, dash, last = found.groups()
            spans.append((int(first), int(last or first) if last or not dash else None))
        return spans

    def _numbers(self, total: int) -> list[int] | None:
        """The rounds asked for. The number after the last stands for the final state."""
        if self.rounds is None:
            return None
        numbers: set[int] = set()
        for first, last in self._spans():
            last = total + 1 if last is None else last
            if not 1 <= first <= last <= total + 1:
                raise MarketError(
                    f"--rounds {self.rounds} does not fit this run. Its last round is {total}, "
                    f"{total + 1} is its final state, and a range counts upward from 1."
                )
            numbers.update(range(first, last + 1))
        return sorted(numbers)

    def plan(self, run: "sg.Run[Any]") -> dict[Path, list[int]]:
        """Each file for the figures folder, with its rounds. No name comes from the market."""
        if self.figures is None:
            if self.rounds is not None:
                self._numbers(len(run.rounds))
            return {}
        from stcgraph.diagrams.selection import few_rounds

        total = len(run.rounds)
        numbers = self._numbers(total)
        if numbers is None:
            numbers = [*(range(1, total + 1) if total <= ALL_UP_TO else few_rounds(run)), total + 1]
        stems = {"final" if k > total else f"round-{k:0{len(str(total))}}": [k] for k in numbers}
        if self.rounds is None and 1 < total <= ALL_UP_TO and self.figure_format != "dot":
            stems["all-rounds"] = list(range(1, total + 1))
        return {self.figures / f"{stem}.{self.figure_format}": ks for stem, ks in stems.items()}

    def write(self, run: "sg.Run[Any]") -> None:
        if plan := self.plan(run):
            _write_figures(run, plan, self)
            total = len(run.rounds)
            drawn = [k for [k, *more] in plan.values() if not more and k <= total]
            told = f"Wrote {len(plan):,} figure{'s' * (len(plan) > 1)} to {self.figures}"
            if self.rounds is None and len(drawn) < total:
                told += (
                    f": rounds {', '.join(map(str, drawn))} of {total:,}, and the final matching. "
                    "Choose others with --rounds, as in --rounds 10-20"
                )
            notice(f"{told}.")
        if self.gif:
            run.save_gif(self.gif, rounds=self._numbers(len(run.rounds)), **self.look)
            notice(f"Wrote the animation to {self.gif}.")
        if self.report:
            run.to_html(self.report, rounds=self._numbers(len(run.rounds)), **self.look)
            notice(f"Wrote the step-by-step player to {self.report}. Open it in any browser.")
        if self.slides:
            from stcgraph.teaching.slides.saving import files_of

            numbers, per = self._numbers(len(run.rounds)), self.slide_per or "step"
            look: dict[str, Any] = {**self.look, "lists": self.lists}
            run.save_slides(self.slides, rounds=numbers, per=per, **look)
            notice(f"Wrote the slides to {' and '.join(map(str, files_of(self.slides)))}.")
        if self.quiz:  # rings would give the cycles away, and the lists are needed
            numbers = self._numbers(len(run.rounds))
            run.to_html(self.quiz, rounds=numbers, quiz=True, subscripts=self.subscripts)
            notice(f"Wrote the quiz to {self.quiz}. Open it in any browser.")


def _write_figures(run: "sg.Run[Any]", plan: dict[Path, list[int]], asked: Pictures) -> None:
    from stcgraph.diagrams.figures import save_figure
    from stcgraph.diagrams.selection import chosen_rounds
    from stcgraph.progress import progress_bar

    with progress_bar("figures", len(plan)) as update:
        for done, (path, numbers) in enumerate(plan.items()):
            update(done, "Drawing")
            if path.suffix == ".dot":
                [round] = chosen_rounds(run, numbers)
                sg.save_dot(round.to_pydot(lists=bool(asked.lists)), path)
            else:
                save_figure(run.draw(rounds=numbers, blank=asked.blank, **asked.look), path)
