"""The headings that people give to each kind of column."""

from __future__ import annotations

import re
from collections.abc import Sequence

_STUDENT = "student|pupil|applicant|candidate|resident|child|participant"
_SCHOOL = "school|program|programme|project|college|university|hospital|course|centre|center"
_LOW = "( (1|lower|lowest) (is )?(best|better|first|top|highest))?"
_HIGH = "( (higher|highest) (is )?(best|better))?"
_ID = "id|code|number|no|nr"
_ASKING = "((what is |what s |(please )?(enter|type) )?your )?"  # as a form does

# For each role, patterns from the surest to the weakest.
ROLES: dict[str, Sequence[str]] = {
    "student": (f"{_ASKING}({_STUDENT}) ?({_ID})", f"({_STUDENT})s?", f"({_STUDENT}) ?name"),
    "school": (
        f"(assigned|matched|allocated) ({_SCHOOL})",
        f"({_SCHOOL}) ?({_ID})",
        f"({_SCHOOL})s?",
        f"({_SCHOOL}) ?name",
    ),
    "capacity": ("capacity|((number|no|num|total) (of )?)?(seats|places|slots|spots)|quota|cap",),
    "rank": (f"(rank|ranking|(choice|preference) (rank|number|order)|pref(erence)?|choice){_LOW}",),
    "rating": (f"(rating|utility){_HIGH}",),
    "priority": (f"priority( level| group| rank)?{_LOW}",),
    "score": (f"(priority )?(score|points){_HIGH}",),
    "lottery": ("lottery( number| no| rank)?|tie ?break(er)?|random number",),
    "constrained": ("(is )?constrained",),
    "constrained levels": ("constrained levels?",),
    "empty levels": ("empty levels?",),
    "unlisted": ("unlisted",),
    "seat group": ("seat group",),
    "group order": ("group order",),
    "own priorities": ("own priorities",),
}
ORDERED = ("rank", "rating", "priority", "score", "lottery")
# Headings that say what a column is only in a table whose rows are known to be students or schools.
OWN_NAME = ("id|code", "(full |your )?name", "e ?mail( address)?|username")
PLACEMENT = ("assignment|assigned( to)?|match|matched( to)?|placement|allocation",)
SCHOOL_RANK = (f"(rank|ranking|level){_LOW}",)

_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
ORDINALS = {word: number for number, word in enumerate(_ORDINALS.split(), 1)}
_COUNTING = "one two three four five six seven eight nine ten eleven twelve"
_PLACES = ORDINALS | {word: number for number, word in enumerate(_COUNTING.split(), 1)}
_N = rf"([0-9]{{1,6}}|{'|'.join(_PLACES)})(?: (?:st|nd|rd|th))?"

CHOICE_WORDS = ("choice|preference|pref|wish|pick", f"option|rank|{_SCHOOL}")
STUDENT_WORDS = (f"priority|rank|choice|preference|seat|{_STUDENT}",)

_KNOWN = re.compile(
    "|".join([*(p for ps in ROLES.values() for p in ps), *OWN_NAME, *PLACEMENT, *SCHOOL_RANK])
)


def plain(heading: str) -> str:
    """A heading as lower-case words and numbers.

    >>> plain("StudentID"), plain("Choice_2"), plain("1st choice")
    ('student id', 'choice 2', '1 st choice')
    """
    spaced = re.sub("(?<=[a-z])(?=[A-Z][a-zD])", " ", heading[:500])
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def matches(pattern: str, heading: str) -> bool:
    return re.fullmatch(pattern, plain(heading)) is not None


def is_role(heading: str) -> bool:
    return _KNOWN.fullmatch(plain(heading)) is not None


def is_known(heading: str) -> bool:
    """Whether a cell looks like a heading and not like data."""
    return is_role(heading) or position(heading, CHOICE_WORDS[0]) is not None


def position(heading: str, words: str, *, within: bool = False) -> int | None:
    """The place in a list that a heading stands for, alone or `within` a form's question.

    >>> position("Choice_2", "choice"), position("Your first choice?", "choice", within=True)
    (2, 1)
    """
    find = re.search if within else re.fullmatch
    text = plain(heading)
    found = find(rf"\b(?:{words}) (?:no |number )?{_N}\b", text) or find(
        rf"\b{_N} (?:{words})\b", text
    )
    return None if found is None else _PLACES.get(found[1]) or int(found[1])


def without_school_word(heading: str) -> str:
    """The name in a heading such as "School_A", "Project 7" or "Rank of project 7"."""
    asked = "((your|of|for|rank(ing)?|rating|score|pref(erence)?) ?)*"
    if found := re.fullmatch(rf"{asked}(?:{_SCHOOL}) (?P<name>\d+) ?{asked}", plain(heading)):
        return found["name"]
    return re.sub(rf"(?i)^({_SCHOOL})(?![a-z])[\s_#.:-]*", "", heading)


def corner_role(heading: str) -> str | None:
    r"""What the corner of a matrix, such as "StudentID \ ProjectID", says that its rows are."""
    down = re.split(r"[\\/]", heading)[0]
    roles = ("student", "school")
    return next((r for r in roles if any(matches(p, down) for p in ROLES[r])), None)


def is_lower_better(heading: str) -> bool | None:
    """Which way a merit column runs, if its heading leaves no doubt."""
    words = set(plain(heading).split())
    if words & {"percentile", "percent", "inverse", "reverse"}:
        return None
    low = bool(words & {"rank", "ranking", "position", "order", "priority"})
    high = bool(words & {"score", "points", "marks", "gpa"})
    return low if low != high else None
