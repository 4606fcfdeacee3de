"""An answer, in Python or as text, as the matchings that it states. None is checked here."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from stcgraph.io.jsonfile import naming
from stcgraph.io.matchings import placements_in
from stcgraph.model.errors import MarketError, shown
from stcgraph.model.matching import Matching
from stcgraph.model.names import Assignment, is_name
from stcgraph.runs.round import BaseRound
from stcgraph.runs.run import Run
from stcgraph.teaching.marking.pairs import NOTHING, Names, pairs, plain
from stcgraph.teaching.marking.rules import Rules
from stcgraph.words import student

MOST_CHARACTERS = 200_000
MOST_ROUNDS = 2_000

_LABEL = re.compile(
    r"(?:(?:after\s+)?(?:round|step|turn|r)\s*(?P<round>\d{1,4})(?:\s+of\s+\d+)?\b"
    r"|(?P<bare>\d{1,4})(?=[.):])"
    r"|(?P<final>final(?:\s+(?:matching|answer))?|result|answer)\b"
    r"|(?P<start>start)\b)[\s*]*[.):=–-]?",
    re.IGNORECASE,
)
_REMARK = re.compile(r"#|//|```|(?:name|student|date|id)\s*:", re.IGNORECASE)
_HEADING = re.compile(r"\W*students?\W+schools?\W*", re.IGNORECASE)


class Answer(NamedTuple):
    """The matching after each round or, if `is_final`, just the last. It may have none."""

    matchings: list[Assignment]
    is_final: bool = False


@dataclass
class _Line:
    """What was written for one round. `kind` is its label's: "round", "final" or none."""

    kind: str = ""
    seats: Assignment = field(default_factory=dict)
    is_blank: bool = True
    runs_on: bool = False  # it ends in a comma


class Reader:
    def __init__(self, rules: Rules) -> None:
        self.rules, self.market = rules, rules.run.market
        self.names = Names(self.market)
        self.nobody: Assignment = dict.fromkeys(self.market.students)

    def read(self, answer: Any) -> Answer:
        if answer is None or answer is Ellipsis:
            return Answer([])
        if isinstance(answer, str):
            return self._text(answer)
        if isinstance(answer, Run):
            answer = list(answer.rounds) or answer.matching
        if hasattr(answer, "items"):
            return self._final(self._mapping(answer))
        if isinstance(answer, bytes) or not isinstance(answer, Iterable):
            raise MarketError(
                "An answer is a matching, a list of the matchings after each round, or text, "
                f"not {shown(answer)}."
            )
        items = [item for item in islice(answer, MOST_ROUNDS + 1) if item is not Ellipsis]
        if items and all(map(_is_pair, items)):
            seats: Assignment = {}
            for i, s in items:
                _seat(seats, self._mapping({i: s}).items())
            return self._final(seats)
        if isinstance(answer, Set) and items:
            raise MarketError("Rounds have an order, so give them as a list and not as a set.")
        lines = []
        for number, item in enumerate(items, 1):
            with naming(f"Round {number}"):
                lines.append(self._item(item))
        typed = all(isinstance(item, str) for item in items)
        if typed and len(lines) > 1 and _is_one_matching(lines):
            return self._final({i: s for line in lines for i, s in line.seats.items()})
        return self._rounds(lines, typed=typed)

    def _item(self, item: Any) -> _Line:
        if isinstance(item, str):
            kind, rest = self._labelled(plain(item))
            self._add(line := _Line(kind), rest)
            return line
        item = item.after if isinstance(item, BaseRound) else getattr(item, "matching", item)
        if isinstance(item, list | tuple | Set) and all(map(_is_pair, item)):
            item = dict(item)
        return _Line("round", self._mapping(item), is_blank=False)

    def _mapping(self, given: Any) -> Assignment:
        """From {student: school}, or from {school: students}."""
        if isinstance(given, Matching):
            given = given.per_group
        elif hasattr(given, "columns"):
            given = placements_in(given, self.market)
        if not hasattr(given, "items"):
            raise MarketError(f"Expected a matching, as {{student: school}}, not {shown(given)}.")
        if isinstance(inner := given.get("matching"), Mapping):  # as `Matching.save` writes it
            groups = given.get("seat_groups")
            groups = groups if isinstance(groups, Mapping) else {}
            given = {i: f"{s} ({groups[i]})" if i in groups else s for i, s in inner.items()}
        seats: Assignment = {}
        for key, value in given.items():
            if value is Ellipsis:
                continue
            if isinstance(value, list | tuple | Set):
                found = [(i, key) for i in sorted(value, key=str)]
            elif str(key) not in self.names.students and str(key) in self.names.schools:
                found = [(value, key)] * (value is not None)
            else:
                found = [(key, value)]
            _seat(seats, ((self._name(i, "student"), self._name(s, "school")) for i, s in found))
        return seats

    def _name(self, given: Any, side: str) -> Any:
        known = self.names.students if side == "student" else self.names.schools
        if is_name(given) and str(given) in known:
            return known[str(given)]
        if side == "school" and re.fullmatch(rf"{NOTHING}|<NA>|\W*", str(given), re.IGNORECASE):
            return None
        with suppress(MarketError, ValueError):
            [mention] = self.names.mentions(plain(str(given)[:MOST_CHARACTERS]))
            if (name := getattr(mention, side)) is not None:
                return name
        return getattr(self.market.per_group.parts, side)(given)  # which says what is wrong

    def _text(self, text: str) -> Answer:
        if len(text) > MOST_CHARACTERS:
            raise MarketError(f"The answer is longer than {MOST_CHARACTERS:,} characters.")
        text = plain(text)
        body = "\n".join(x for x in text.splitlines() if not _REMARK.match(x.strip())).strip()
        if re.match(r"\{|\[\s*[\[{]", body):
            try:
                data = json.loads(body, object_pairs_hook=_without_repeats)
            except (ValueError, RecursionError):  # Python's way to write it, then
                groups = re.findall(r"\{[^{}]*\}", body)
                if body.startswith("[") and groups:
                    return self.read([f"Round 1: {group}" for group in groups])
                if len(groups) == 1 and body.endswith("}") and "#" not in body:
                    text = " ".join(body.split())
            else:
                return self.read(data)
        lines: list[_Line] = []
        numbered = enumerate(text.splitlines(), 1)
        for number, typed in ((k, part) for k, line in numbered for part in _parts(line)):
            typed = typed.strip()
            if not self.names.starts(typed):
                typed = typed.lstrip("-*•> \t")
                if _LABEL.match(heading := typed.lstrip("# ")) and heading[-1].isalnum():
                    typed = heading if _LABEL.fullmatch(heading) else typed
                if _REMARK.match(typed) or _HEADING.fullmatch(typed):
                    continue
            with naming(f"Line {number}"):
                kind, rest = self._labelled(typed)
                if kind or not (lines and lines[-1].kind):  # a label takes the lines under it
                    lines.append(_Line(kind))
                self._add(lines[-1], rest)
        lines = [x for x in lines if x.kind == "round" or not (x.is_blank or x.kind == "start")]
        if _is_one_matching(lines):
            return self._final({i: s for line in lines for i, s in line.seats.items()})
        return self._rounds(lines, typed=True)

    def _labelled(self, typed: str) -> tuple[str, str]:
        """The kind of a line's label, if it has one, and the rest of the line."""
        if not (label := _LABEL.match(typed)):
            return "", typed
        rest = typed[label.end() :]
        if self.names.starts(typed):  # a student called 1, or R2
            mentions = self.names.mentions(typed) if label[0][-1] not in ".)" else []
            with suppress(MarketError):
                if list(pairs(mentions)) and len(mentions) % 2 == 0:
                    return "", typed
        if label["start"] or not int(label["round"] or label["bare"] or 1):
            return "start", rest
        return "final" if label["final"] else "round", rest

    def _add(self, line: _Line, text: str) -> None:
        mentions = self.names.mentions(text)
        _seat(line.seats, pairs(mentions))
        line.runs_on = text.endswith(",")
        line.is_blank = line.is_blank and not mentions and not re.search(r"\{\s*\}", text)

    def _final(self, seats: Assignment) -> Answer:
        if not seats and self.rules.result != self.nobody:
            return Answer([])
        owner, result = self.rules.market.parts.owner, self.rules.result
        # A final matching need not name the seat group of a student who is at the right school.
        seats = {i: result[i] if s == owner(result[i]) else s for i, s in seats.items()}
        return Answer([self._whole(self.nobody | seats)], is_final=True)

    def _rounds(self, lines: list[_Line], *, typed: bool) -> Answer:
        if len(lines) > MOST_ROUNDS:
            raise MarketError(f"The answer has more than {MOST_ROUNDS:,} rounds.")
        last = lines.pop() if lines and lines[-1].kind == "final" else None
        while lines and lines[-1].is_blank:  # the unused part of a form
            lines.pop()
        if not any(line.seats for line in lines):
            return self._final(last.seats if last else {})
        only_moves = typed and self.rules.keeps_seats and _lists_only_moves(lines)
        matchings, mu = [], self.rules.start.mu
        for line in lines:
            unchanged = typed and not line.seats
            mu = (mu if only_moves or unchanged else self.nobody) | line.seats
            matchings.append(self._whole(mu))
        if last and self.nobody | last.seats != mu:
            matchings.append(self._whole(self.nobody | last.seats))
        return Answer(matchings)

    def _whole(self, mu: Assignment) -> Assignment:
        for i, s in mu.items():
            if s is not None and s in self.market.seat_groups:
                example = self.rules.market.parts.places[s][0]
                raise MarketError(f"Name {student(i)}'s seat group, as in {shown(example)}.")
        return mu


def _without_repeats(entries: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(entries)) < len(entries):
        raise ValueError("a name is repeated")
    return found


def _parts(line: str) -> list[str]:
    """Several rounds may stand on one line, if each has its label."""
    return [line] if "#" in line else re.split(r"(?i)(?<!after)\s(?=round ?\d+:)", line)


def _is_pair(item: Any) -> bool:
    is_two = isinstance(item, list | tuple) and len(item) == 2
    return is_two and is_name(item[0]) and (item[1] is None or is_name(item[1]))


def _seat(seats: Assignment, found: Iterable[tuple[Any, Any]]) -> None:
    for i, s in found:
        if seats.setdefault(i, s) != s:
            raise MarketError(f"{student(i)} is given two places in one matching.")


def _is_one_matching(lines: list[_Line]) -> bool:
    """Whether unlabelled text is one line, or has a line for each student or for each school."""
    named = [i for line in lines for i in line.seats]
    if any(line.kind for line in lines) or len(named) > len(set(named)):
        return False
    return all(line.runs_on for line in lines[:-1]) or all(
        len(set(line.seats.values())) <= 1 for line in lines
    )


def _lists_only_moves(lines: list[_Line]) -> bool:
    """Whether no line repeats a seat, except perhaps a last one that sums up."""
    mu: Assignment = {}
    for line in lines:
        seated = {i: s for i, s in line.seats.items() if s is not None}
        if seated.items() & mu.items() and not (line is lines[-1] and seated == mu):
            return False
        mu |= seated
    return True
