"""What the commands that write tables and markets share."""

from pathlib import Path
from typing import Annotated

import typer

import stcgraph as sg
from stcgraph.cli.terminal import notice

Bom = Annotated[
    bool,
    typer.Option("--bom", help="Start CSV files with a byte-order mark, so Excel shows accents."),
]


def save_market(market: "sg.Market", out: Path, what: str, *, bom: bool) -> None:
    from stcgraph.io.markets import output_files

    existed = any(file.is_file() for file in output_files(out))
    market.save(out, bom=bom)
    notice(f"Wrote {what} to {out}{', replacing what was there' * existed}.")
