"""What a heading says: a role in English, or in any language its number in a series."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence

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

# Cells cannot tell a name from a remark, nor seats from a room's number, so these words help.
GIVEN_NAME = (
    "(first|given|fore|christian|f) ?names?|first|vorname|pr[ée]nom|nombres?|nome|voornaam|ad[ıi]?"
    "|f[oö]rna[vm]n|etunimi|imi[ęe]|jméno|keresztnév|имя|名"
)
FAMILY_NAME = (
    "(last|family|sur|second|l) ?names?|last|(nach|familien)name|nom( de famille)?|apellidos?"
    "|cognome|sobrenome|apelido|achternaam|soyad[ıi]?|e[ft]terna[vm]n|sukunimi|nazwisko|příjmení"
    "|vezetéknév|фамилия|姓"
)
A_NAME = (
    rf"name|\b(who|wer|kid|kind|person|user|member|teilnehmer\w*|{_STUDENT}|nom|nombre|nome|naam|navn|namn|nimi|isim|ad[ıi]?|imi[ęe]|jméno|név"
    r"|nama|имя|фио|schüler\w*|élève|alumn[oa]|öğrenci)\b|姓名|氏名|名前|이름|όνομα"
)
A_CAPACITY = (
    r"max|[ck]apa[cz]|\b(seats?|places?|slots?|spots?|spaces|size|limit|quota|upper|positions"
    r"|openings|vacancies|pl[aä]tze|plazas|cupos?|vagas|posti|plaatsen|kontenjan)\b|定員|名额|人数"
)
NO_CAPACITY = (
    r"\b(min\w*|lower|id|code|room|year|grade|age|price|cost|fee|phone|zip|floor|credits?|period"
    r"|duration|rank|enrolled|taken|lat\w*|lon\w*|raum|salle)\b"
)
NO_SCHOOL = "(school )?year|grade|class|age|gpa|total|sum|average|phone|zip|form|semester"
A_RANK = "ran[gk]|pref|choice|order|prio|wahl|posi"
A_RATING = r"\b(score|rating|points?|weight|utility|stars?|high\w*|best|worst|punkte|note)\b"
A_SCHOOL = r"(pro[jyg]|s[ck]h?[ou]|[ée]s?c[ou]|[ck]o?urs|gro?up|team|topic|t[h]?[eè]m|club|hosp)\w*"

_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth"
)
ORDINALS = {word: number for number, word in enumerate(_ORDINALS.split(), 1)}
_COUNTING = "one two three four five six seven eight nine ten eleven twelve"
_PLACES = ORDINALS | {word: number for number, word in enumerate(_COUNTING.split(), 1)}
_N = rf"([0-9]{{1,6}}|{'|'.join(_PLACES)})(?: (?:st|nd|rd|th))?"
_HAN_DIGIT = re.compile("[一二三四五六七八九十]")
_ROMANS = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X")
_ROMAN = re.compile(rf"^({'|'.join(_ROMANS)})(?=\.)|\b({'|'.join(_ROMANS)})$")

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


def mentions(pattern: str, heading: str) -> bool:
    return re.search(pattern, plain(heading)) is not None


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


def numbered(heading: str) -> tuple[list[int], str]:
    """The numbers in a heading, and the words that are left.

    >>> numbered("Vœu n° 2"), numbered("第一志愿"), numbered("Wahl IV"), numbered("Third")
    (([2], 'vœu n'), ([1], '第 志愿'), ([4], 'wahl'), ([3], ''))
    """
    found, words = [], []
    spaced = _HAN_DIGIT.sub(lambda digit: f" {unicodedata.numeric(digit[0]):.0f} ", heading[:500])
    spaced = _ROMAN.sub(lambda digit: str(_ROMANS.index(digit[0]) + 1), spaced)
    for word in plain(unicodedata.normalize("NFKC", spaced)).split():
        if word in _PLACES or (word.isdecimal() and len(word) < 7):
            found.append(_PLACES.get(word) or int(word))
        elif word not in ("st", "nd", "rd", "th"):
            words.append(word)
    return found, " ".join(words)


def series(texts: Mapping[int, str]) -> list[int]:
    """The keys in the order of their texts' numbers, if those count from 1 or 0; or else none.

    >>> series({4: "Q7: 2. tercih", 5: "Q6: 1. tercih"}), series({0: "Wahl 1", 1: "Wahl 3"})
    ([5, 4], [])
    """
    numbers = {key: numbered(text)[0] for key, text in texts.items()}
    if not (numbers and all(numbers.values())):
        return []
    for k in (-1, 0):
        places = {found[k]: key for key, found in numbers.items()}
        start = min(places)
        if start <= 1 and sorted(places) == [*range(start, start + len(texts))]:
            return [places[place] for place in sorted(places)]
    return []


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
