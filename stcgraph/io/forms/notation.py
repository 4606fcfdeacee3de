"""One line of typed lists: `name (remarks): a > b = c`, with quotes for awkward names."""

from __future__ import annotations

import json
import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from stcgraph.io.cells import tidy
from stcgraph.model.errors import shown

SEPARATORS, TIES, OPENERS, CLOSERS = ">≻,", "=~∼", "({[", ")}]"
_MARKS = f":{SEPARATORS}{TIES}{OPENERS}{CLOSERS}"
_TOKEN = re.compile(
    rf'\s*(?:(?P<quoted>"(?:[^"\\]|\\.)*")|(?P<mark>->|[{re.escape(_MARKS)}])|(?P<comment>#.*)'
    rf'|(?P<text>(?:(?!->)[^"#{re.escape(_MARKS)}])+)|(?P<stray>"))'
)
_NEEDS_QUOTES = re.compile(
    rf'["#<;\\{re.escape(_MARKS)}]|\s\s|-$|^(students|schools|lottery)$', re.I
)


class Slip(Exception):
    """What is wrong with a line, and how to mend it. The caller knows which line."""


class Token(NamedTuple):
    kind: str  # "text", "quoted", or else the mark itself
    text: str

    @property
    def is_name(self) -> bool:
        return self.kind in ("text", "quoted")


def tokens(line: str) -> tuple[list[Token], str]:
    """The line's marks and names, and its comment."""
    found: list[Token] = []
    for match in _TOKEN.finditer(line.strip()):
        kind = match.lastgroup or ""
        if kind == "comment":
            return found, match[kind]
        if kind == "stray":
            raise Slip('a quotation mark is never closed. Add the other ".')
        if kind == "mark":
            found.append(Token(match[kind][-1], match[kind]))
        elif kind == "quoted":
            found.append(Token(kind, _unquoted(match[kind])))
        elif text := tidy(match[kind]):
            found.append(Token(kind, text))
    return found, ""


def _unquoted(text: str) -> str:
    try:
        return str(json.loads(text, strict=False))
    except ValueError:
        raise Slip(f"{shown(text)} has a stray backslash. Write it twice.") from None


def written(name: object, *, alone: bool = False) -> str:
    """A name as it is typed. `alone`, with no separator on its line, it could be cut at a space."""
    text = str(name)
    is_plain = text.isprintable() and tidy(text) == text and not _NEEDS_QUOTES.search(text)
    if is_plain and not (alone and " " in text):
        return text
    escaped = (json.dumps(c, ensure_ascii=not c.isprintable())[1:-1] for c in text)
    return f'"{"".join(escaped)}"'


def tiers(line: list[Token], known: Container[str] = ()) -> list[list[str]]:
    """A list's levels, best first. Only `known` names are kept whole where spaces could cut them.

    >>> tiers(tokens("a (b c) d = e")[0]), tiers(tokens("Old Oak > () > Elm ~ Ash")[0])
    ([['a'], ['b', 'c'], ['d', 'e']], [['Old Oak'], [], ['Elm', 'Ash']])
    """
    found: list[list[str]] = []
    is_open, previous = False, ">"
    for token in _cut(line, known):
        kind = token.kind
        if token.is_name or kind in OPENERS:
            if is_open and kind in OPENERS:
                raise Slip("a tie has another inside it. Use one pair of brackets.")
            if not (is_open or previous in TIES):
                found.append([])
            found[-1] += [token.text] * token.is_name
            is_open = is_open or kind in OPENERS
        elif kind in CLOSERS and not is_open:
            raise Slip(f"{shown(kind)} closes no tie. Put a name that has one in double quotes.")
        elif kind in CLOSERS:
            is_open = False
        elif kind == ":":
            raise Slip("there is a second colon. Put a name that has one in double quotes.")
        elif previous in SEPARATORS + TIES:
            raise Slip(f"a name is missing before {shown(token.text)}. Add it, or drop the mark.")
        elif is_open and kind in ">≻":
            raise Slip(f"{shown(kind)} stands inside a tie. Close the bracket before it.")
        previous = kind
    if is_open:
        raise Slip("a bracket is never closed. Close it after the last name of the tie.")
    if previous in TIES:
        raise Slip(f"a name is missing after {shown(previous)}. Add it, or drop the mark.")
    return found


def _cut(line: list[Token], known: Container[str]) -> Iterator[Token]:
    """The tokens, with text cut at spaces on a line that has no other separator."""
    by_spaces = not any(token.kind in SEPARATORS for token in line)
    in_tie = False
    for token in line:
        in_tie = token.kind in OPENERS or (in_tie and token.kind not in CLOSERS)
        words = token.text.split() if token.kind == "text" else []
        are_names = len(words) > 1 and all(word in known for word in words)
        is_whole = token.text in known and not (by_spaces and are_names)
        if len(words) > 1 and not is_whole and (by_spaces or (in_tie and are_names)):
            yield from (Token("text", tidy(word)) for word in words)
        else:
            yield token
