"""This module lists the results that are a word and not a number, such as a verdict.

Each has a code and a wording. The code is stored in summaries and certificates, compared between
issues, and given in the JSON export, so it never changes, although it is spelt like English. The
wording is what people read, and it may change freely.
"""

from enum import StrEnum

from labtests.mechanics.classification import plasticity


class ResultWord(StrEnum):
    PASS = "Pass"
    FAIL = "Fail"
    NOT_JUDGED = "Not judged"
    NO_PEAK = "no peak"
    NOT_DETERMINABLE = "not determinable"
    NON_PLASTIC = plasticity.NON_PLASTIC


WORDING: dict[str, str] = {
    ResultWord.PASS: "Pass",
    ResultWord.FAIL: "Fail",
    ResultWord.NOT_JUDGED: "Not judged",
    ResultWord.NO_PEAK: "no peak",
    ResultWord.NOT_DETERMINABLE: "not determinable",
    ResultWord.NON_PLASTIC: "NP",
}


def worded(code: str) -> str:
    """Return the words that people read for a code. A soil class's symbol is returned as it is."""
    return WORDING.get(code, code)
