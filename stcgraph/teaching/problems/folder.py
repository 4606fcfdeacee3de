"""The folder of a problem set: sheets to hand out, keys, and what `stcgraph mark` needs."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from stcgraph.io.atomic import write_text
from stcgraph.io.jsonfile import write_json
from stcgraph.mechanisms.calling import resolve
from stcgraph.model.errors import MarketError
from stcgraph.model.market import Market
from stcgraph.progress import progress_bar
from stcgraph.teaching.marking.classes import FORMAT, INDEX, file_stems
from stcgraph.teaching.problems import sheets


def require_unused(folder: Path) -> None:
    """Markets that a class is already working on must not be lost to a new set."""
    if folder.exists() and not folder.is_dir():
        raise MarketError(f"{folder} is a file. Name a folder.")
    parts = (INDEX, "markets", "sheets", "keys", "solutions")
    if taken := [part for part in parts if (folder / part).exists()]:
        raise MarketError(f"{folder} already has {taken[0]}. Name another folder, or remove it.")


def write_set(
    folder: Path, names: Sequence[str], markets: Sequence[Market], mechanism: str, misreport: bool
) -> None:
    """The index comes last, so a set that was cut short is never taken for a whole one."""
    stems = dict(zip(names, file_stems(names), strict=True))
    with progress_bar("sheets", len(names)) as report:
        for done, ((name, stem), market) in enumerate(zip(stems.items(), markets, strict=True)):
            report(done, "Drawing")
            run = resolve(mechanism)(market)
            market.save(folder / "markets" / f"{stem}.json")
            write_text(folder / "solutions" / f"{stem}.txt", sheets.solution(run))
            for part, blocks in (
                ("sheets", sheets.sheet(run, name, f"{stem}.txt", misreport=misreport)),
                ("keys", sheets.key(run, name, misreport=misreport)),
            ):
                sheets.save_pdf(folder / part / f"{stem}.pdf", sheets.paginated(blocks, name))
    write_json(folder / INDEX, {"format": FORMAT, "mechanism": mechanism, "students": stems})
