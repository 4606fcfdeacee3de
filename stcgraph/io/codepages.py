"""Which code page a list of names is in. No file says so, and a class gives little evidence.

Statistical detectors need prose. For Latin letters we ask instead which page spells the most words
in a way that some language allows, and leave other scripts to charset-normalizer.
"""

from __future__ import annotations

import re
from typing import NamedTuple

_V = "aeiouyáàâãäåæéèêëěęėēíìîïıīįóòôõöøőúùûüűůūųýąāă"  # vowels


class _Language(NamedTuple):
    letters: str  # beyond ASCII
    never: str = "$^"  # where it does not put them
    typical: str = "$^"


_LANGUAGES = {
    "Spanish": _Language("áéíóúüñ", f"ñ(?![{_V}])|(?<![{_V}])\\Bñ|(?<!g)ü"),
    "Portuguese": _Language("áâãàçéêíóôõú", "ã(?![oes]|$)|õ(?!e)|ç(?![aouãõáóú])|^[çã]|\\Bà", "ão"),
    "French": _Language(
        "àâçéèêëîïôùûü",
        f"ç(?![aouâô])|\\Bà.|è(?![^{_V}]{{1,3}}(u?es?)?$)|(?<![aeiou])[ëïü]|(?<![or])[ùû]|ê$|^è[^v]"
        f"|[âêîô][{_V}]|[âîô].*[kw]|k.*[âêîô]|î(?![tnl])",
    ),
    "Italian": _Language("àèéìòù", "[àèìòù]."),
    "Catalan": _Language("àçèéíïòóúü", f"ç(?![aouà]|$)|^ò|[èò][{_V}]|[kwz]|(?<![aeiou])ï|i[èò]$"),
    "Welsh or Vietnamese": _Language("âêô", "[âêô](?!([nm]|ng|u|i)?$)"),
    "German": _Language("äöüßé", "^ß"),
    "Dutch": _Language("ëïéöü", "(?<![aeiou])[ëï]"),
    "Albanian": _Language("çë", "[aiuy]të$|ienë$|ç[^aeiouë]"),
    "Swedish": _Language("åäöé", "[aeiou]å"),
    "Danish": _Language("æøåé", f"(?<=[{_V}])[æøå]|æi|[æø][aouáéí]|[æø]e(?!$)|iæ"),
    "Icelandic": _Language(
        "áðéíóúýþæö",
        f"^ð|þ(?![{_V}jrv])|(?<=[{_V}])þ(?!ó|ena)|(?<![{_V}rgf])ð|(?<!n)ý[nmk]?$|[cz]|ý.*ý|ðan$|ðlu",
        "dóttir",
    ),
    "Estonian": _Language("äöüõšž", "õ$|[cyw]|[sz]z|zs"),
    "Turkish": _Language("çğıöşüâîû", f"(?<![{_V}])ğ|[qwx]|ı[{_V}]", "oğlu|ş|ı"),
    "Czech": _Language(
        "áčďéěíňóřšťúůýž",
        f"(?<![bdfmnptv])ě|[jlnrscz]ř|ř[rl]|[{_V}]ů",
        "ová$|ř[íi]|[čš]ek$|[kn]ý$|ě.",
    ),
    "Slovak": _Language("áäčďéíĺľňóôŕšťúýž", f"[{_V}][ĺŕ]|[ĺŕ]([{_V}]|$)", "ová$"),
    "Polish": _Language("ąćęłńóśźż", f"^[ąęń]|[ćńśź][{_V}]|v|[{_V.replace('i', '')}][ąę]", "ł|ńsk"),
    "Hungarian": _Language("áéíóöőúüű", "[őű][őű]|[aiou][őű]|őes$", "[őű]$|(sz|gy|cs|zs).*[őű]"),
    "Croatian": _Language("čćđšž", f"[^{_V}r][ć][^{_V}]|[qwxy]", "i[ćč]$"),
    "Romanian": _Language("ăâîşţ", "ăo|[kwy]|.î", "ă$|ţ"),
    "Lithuanian": _Language(
        "ąčęėįšųūž", "[qwx]|č(?![iyeėįk])|[įų].|[aeiou]ė", "[aiuyū]tė$|ienė$|[aiu]s$"
    ),
    "Latvian": _Language("āčēģīķļņšūž", f"[qwxy]|[āēīū][{_V}]|āo", "ņ[aš]$|[āēī].*[sš]$"),
}
_NOWHERE = re.compile(f"^[^{_V}][šžśź][^{_V}]|[^{_V}][šžčśź][^{_V}tkcčpln]|[^{_V}r]ß")
# Each page, with the evidence that it needs beyond cp1252's. The rarer a page is, the more.
_LATIN = {"cp1252": 0, "cp1250": 0.6, "cp1254": 0.7, "cp1257": 0.8, "mac_roman": 0.9, "cp850": 1.2}
_LATIN |= {"iso8859_2": 1.3, "mac_latin2": 1.4, "mac_turkish": 1.5, "cp852": 1.6}
_OTHERS = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 950)]
_OTHERS += ["euc_kr", "gbk"]  # cp949 proper would accept almost any Japanese text
_PUNCTUATION = re.compile(
    r"^[«“„‘¿¡£€§•–—]+|[»”“’…°ºª€®™–—]+$|\xa0|·(?=l)|(?<=^\w)[’´]|[’´](?=[A-Z]|s$|t$)"
)
_FITS, _FITS_ANOTHER, _TYPICAL, _FITS_NONE = 2.0, 1.6, 0.7, -1.0


def likeliest(sample: bytes) -> str | None:
    """The code page of some lines of names, or None if there is no telling.

    >>> likeliest("Jiří Dvořák".encode("cp1250")), likeliest("José Muñoz".encode("mac_roman"))
    ('cp1250', 'mac_roman')
    """
    words = [w for w in set(re.findall(rb"[A-Za-z\x80-\xff]+", sample)) if not w.isascii()]
    words = sorted(words)[:: len(words) // 300 + 1]
    scores = {page: _score(words, page) - doubt for page, doubt in _LATIN.items()}
    if all(_fits(word.decode("cp1252", "replace")).keys() - {"Turkish"} for word in words):
        return "cp1252"  # by far the commonest, so it stands unless a word speaks against it
    best = max(scores, key=scores.__getitem__)
    joined = b"".join(words)
    is_latin = 2 * len(re.findall(rb"[A-Za-z]", joined)) > len(joined)
    if is_latin and scores[best] > 0.5 * len(words):
        return best
    if _is_western(sample):
        return "cp1252"
    is_russian = _is_russian(sample, "cp1251")
    if not is_russian and _is_russian(sample, "mac_cyrillic"):
        return "mac_cyrillic"
    from charset_normalizer import from_bytes

    # Half-width kana are rare in names, and are what Chinese or Korean becomes as cp932.
    guesses = sorted(from_bytes(sample, cp_isolation=_OTHERS), key=_has_half_width_kana)
    if is_russian and not (guesses and guesses[0].encoding.startswith("cp125")):
        return "cp1251"  # a name or two would also do as Korean
    return guesses[0].encoding if guesses else None


def _score(words: list[bytes], page: str) -> float:
    """How well the words fit the page's best language, and failing that any other."""
    try:
        fits = [_fits(word.decode(page)) for word in words]
    except UnicodeDecodeError:
        return float("-inf")
    if page not in ("cp1254", "mac_turkish"):  # the others have only some of its letters
        fits = [
            {name: own[name] for name in own if name != "Turkish" or len(own) > 1} for own in fits
        ]
    return max(
        sum(own.get(name, _FITS_ANOTHER if own else _FITS_NONE) for own in fits)
        for name in _LANGUAGES
    )


def _fits(word: str) -> dict[str, float]:
    """The languages that could have this word."""
    parts = _PUNCTUATION.sub(" ", word).split()
    if not all(part.isupper() or _is_cased_as_a_name(part) for part in parts):
        return {}
    text = (
        "".join(parts).replace("İ", "ş").lower()
    )  # both are Turkish, but İ has no one small letter
    if _NOWHERE.search(text):
        return {}
    letters = {letter for letter in text if not letter.isascii()}
    return {
        name: _FITS + _TYPICAL * bool(letters and re.search(language.typical, text))
        for name, language in _LANGUAGES.items()
        if letters.issubset(language.letters) and not (letters and re.search(language.never, text))
    }


def _is_cased_as_a_name(word: str) -> bool:
    return not any(letter.isupper() and not letter.isascii() for letter in word[1:])


def _is_western(sample: bytes) -> bool:
    """Whether cp1252 gives a few accents among plain letters, where statistics are little help."""
    text = sample.decode("cp1252", "replace")
    return not re.search(r"\ufffd|[À-ÿ]{4}|[¡-³µ¶¸-¾](?<![«¡¿°ºª·])[^\W\d]|[^\0-\x7f\xa0]{4}", text)


def _has_half_width_kana(guess: object) -> bool:
    return re.search("[｡-ﾟ]", str(guess)) is not None


def _is_russian(sample: bytes, page: str) -> bool:
    """Whether it has only Cyrillic words, some with capitals, which is where two pages differ."""
    words = re.findall("[^\0-\x7f]+", sample.decode(page, "replace"))
    are_words = all(re.fullmatch("[ЁЄІЇА-Я]?[ёєіїа-я]*", word) for word in words)
    return are_words and any(len(word) > 3 and word.istitle() for word in words)
