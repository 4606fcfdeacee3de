"""Options that several commands share, each group declared once as a dataclass."""

import functools
import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import stcgraph as sg
from stcgraph.cli.terminal import no_traceback
from stcgraph.model.errors import MarketError, shown, suggestion

MECHANISM_NAMES = "stc, stc-from-da, da, da-schools, ttc, boston, sd, sic or eadam"

MarketName = Annotated[
    str | None,
    typer.Argument(
        metavar="MARKET",
        help="A JSON file, a folder of tables, a workbook, or an example's name.",
        show_default=False,
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead of text.")]
TieBreaking = Annotated[
    str | None,
    typer.Option(metavar="single|multiple", help="Draw one lottery, or one at each school."),
]
Mechanisms = Annotated[
    list[str] | None,
    typer.Option("--mechanism", "-m", metavar="M", help=f"{MECHANISM_NAMES}. Repeat for several."),
]


def command(function: Callable[..., None]) -> Callable[..., None]:
    """`function` as Typer needs it: a dataclass parameter becomes one option for each field."""
    parameters = inspect.signature(function).parameters.values()
    groups: dict[str, Any] = {
        p.name: p.annotation for p in parameters if is_dataclass(p.annotation)
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @functools.wraps(function)
    def wrapper(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in fields[name]})
        with no_traceback():
            function(**given)

    flat = [q for p in parameters for q in fields.get(p.name, {p.name: p}).values()]
    wrapper.__annotations__ = {p.name: p.annotation for p in flat}
    vars(wrapper)["__signature__"] = inspect.Signature(
        [p.replace(kind=p.KEYWORD_ONLY) for p in flat]
    )
    return wrapper


def mechanism_list(given: list[str]) -> list[str]:
    return [name.strip() for entry in given for name in entry.split(",")]


def _reading(*names: str, metavar: str, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel="Reading tables")


@dataclass(frozen=True)
class Tables:
    """How to read the market."""

    students: Annotated[
        Path | None, _reading(metavar="FILE", help="The students' choices, in place of MARKET.")
    ] = None
    schools: Annotated[Path | None, _reading(metavar="FILE", help="The schools' capacities.")] = (
        None
    )
    priorities: Annotated[
        Path | None, _reading(metavar="FILE", help="The schools' priorities.")
    ] = None
    cells: Annotated[
        str | None, _reading(metavar="ranks|scores", help="What the cells of a matrix hold.")
    ] = None
    priority_cells: Annotated[
        str | None, _reading(metavar="ranks|scores", help="The same for priorities, if different.")
    ] = None
    merit: Annotated[
        str | None,
        _reading(
            metavar="HEADING",
            help="The students' column that ranks them for all schools. End it in :low or :high "
            "to say which is best.",
        ),
    ] = None
    column: Annotated[
        list[str] | None,
        _reading(metavar="ROLE=HEADING", help="Name a column, as in student=Pupil. Repeatable."),
    ] = None
    unlisted: Annotated[
        str | None,
        _reading(metavar="last|ineligible", help="Students missing from a school's priorities."),
    ] = None
    constrained: Annotated[
        list[str] | None,
        _reading(metavar="all|none|SCHOOL", help="Constrain only these schools. Repeatable."),
    ] = None
    preference_seed: Annotated[
        int, _reading(metavar="N", help="Breaks ties within a student's own list.")
    ] = 0
    encoding: Annotated[
        str | None, _reading(metavar="NAME", help="The files' encoding, such as cp1252.")
    ] = None
    decimal: Annotated[str | None, _reading(metavar=".|,", help="The decimal mark.")] = None

    def files(self, market: str | None) -> list[Path | None]:
        """Every file that `load` would read."""
        from stcgraph.io.markets import input_files

        named = input_files(market) if market and os.path.exists(market) else []
        return [*named, self.students, self.schools, self.priorities]

    def load(self, market: str | None) -> "sg.Market":
        from stcgraph.examples import EXAMPLES, example_file

        if market is None:
            if self.students is None:
                raise MarketError(
                    "Name a MARKET, or give its tables with --students and --schools. "
                    "To try an example: stcgraph run example-8"
                )
            return sg.Market.from_tables(
                self.students, self.schools, self.priorities, **self._keywords()
            )
        if self.students or self.schools or self.priorities:
            raise MarketError("Give either MARKET or --students, --schools and --priorities.")
        # A folder of figures named after an example must not hide it.
        if market in EXAMPLES and not _holds_market(Path(market)):
            with example_file(market) as path:
                return sg.load(path, **self._keywords())
        if not os.path.exists(market):
            raise MarketError(
                f"{shown(market)} is neither a file, a folder nor an example."
                f"{suggestion(market, EXAMPLES)} For a list, run: stcgraph examples"
            )
        return sg.load(market, **self._keywords())

    def columns(self, *, of_matching: bool = False) -> dict[str, Any] | None:
        """The --column options for the market, or those that begin with "matching."."""
        headings: dict[str, list[str]] = {}
        for entry in self.column or ():
            role, equals, heading = entry.partition("=")
            if not equals:
                raise MarketError(f"--column takes ROLE=HEADING, not {shown(entry)}.")
            if role.startswith("matching.") == of_matching:
                headings.setdefault(role.removeprefix("matching."), []).append(heading)
        return {role: h if len(h) > 1 else h[0] for role, h in headings.items()} or None

    def load_matching(self, path: str, market: "sg.Market") -> "sg.Matching":
        columns = self.columns(of_matching=True)
        return sg.load_matching(path, market, columns=columns, encoding=self.encoding)

    def _keywords(self) -> dict[str, Any]:
        same = ("cells", "priority_cells", "merit", "unlisted", "preference_seed", "encoding")
        constrained: list[str] | bool | None = self.constrained or None
        if constrained in (["all"], ["none"]):
            constrained = constrained == ["all"]
        keywords = {name: getattr(self, name) for name in (*same, "decimal")}
        return keywords | {"constrained": constrained, "columns": self.columns()}

    def split(self, first: str | None, second: str | None, what: str) -> tuple[str | None, str]:
        """MARKET and the argument after it, which comes first when tables replace MARKET."""
        if second is not None:
            return first, second
        if first is None or self.students is None:
            raise MarketError(f"Give MARKET and {what}.")
        return None, first


def _holds_market(path: Path) -> bool:
    return path.is_file() or any(path.glob("[Ss]tudents.*"))


@dataclass(frozen=True)
class Draw:
    """Which lottery to use."""

    seed: Annotated[
        int | None,
        typer.Option(metavar="N", help="Draw the lottery. Default: the market's own, or seed 0."),
    ] = None
    tie_breaking: TieBreaking = None


@dataclass(frozen=True)
class Method(Draw):
    """Which mechanism to run, and how."""

    mechanism: Annotated[
        str, typer.Option("--mechanism", "-m", metavar="M", help=f"{MECHANISM_NAMES}.")
    ] = "stc"
    start: Annotated[
        str | None,
        typer.Option(metavar="da|FILE", help="Start STC from DA or from a pseudo-stable matching."),
    ] = None
    engine: Annotated[
        str | None, typer.Option(metavar="auto|graph|fast", help="STC's engine. Default: by size.")
    ] = None

    @property
    def start_file(self) -> str | None:
        return None if self.start is None or self.start.lower() == "da" else self.start

    def solve(self, market: "sg.Market", tables: Tables) -> "sg.Run[Any]":
        from stcgraph.mechanisms.registry import MECHANISMS, name_of

        name = name_of(self.mechanism.lower())
        keywords: dict[str, Any] = {"seed": self.seed, "tie_breaking": self.tie_breaking}
        if self.start is not None:
            if name != "stc":
                raise MarketError(f"--start is for the mechanism stc, not {name}.")
            file = self.start_file
            keywords["start"] = "da" if file is None else tables.load_matching(file, market)
        if self.engine is not None:
            if name not in ("stc", "stc-from-da", "sic"):
                raise MarketError(f"--engine is for stc, stc-from-da and sic, not {name}.")
            keywords["engine"] = self.engine
        return MECHANISMS[name](market, **keywords)
