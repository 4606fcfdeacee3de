"""The options that choose a mechanism and its lottery."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

import stcgraph as sg
from stcgraph.cli.reading import Tables
from stcgraph.model.errors import MarketError

MECHANISM_NAMES = "stc, stc-from-da, da, da-schools, ttc, boston, sd, sic or eadam"

TieBreaking = Annotated[
    str | None,
    typer.Option(metavar="single|multiple", help="Draw one lottery, or one at each school."),
]
Mechanisms = Annotated[
    list[str] | None,
    typer.Option("--mechanism", "-m", metavar="M", help=f"{MECHANISM_NAMES}. Repeat for several."),
]


def mechanism_list(given: list[str]) -> list[str]:
    return [name.strip() for entry in given for name in entry.split(",")]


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
