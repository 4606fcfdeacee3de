"""`stcgraph run`."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import stcgraph as sg
from stcgraph.cli.method import Method, mechanism_files
from stcgraph.cli.options import AsJson, MarketName
from stcgraph.cli.pictures import Pictures
from stcgraph.cli.reading import Tables
from stcgraph.cli.saving import Bom
from stcgraph.cli.terminal import notice, say, say_json, say_table
from stcgraph.model.errors import MarketError

_STUDENTS_ON_A_SCREEN = 40
_NOT_WRITTEN = (".xls", ".xlsm", ".ods", ".pdf", ".html", ".png", ".svg", ".tex", ".parquet")


def run(
    market: MarketName = None,
    *,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE", help="Write student, school and rank here."),
    ] = None,
    bom: Bom = False,
    as_json: AsJson = False,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="Save the whole run, for load_run.")
    ] = None,
    method: Method,
    pictures: Pictures,
    tables: Tables,
) -> None:
    """Match students to schools, and check the result.

    For example: stcgraph run district -o matching.csv --report run.html
    """
    from stcgraph.io.atomic import refuse_overwrite

    inputs = [*tables.files(market), method.start_file, *mechanism_files([method.mechanism])]
    outputs = [out, save, *pictures.files]
    refuse_overwrite(outputs, inputs)
    if out and (str(out) == "-" or out.suffix.lower() in _NOT_WRITTEN):
        raise MarketError(
            f"-o takes a .csv, .tsv, .xlsx or .json file, not {out}. "
            "Without -o, the matching goes to standard output."
        )
    pictures.require_sense()
    loaded = tables.load(market)
    result = method.solve(loaded, tables)
    verdict = sg.check(loaded, result.matching)
    refuse_overwrite([*outputs, *pictures.plan(result)], inputs)

    # Files come first, so that a reader who closes the pipe early still gets them.
    if out:
        result.matching.save(out, bom=bom)
        notice(f"Wrote the matching to {out}.")
    if save:
        result.save(save)
        notice(f"Saved the run to {save}.")
    pictures.write(result)
    if as_json:
        say_json(_as_json(result, verdict))
    else:
        say_result(result, verdict, in_full=not (out or sys.stdout.isatty()))


def _as_json(result: "sg.Run[Any]", verdict: "sg.Verdict") -> dict[str, Any]:
    from stcgraph.io.matchings import matching_document

    return {
        **matching_document(result.matching),
        "mechanism": result.mechanism,
        "rounds": len(result.rounds),
        "engine": result.engine,
        "start": result.options.get("start"),
        "lottery": {"seed": result.lottery.seed, "tie_breaking": result.lottery.tie_breaking},
        "check": verdict.to_dict(),
        **({"caveat": result.caveat} if result.caveat else {}),
    }


def say_result(result: "sg.Run[Any]", verdict: "sg.Verdict", *, in_full: bool = True) -> None:
    from stcgraph.checks.verdict import remarks, scope
    from stcgraph.display.tables import matching_tables

    say(_headline(result))
    say()
    long = len(result.matching) > _STUDENTS_ON_A_SCREEN
    if in_full or not long:
        say_table(*matching_tables(result.matching, None)[0])
    if long:
        start, ranks = matching_tables(result.matching, 10)
        if not in_full:
            say_table(*start._replace(note="The first 10 students. -o FILE writes them all."))
        say_table(*ranks)
    if result.caveat:
        say(result.caveat)
    if verdict:
        efficient = "and" if verdict.pareto_efficient else "but not"
        told = f"student optimal stable, {efficient} Pareto efficient"
        say(f"The result was checked{scope(verdict)}: it is {told}.")
    else:
        say(f"The result was checked{scope(verdict)}: it is not student optimal stable.")
        say(f"  {verdict.witnesses['student_optimal']}")
    if verdict.groups:
        why = verdict.groups.inefficiency
        say(
            f"By school it is not Pareto efficient. {why}"
            if why
            else "By school it is Pareto efficient."
        )
    say("\n".join(remarks(verdict, ", which --json lists.")))


def _headline(result: "sg.Run[Any]") -> str:
    from stcgraph.words import count

    market, lottery = result.market, result.lottery
    facts = [count(len(market.students), "student"), count(len(market.schools), "school")]
    if result.engine or result.rounds:
        engine = f" on the {result.engine} engine" if result.engine else ""
        facts.append(count(len(result.rounds), "round") + engine)
    drawn = f"Lottery: {lottery.tie_breaking}, {lottery.source}."
    return f"{result.title}{result.origin}: {', '.join(facts)}. {drawn}"
