"""`stcgraph inspect`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from stcgraph.cli.options import AsJson, MarketName
from stcgraph.cli.reading import Tables
from stcgraph.cli.saving import Bom, save_market
from stcgraph.cli.terminal import say, say_json
from stcgraph.model.errors import MarketError, shown

_NOT_WRITTEN = (".yml", ".yaml", ".ods", ".xlsm", ".soc", ".soi", ".toc", ".toi", ".pdf", ".html")


def inspect(
    market: MarketName = None,
    *,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", "-o", metavar="PATH", help="Save the market: .json, .txt, .xlsx or a folder."
        ),
    ] = None,
    bom: Bom = False,
    as_json: AsJson = False,
    tables: Tables,
) -> None:
    """Show how a market's files are read, and the options that would fix that reading.

    For example: stcgraph inspect --students answers.csv -o market.json
    """
    from stcgraph.io.atomic import refuse_overwrite
    from stcgraph.io.markets import output_files

    if out and (str(out) == "-" or out.suffix.lower() in _NOT_WRITTEN):
        raise MarketError(f"-o takes a .json, .txt or .xlsx file or a folder, not {shown(out)}.")
    if out:
        refuse_overwrite(output_files(out), tables.files(market))
    seen = tables.inspect(market)
    if out and seen.market is not None:
        save_market(seen.market, out, "the market", bom=bom)
    if as_json:
        say_json(seen.to_dict())
    else:
        say(replace(seen, faults=()))  # they go to standard error, as with every command
    if seen.faults:
        raise MarketError(*seen.faults)
