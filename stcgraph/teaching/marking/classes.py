"""Marking a folder of answers, on one market or on each student's own."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from stcgraph.diagrams.figures import save_figure
from stcgraph.io import limits
from stcgraph.io.jsonfile import read_json
from stcgraph.io.markets import load
from stcgraph.io.writing import write_table
from stcgraph.model.errors import MarketError, some
from stcgraph.model.names import reading_order
from stcgraph.render.typesetting import printable
from stcgraph.teaching.marking import marked, rules_for
from stcgraph.teaching.marking.files import read_answer
from stcgraph.teaching.marking.result import Mark
from stcgraph.teaching.marking.rules import Rules

INDEX, FORMAT = "problems.json", 1
HEADINGS = ("student", "file", "result", "correct", "round", "score", "feedback")
_DEVICES = r"con|prn|aux|nul|(com|lpt)\d"  # Windows keeps these names for itself
_NOT_AN_ANSWER = re.compile(r"(?i)\.|~\$|__macosx$|thumbs\.db$|desktop\.ini$")


class Row(NamedTuple):
    """`result` is right, wrong, undecided, no answer or unreadable."""

    student: str
    file: str
    result: str
    mark: Mark

    def to_dict(self) -> dict[str, object]:
        found = {**self._asdict(), **self.mark.to_dict()}
        return {heading: found[heading] for heading in HEADINGS}


def words_of(text: str) -> list[str]:
    """The words and numbers of a name, without case or Latin accents."""
    bare = re.sub("[\u0300-\u036f'’]", "", unicodedata.normalize("NFKD", text.casefold()))
    kept = (c if unicodedata.category(c)[0] in "LMN" else " " for c in bare)
    return unicodedata.normalize("NFC", "".join(kept)).split()


def file_stems(names: Sequence[str]) -> list[str]:
    """A different, harmless file name for each student.

    >>> file_stems(["José Díaz", "../Ana", "ana", "?"])
    ['jose-diaz', 'ana', 'ana-2', 'student']
    """
    stems: dict[str, None] = {}
    for name in names:
        stem = base = "-".join(words_of(name))[:50].strip("-") or "student"
        number = 1
        while stem in stems or re.fullmatch(_DEVICES, stem):
            number += 1
            stem = f"{base}-{number}"
        stems[stem] = None
    return list(stems)


def answer_files(path: Path) -> dict[str, Path]:
    """One file, or all under a folder, by their paths from there."""
    if not path.is_dir():
        return {path.name: path}
    found = (p.relative_to(path) for p in path.rglob("*") if p.is_symlink() or not p.is_dir())
    names = [p.as_posix() for p in found if not any(map(_NOT_AN_ANSWER.match, p.parts))]
    return {name: path / name for name in sorted(names, key=reading_order)}


def row_of(student: str, file: str, mark: Mark) -> Row:
    result = {True: "right", None: "undecided", False: "wrong"}[mark.correct]
    return Row(student, file, "no answer" if mark.is_blank else result, mark)


def _unreadable(student: str, file: str, why: object) -> Row:
    return Row(student, file, "unreadable", Mark(None, str(why), score=None))


def _marked_file(rules: Rules, student: str, file: str, path: Path, encoding: str | None) -> Row:
    if path.is_symlink() or not path.is_file():  # a link could lead to the key
        return _unreadable(student, file, f"{file} is a link or a device, and was not opened.")
    try:
        return row_of(student, file, marked(rules, read_answer(path, rules.run.market, encoding)))
    except MarketError as error:
        return _unreadable(student, file, error)


def mark_files(rules: Rules, files: Mapping[str, Path], encoding: str | None) -> Iterator[Row]:
    """A row for each answer to one market. A student is known by the name of her file."""
    for file, path in files.items():
        yield _marked_file(rules, Path(file).parts[0].rsplit(".", 1)[0], file, path, encoding)


def is_problem_set(path: str | None) -> bool:
    return path is not None and (Path(path) / INDEX).is_file()


def _index(folder: Path) -> tuple[str, dict[str, str]]:
    """The set's mechanism, and the stem of each student's files."""
    index = read_json(folder / INDEX)
    if not isinstance(index, dict) or index.get("format") != FORMAT:
        raise MarketError(f"{folder / INDEX} is not a problem set of format {FORMAT}.")
    stems = index.get("students")
    if not isinstance(stems, dict) or not all(
        isinstance(stem, str) and Path(stem).name == stem for stem in stems.values()
    ):
        raise MarketError(f"{folder / INDEX}: 'students' must give each student's file name.")
    return str(index.get("mechanism")), stems


def _owners(stems: Mapping[str, str]) -> Callable[[str], list[str]]:
    """From a file's path to the students whose it may be.

    Course sites add numbers to a name, run it together, or put the family name first.
    """
    names = {name: stem.split("-") for name, stem in stems.items()}

    def owners(file: str) -> list[str]:
        if exact := [name for name in stems if stems[name] == Path(file).stem]:
            return exact
        words = words_of(str(Path(file).with_suffix("")))
        found = [
            name
            for name, own in names.items()
            if set(own) <= set(words)
            or any("".join(own[k:] + own[:k]) in words for k in range(len(own)))
        ]
        # "Ana Maria Li" is not also Ana Li's.
        return [a for a in found if not any(set(names[a]) < set(names[b]) for b in found)]

    return owners


def mark_set(
    folder: Path, files: Mapping[str, Path], encoding: str | None, *, everyone: bool
) -> Iterator[Row]:
    """A row for each answer, on its student's market. With `everyone`, also for each missing."""
    mechanism, stems = _index(folder)
    owners = dict(zip(files, map(_owners(stems), files), strict=True))
    for student, stem in stems.items():
        if own := [file for file in files if owners[file] == [student]]:
            rules = rules_for(load(folder / "markets" / f"{stem}.json"), mechanism)
            yield from (_marked_file(rules, student, file, files[file], encoding) for file in own)
        elif everyone:
            yield Row(
                student, "", "no answer", Mark(False, f"There is no file such as {stem}.txt.")
            )
    for file, found in owners.items():
        if len(found) != 1:
            whose = f"It could be that of {some(found)}" if found else "Its name is nobody's"
            yield _unreadable("", file, f"{whose}. Rename it as the student's sheet says.")


def save_marks(rows: Sequence[Row], path: Path) -> None:
    """Whatever a file was called or held, its row can be written."""

    def cell(value: object) -> object:
        if isinstance(value, str):
            text = printable(value.replace("\n", " "))[: limits.SHEET_CELL_CHARACTERS // 2]
            return re.sub("x(?=[0-9A-Fa-f]{4}_)", "X", text)  # Excel reads _x0041_ as an escape
        return round(value, 2) if isinstance(value, float) else value

    write_table(path, HEADINGS, [list(map(cell, row.to_dict().values())) for row in rows])


def save_pictures(rows: Sequence[Row], folder: Path) -> int:
    """Write each wrong answer's picture, and return their number."""
    wrong = [row for row in rows if row.mark.picture is not None]
    for row, stem in zip(wrong, file_stems([x.student or "answer" for x in wrong]), strict=True):
        save_figure(row.mark.draw(), folder / f"{stem}.png")
    return len(wrong)
