"""Which form a file has. Its content counts for more than its name, since files get renamed."""

from __future__ import annotations

import re
from pathlib import PurePath
from typing import BinaryIO

from stcgraph.io.forms import blackboard, counted, preflib
from stcgraph.model.errors import MarketError

YAML_SUFFIXES = (".yml", ".yaml")
_TABLE_SUFFIXES = (".csv", ".tsv")
_LINES = 40
_SIGNATURES = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed file",
    b"SQLite format": "an SQLite database",
    b"PAR1\x15": "a Parquet file",
    b"\x93NUMPY": "a NumPy array",
    b"\x80\x04\x95": "a Python pickle",
    b"\x80\x05\x95": "a Python pickle",
    b"{\\rtf": "a rich text document",
}
_OTHER_TEXTS = {
    r"(?i)<(!doctype html|html|table)\b": "a web page",
    r"<\?xml\b": "XML",
    r'\{"type": ?"stcgraph study"': "a study, which simulate resumes",
    r"(import \w+$|from [\w.]+ import |def \w+\(|\w+ = [\[{])": "Python code",
    r"\\(documentclass|begin\{)": "LaTeX",
}
# A list in dashes or square brackets, or a dictionary in braces, none of which is a typed list.
_YAML = re.compile(r'(?m):[ \t]*\r?\n\s*- |^[^,;\t\n>"#]+: (\[[^]\n]*\][ \t]*\r?$|\{[^}"#\n]*: )')
_SAVED = re.compile(r'\ufeff?\s*\{\s*"(format|students|schools|lottery)"')
FORMS = "JSON, YAML, the blackboard form, counts and then lists, PrefLib orders, or tables"


def refuse_binary(stream: BinaryIO, where: str) -> None:
    start = stream.read(16)
    stream.seek(0)
    for signature, what in _SIGNATURES.items():
        if start.startswith(signature):
            raise _foreign(where, what)


def _foreign(where: str, what: str) -> MarketError:
    return MarketError(f"{where} looks like {what}. A market is read from {FORMS}.")


def form_of(start: str, where: str, *, is_whole: bool) -> str:
    """One of json, yaml, preflib, counted, blackboard and table, from a text's beginning.

    A file that is not meant as a whole market is a table unless it clearly is something else.
    """
    suffix = PurePath(where).suffix.lower()
    typed = [line.strip() for line in start.lstrip("\ufeff").splitlines() if line.strip()]
    lines = [line for line in typed if not line.startswith("#")][:_LINES]
    if is_whole and _SAVED.match(start):
        return "json"
    if suffix in preflib.SUFFIXES or preflib.looks_like(typed[:_LINES]):
        return "preflib"
    if suffix in YAML_SUFFIXES:
        return "yaml"
    if not lines:
        return "json" if suffix == ".json" else "table"
    for pattern, what in _OTHER_TEXTS.items():
        if re.match(pattern, lines[0]) and (suffix not in _TABLE_SUFFIXES or lines[0][0] == "<"):
            raise _foreign(where, what)
    if (
        re.match(r'\{\s*["}]|\[\s*[\[{]', start.lstrip("\ufeff \t\r\n"))
        and suffix not in _TABLE_SUFFIXES
    ):
        return "json"
    is_flow = (
        re.match(r"\{.*:|\{$", lines[0]) and suffix != ".json"
    )  # as Python prints a dictionary
    if (is_flow or _YAML.search(start)) and suffix not in _TABLE_SUFFIXES:
        return "yaml"
    if is_whole and counted.looks_like(lines):
        return "counted"
    if blackboard.looks_like(lines) and (is_whole or all(map(blackboard.is_list_line, lines[1:]))):
        return "blackboard"
    return "json" if suffix == ".json" and re.match(r"[\[{]|-?\d+$", lines[0]) else "table"
