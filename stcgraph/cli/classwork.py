"""`stcgraph problems` and `stcgraph mark`."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import stcgraph as sg
from stcgraph.cli.method import Draw
from stcgraph.cli.options import AsJson
from stcgraph.cli.reading import Tables
from stcgraph.cli.terminal import notice, say, say_json, say_table
from stcgraph.mechanisms.registry import DEFAULT
from stcgraph.model.errors import MarketError, shown
from stcgraph.words import count as counted

if TYPE_CHECKING:
    from stcgraph.teaching.marking.classes import Row

_WORKED = "stc, da, ttc, boston or sd"


def problems(
    who: Annotated[
        str, typer.Argument(metavar="CLASS", help="A file with a name on each line, or a count.")
    ],
    *,
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="A folder for the set.")],
    mechanism: Annotated[
        str, typer.Option("--mechanism", "-m", metavar="M", help=f"{_WORKED}.")
    ] = DEFAULT,
    students: Annotated[int, typer.Option(metavar="N", help="Students in each market.")] = 5,
    schools: Annotated[int, typer.Option(metavar="N", help="Schools in each market.")] = 3,
    seats: Annotated[
        str | None,
        typer.Option(metavar="N|N,N,…", help="Seats at each school. Default: just enough."),
    ] = None,
    ties: Annotated[bool, typer.Option("--ties", help="Ties, and a lottery that matters.")] = False,
    levels: Annotated[
        bool, typer.Option("--levels", help="A school with only some levels constrained.")
    ] = False,
    misreport: Annotated[
        bool, typer.Option("--misreport", help="A student who gains by a misreport.")
    ] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed gives another set.")] = 0,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The class list's encoding.")
    ] = None,
) -> None:
    """Write each student a problem of her own: a sheet, a worked key, and the market for mark.

    For example: stcgraph problems class.txt --out week3
    """
    from stcgraph.mechanisms.calling import name_of
    from stcgraph.teaching.problems.folder import require_unused, write_set
    from stcgraph.teaching.problems.roster import read_roster

    require_unused(out)
    is_count = who.isascii() and who.isdecimal() and len(who) < 10
    names = [] if is_count else read_roster(Path(who), encoding)
    markets = sg.problems(
        len(names) or int(who),
        students,
        schools,
        mechanism=mechanism.lower(),
        seed=seed,
        seats=_seats(seats),
        ties=ties,
        levels=levels,
        misreport=misreport,
    )
    names = names or [f"Problem {k + 1}" for k in range(len(markets))]
    write_set(out, names, markets, name_of(mechanism.lower()), misreport)
    notice(f"Wrote {counted(len(names), 'sheet')} to {out / 'sheets'}. Hand out only those.")
    notice(f"The keys are in {out / 'keys'}. To mark a folder: stcgraph mark {out} ANSWERS")


def _seats(given: str | None) -> int | list[int] | None:
    if given is None:
        return None
    try:
        numbers = [int(part) for part in given.split(",")]
    except ValueError:
        raise MarketError(f"--seats takes a number or several, not {shown(given)}.") from None
    return numbers if len(numbers) > 1 else numbers[0]


def mark(
    market: Annotated[
        str | None,
        typer.Argument(metavar="MARKET", help="A market as for run, or a folder from problems."),
    ] = None,
    answer: Annotated[
        str | None,
        typer.Argument(metavar="ANSWER", help="A file, a folder of files, or the answer itself."),
    ] = None,
    *,
    mechanism: Annotated[
        str | None,
        typer.Option("--mechanism", "-m", metavar="M", help=f"{_WORKED}, or stc-from-da."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", "-o", metavar="FILE", help="Write the table of marks and feedback."),
    ] = None,
    figures: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write a picture of each first mistake.")
    ] = None,
    as_json: AsJson = False,
    draw: Draw,
    tables: Tables,
) -> None:
    """Mark hand-worked answers, and explain each mistake.

    For example: stcgraph mark example-8 "i1-s2, i2-s1, i3-s3"

    For one answer, the exit status is 1 if it is wrong.
    """
    from stcgraph.io.atomic import refuse_overwrite
    from stcgraph.teaching.marking import classes, marked, rules_for
    from stcgraph.teaching.marking.files import read_answer

    market, answer = tables.split(market, answer, "ANSWER")
    path, is_folder, encoding = Path(answer), os.path.isdir(answer), tables.encoding
    files = classes.answer_files(path) if os.path.exists(answer) else {}
    if not files and (is_folder or classes.is_problem_set(market) or _looks_like_file(answer)):
        raise MarketError(f"There is no answer file {'in' if is_folder else 'named'} {answer}.")
    if market is not None and classes.is_problem_set(market):
        if mechanism or draw != Draw() or replace(tables, encoding=None) != Tables():
            raise MarketError(f"{market} is a problem set, and fixes its markets and mechanism.")
        refuse_overwrite([out], [*files.values(), *Path(market).rglob("*.json")])
        rows = list(classes.mark_set(Path(market), files, encoding, everyone=is_folder))
    else:
        refuse_overwrite([out], [*files.values(), *tables.files(market)])
        loaded = tables.load(market)
        rules = rules_for(loaded, (mechanism or DEFAULT).lower(), **vars(draw))
        if is_folder:
            rows = list(classes.mark_files(rules, files, encoding))
        else:
            given = read_answer(path, loaded, encoding) if files else answer
            rows = [
                classes.row_of(path.stem if files else "", "".join(files), marked(rules, given))
            ]
    if not is_folder and rows[0].result == "unreadable":
        raise MarketError(f"{answer}: {rows[0].mark.feedback}")
    _write(rows, out, figures)
    if as_json:
        say_json({"marks": [row.to_dict() for row in rows]} if is_folder else rows[0].to_dict())
    elif is_folder:
        _say_marks(rows, with_feedback=out is None)
    else:
        say(rows[0].mark.feedback)
    sys.stdout.flush()
    if not is_folder and rows[0].mark.correct is False:
        raise typer.Exit(1)


def _looks_like_file(answer: str) -> bool:
    return answer.lower().endswith((".txt", ".md", ".json", ".csv", ".tsv", ".xlsx", "/"))


def _write(rows: "list[Row]", out: Path | None, figures: Path | None) -> None:
    from stcgraph.teaching.marking import classes

    if out:
        classes.save_marks(rows, out)
        notice(f"Wrote the marks and feedback to {out}.")
    if figures:
        notice(f"Wrote {counted(classes.save_pictures(rows, figures), 'picture')} to {figures}.")


def _say_marks(rows: "list[Row]", *, with_feedback: bool) -> None:
    cells = [
        [row.student, row.file, row.result, row.mark.round or "", _share(row.mark.score)]
        for row in rows
    ]
    caption = f"{sum(bool(row.mark) for row in rows):,} of {len(rows):,} right"
    say_table(caption, ["student", "file", "result", "first wrong round", "score"], cells)
    for row in rows:
        if row.file and not row.mark and (with_feedback or row.result == "unreadable"):
            say("\n  ".join([row.file, *row.mark.feedback.split("\n")]))


def _share(score: float | None) -> str:
    return "" if score is None else f"{score:.0%}"
