"""`stcgraph demo` and `stcgraph examples`."""

from pathlib import Path
from typing import Annotated

import typer

import stcgraph as sg
from stcgraph.cli.options import AsJson
from stcgraph.cli.pictures import Pictures
from stcgraph.cli.run import say_result
from stcgraph.cli.saving import Bom, save_market
from stcgraph.cli.terminal import say, say_json, say_table
from stcgraph.model.errors import MarketError


def demo(
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="Where the files go.")
    ] = Path("stcgraph-demo"),
) -> None:
    """Narrate the paper's Example 8, and write its figures and its step-by-step player."""
    if out.exists() and not out.is_dir():
        raise MarketError(f"--out takes a folder, and {out} is a file.")
    market = sg.example("example-8")
    run = sg.stc(market)
    Pictures(figures=out).write(run)
    page = out / "example-8.html"
    run.to_html(page)

    say("Example 8 of Abdulkadiroğlu (2011), Generalized Matching for School Choice.")
    say("Priorities at s2 and s3 must be respected. Those at s1 may be traded.")
    say()
    _say_market(market)
    for round_ in run.rounds:
        say(round_.explain())
        say()
    say_result(run, sg.check(market, run.matching))
    say()
    da = sg.deferred_acceptance(market).matching
    gains = [f"{i} gets {s} instead of {da[i]}" for i, s in run.matching.items() if s != da[i]]
    say(f"Compared with deferred acceptance, {' and '.join(gains)}.")
    say("The paper skips round 2 and misprints the result; see the errata in docs/algorithm.md.")
    say()
    say(f"The figures are in {out}. To step through the rounds, open this page in a browser:")
    say(f"  {page.resolve().as_uri()}")


def examples(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="Show this example's market.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", "-o", metavar="PATH", help="Save it: .json, .txt, .xlsx or a folder."
        ),
    ] = None,
    bom: Bom = False,
    as_json: AsJson = False,
) -> None:
    """List the built-in markets, show one, or save one as a template for your own.

    For example: stcgraph examples district -o my-market.xlsx
    """
    from stcgraph.examples import EXAMPLES
    from stcgraph.io.sources import table_files

    if name is None:
        if out:
            raise MarketError("Name the example to save, as in: stcgraph examples district -o PATH")
        if as_json:
            say_json(EXAMPLES)
        else:
            say_table("", ["name", "about"], list(EXAMPLES.items()))
        return
    market = sg.example(name)
    if out:
        if out.is_file() or (out.is_dir() and table_files(out)):
            raise MarketError(f"{out} exists, and may hold your own market. Name another path.")
        save_market(market, out, name, bom=bom)
    if as_json:
        say_json(market.to_dict())
    elif not out:
        say(f"{EXAMPLES[name]}.\n")
        _say_market(market)


def _say_market(market: "sg.Market") -> None:
    from stcgraph.display.tables import market_tables

    for table in market_tables(market):
        say_table(*table)
