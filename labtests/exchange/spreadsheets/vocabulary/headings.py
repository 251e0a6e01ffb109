"""Splits a heading into its words in English, its unit, and any remark in brackets."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from labtests.mechanics.measurement.numbers import plain_text
from labtests.mechanics.measurement.units import is_unit

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_AROUND_A_UNIT = re.compile(r"\s*b\.?g\.?l\.?$|^(?:in|en|em) (?=\w)", re.IGNORECASE)
# SoilWeb reads nothing in these units, but they must not be taken for remarks.
_OTHER_UNIT = re.compile(r"mg|oz|dm|km|yd|mm[3³]|\w+ ?/ ?\w+[23²³]|g cm-3", re.IGNORECASE)
_SIMPLE = (
    "g|gm|gr|grams|kg|mg|oz|lbs?|mm|cm|um|µm|microns|ft|feet|met(?:re|er)s|inches|c?m[3³]|cc|ml"
)
_UNIT_AMONG_WORDS = re.compile(
    r"(?:[\s_,./:-]+(?:in |en )?|(?<=[a-z])(?=[A-Z])|(?<=depth)|(?=%))"
    rf"(?i:((?:k?g|Mg|kN|lb)[/_. ]?(?:c?m|ft)[-.]?[3³]|{_SIMPLE}|%|perc|pct|percent)(?![^\W_])"
    r"|(m|in)[\s.:]*$)"
)
_SYMBOL = re.compile(r"[a-z]? ?[0-9]?")  # m1, W2, A


class HeadingParts(NamedTuple):
    words: str
    unit: str  # as written
    remark: str  # the words in brackets


@lru_cache(maxsize=2000)
def split_heading(heading: str) -> HeadingParts:
    """Return the parts of a heading. The unit may stand in brackets or among the words.

    `Peso seco (g) (oven)` gives the words "mass dry", the unit "g" and the remark "oven".
    """
    text, unit, remarks = plain_text(heading[:200]), "", []
    for part in (each for inner in _BRACKETS.findall(text) for each in re.split("[,;]", inner)):
        written = _AROUND_A_UNIT.sub("", part.strip())
        if written and (is_unit(written) or _OTHER_UNIT.fullmatch(written)):
            unit = written
        elif not _SYMBOL.fullmatch(words := english(part)):
            remarks.append(words)
    text = _BRACKETS.sub(" ", text).strip()
    if not unit and (found := list(_UNIT_AMONG_WORDS.finditer(text, 1))):
        unit, (start, end) = found[-1][1] or found[-1][2], found[-1].span()
        text = f"{text[:start]} {text[end:]}"
    elif not unit and text.startswith("%"):
        unit = "%"
    elif not unit and text.lower() in ("mm", "um", "microns"):
        unit = text
    unit = re.sub(r"[_. ](?=\w+[-.]?[3³]$)", "/", unit).replace("-3", "3")
    words = re.sub(r" [mwp] [0-9]$", "", english(text))  # a symbol: "Mass of tin m1"
    return HeadingParts(words, "%" if unit.lower() == "perc" else unit, " ".join(remarks))


@lru_cache(maxsize=5000)
def english(text: str) -> str:
    """Return the text's words in lower case, with those of other languages translated."""
    pattern, dictionary = _dictionary()
    words = _plain_words(text)
    return " ".join(pattern.sub(lambda match: dictionary[match[0]], words).split()) or words


def _plain_words(text: str) -> str:
    """Return the words without capitals, accents, punctuation or the Arabic article.

    Words that are run together, as in `CanDrySoil`, are parted.
    """
    text = re.sub(r"#|\b[nN]\.? ?[°º]", " no ", text)
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z])(?=[0-9]|[A-Z][a-z])", " ", bare).casefold()
    arabic = re.sub(r"\bو?ال(?=\w\w)|ـ", "", spaced).replace("ة", "ه").replace("ى", "ي")
    return " ".join(re.findall(r"[^\W_]+", arabic))


@cache
def _dictionary() -> tuple[re.Pattern[str], dict[str, str]]:
    """Return a pattern that finds the phrases of words.toml, and the English for each phrase."""
    languages = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))
    dictionary = {
        _plain_words(phrase): meaning
        for language in languages.values()
        for meaning, phrases in language.items()
        for phrase in phrases
    }
    longest_first = "|".join(sorted(dictionary, key=len, reverse=True))
    return re.compile(rf"\b(?:{longest_first})\b"), dictionary
