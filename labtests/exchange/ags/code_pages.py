"""Points out doubtful characters in an AGS file whose code page had to be guessed.

A file that is neither ASCII nor Unicode is read as Western European.
"""

import re

from labtests.services.importing.incoming import Incoming, Verdict

from .parsing import lines_of

_DOS_MICRO = re.compile(r"(?<=[0-9])( ?)æ")  # the same byte is µ in the code pages of DOS
_DOUBTFUL = re.compile(r"[^\0-\x7f°µ±²³¼½¾£×‘’“”–—…\xa0]")
_MOST_NAMED = 20


def with_doubts_named(text: str, incoming: Incoming) -> str:
    """Return the text with any DOS µ restored, and note the lines that may have been misread."""
    doubts = [(n, m) for n, line in enumerate(lines_of(text), 1) if (m := _DOUBTFUL.search(line))]
    for number, match in doubts[:_MOST_NAMED]:
        before, after = match.string[: match.start()], match.string[match.start() :]
        around = before.rpartition('"')[2][-20:] + after.partition('"')[0][:20]
        message = f"It is in an old code page, and is read as “{_with_micro(around)}”."
        incoming.say(Verdict.FINDING, message, number)
    if len(doubts) > _MOST_NAMED:
        incoming.say(Verdict.FINDING, f"{len(doubts)} lines in all are in an old code page.")
    return _with_micro(text)


def _with_micro(text: str) -> str:
    return _DOS_MICRO.sub(r"\1µ", text)
