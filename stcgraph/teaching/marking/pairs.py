"""The pairs in one line of an answer, as people type them. The text is only ever searched.

The market's own names are found first, so that a name may hold a hyphen, a comma or a space.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from stcgraph.io.cells import by_fold, tidy
from stcgraph.model.errors import MarketError, shown, suggestion
from stcgraph.model.market import Market
from stcgraph.model.names import School, Student
from stcgraph.words import student

NOTHING = (
    r"none|null|nan|nothing|nobody|no\s+(?:one|school|seat|change|moves?)|empty|"
    r"unassigned|unmatched|itself|herself|himself|self|∅|ø"
)
_FILLER = r"and|to|at|is|are|in|gets?|goes|takes|holds|with|stays|remains|cycles?|μ|mu|matching"
_DANGLING = re.compile(r"[\s\"']*(?:[-–—−:=>→↦]\s*)+(?:[,;|)}]|\{\s*\}|\[\s*\])")
_EXAMPLE = "Write pairs such as {}-{}, with a line for each round."


class Mention(NamedTuple):
    """A name, or a word for no name, with the punctuation that follows it."""

    student: Student | None
    school: School | None
    gap: str = ""

    @property
    def ends_group(self) -> bool:
        return bool(re.search("[,;|]", self.gap))


def plain(text: str) -> str:
    """Subscripts become digits, and full-width punctuation the usual kind."""
    return unicodedata.normalize("NFKC", tidy(text)).replace("’", "'")


def _fold(name: str) -> str:
    return re.sub(r"[\s_]", "", plain(name).casefold())


def _pattern(name: str) -> str:
    """The name with any spacing, and with i_1 for i1."""
    words = (re.escape(word) for word in plain(name).split())
    return re.sub(r"(?<=[^\W\d])(?=\d)", "_?", r"\s*".join(words))


class Names:
    """Finds the names of one market in text."""

    def __init__(self, market: Market) -> None:
        self.students = market.parts.students_by_text
        self.schools = {**market.parts.schools_by_text, **market.per_group.parts.schools_by_text}
        self._known = sorted({*self.students, *self.schools}, key=lambda name: (-len(name), name))
        self._alike = by_fold(self._known, _fold)

    @cached_property
    def _words(self) -> re.Pattern[str]:
        names = "|".join(filter(None, map(_pattern, self._known))) or "(?!)"
        return re.compile(
            rf"(?<![^\W_])(?:(?P<name>{names})|(?P<nothing>{NOTHING})|{_FILLER})(?![^\W_])"
            r"|(?P<other>[^\W_]+|[#?])",
            re.IGNORECASE,
        )

    def starts(self, text: str) -> bool:
        return bool((found := self._words.match(text)) and found["name"])

    def _mention(self, typed: str) -> Mention:
        alike = self._alike.get(_fold(typed), [])
        # Where a and A are both names, case tells them apart.
        alike = [name for name in alike if plain(name) == typed] or alike
        pupils = [self.students[name] for name in alike if name in self.students]
        places = [self.schools[name] for name in alike if name in self.schools]
        if len(pupils) > 1 or len(places) > 1 or not alike:
            raise self.unknown(typed)
        return Mention(next(iter(pupils), None), next(iter(places), None))

    def unknown(self, typed: str) -> MarketError:
        hint = suggestion(typed, [*self.students, *self.schools])
        example = next(iter(self.students), "i1"), next(iter(self.schools), "s1")
        return MarketError(
            f"{shown(typed)} is neither a student nor a school.{hint} {_EXAMPLE.format(*example)}"
        )

    def mentions(self, line: str) -> list[Mention]:
        found, end = [], len(line)
        for word in self._words.finditer(line):
            if word["other"] == "#":
                end = word.start()
                break
            if word["other"]:
                raise self.unknown(word["other"])
            if word["name"] or word["nothing"]:
                found.append(word)
        mentions: list[Mention] = []
        stops = [*(word.start() for word in found[1:]), end]
        for word, stop in zip(found, stops, strict=False):
            mention = self._mention(word["name"]) if word["name"] else Mention(None, None)
            mention = mention._replace(gap=line[word.end() : stop] + "," * (stop == end))
            if mention.student is not None and mention.school is not None:
                mention = _one_side(mention, mentions)
            opens = not mentions or mentions[-1].ends_group
            if word["name"] and opens and _DANGLING.match(mention.gap):  # as in "i3-, i4-s1"
                mentions += [mention._replace(gap=""), Mention(None, None, ",")]
            else:
                mentions.append(mention)
        return mentions


def _one_side(mention: Mention, earlier: list[Mention]) -> Mention:
    """A name that both sides use is a school if it follows a student, and otherwise a student."""
    is_school = bool(earlier) and earlier[-1].student is not None
    return mention._replace(student=None) if is_school else mention._replace(school=None)


def pairs(mentions: list[Mention]) -> Iterator[tuple[Student, School | None]]:
    """Each student with her school: from i1-s2, from s2: i1, i3, or from a closed cycle."""
    at = 0
    while at < len(mentions):
        if cycle := _cycle(mentions, at):
            yield from ((a.student, b.school) for a, b in pairwise(cycle) if a.student is not None)
            at += len(cycle)
            continue
        first, stop = mentions[at], at + 1
        if first.student is None:
            while _is_student(mentions, stop) and not (stop > at + 1 and _opens(mentions, stop)):
                stop += 1
            enrolled, s = mentions[at + 1 : stop], first.school
            if not enrolled and s is not None:
                if stop == len(mentions) or mentions[stop].school is not None:
                    raise MarketError(f"{shown(s)} is given no student. Is a name missing?")
                stop += 1  # a word for nobody
        else:
            while _is_student(mentions, stop):
                stop += 1
            if stop == len(mentions):
                i = mentions[stop - 1].student
                raise MarketError(f"{student(i)} is given no school. For none, write {i}-none.")
            enrolled, s = mentions[at:stop], mentions[stop].school
            stop += 1
        yield from ((one.student, s) for one in enrolled if one.student is not None)
        at = stop


def _is_student(mentions: list[Mention], at: int) -> bool:
    return at < len(mentions) and mentions[at].student is not None


def _opens(mentions: list[Mention], at: int) -> bool:
    """Whether this student begins a pair of her own, after a school's students."""
    tied_to_next = at + 1 < len(mentions) and not mentions[at].ends_group
    return mentions[at - 1].ends_group and tied_to_next and not _is_student(mentions, at + 1)


def _cycle(mentions: list[Mention], at: int) -> list[Mention]:
    """The names from here, if arrows join them and lead back to the first."""
    stop = at
    while stop + 1 < len(mentions) and re.fullmatch(r"\s*(?:[-–—=]*>|→)\s*", mentions[stop].gap):
        stop += 1
    chain = mentions[at : stop + 1]
    if len(chain) < 3:
        return []
    alternates = all((a.student is None) != (b.student is None) for a, b in pairwise(chain))
    if not alternates or chain[0][:2] != chain[-1][:2]:
        if len(chain) % 2 == 0 and alternates and chain[0].student is not None:
            return chain  # i1 → s2 → i2 → s1, which gives the same pairs however it closes
        raise MarketError("A cycle alternates schools and students, and ends where it began.")
    return chain
