"""Renders Typst documents. Data goes in as JSON, and is never read as markup."""

import json
import subprocess
import sys
import threading
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

import typst
from django.conf import settings

from labtests import progress
from labtests.services.guards import Refusal

from . import typesetter

_long_documents = threading.Lock()  # one at a time, since each takes hundreds of megabytes


def _paths(template: str) -> tuple[str, str]:
    """Return the template's path and the folder of fonts."""
    assets = Path(settings.ASSETS_DIR)
    return str(assets / "templates" / "pdf" / template), str(assets / "static" / "vendor")


def render_pdf(template: str, data: Mapping[str, Any], *, archival: bool = False) -> bytes:
    """Return the template as a PDF. `archival` gives PDF/A, which refuses unprintable text."""
    try:
        return _compile(template, json.dumps(data, default=asdict), archival)
    except typst.TypstError:
        if archival:
            _refuse_unprintable(data)
        raise


def render_long_pdf(template: str, data: Mapping[str, Any], *, archival: bool = False) -> bytes:
    """Return a PDF that is typeset in another process, because Typst does not give memory back."""
    command = [sys.executable, "-P", typesetter.__file__, *_paths(template)]
    command += ["archival"] if archival else []
    progress.report("Laying out the pages")
    with _long_documents:
        sent = json.dumps(data, default=asdict)
        done = subprocess.run(command, input=sent.encode(), capture_output=True, check=False)
    if done.returncode and archival:
        _refuse_unprintable(json.loads(sent))
    if done.returncode:
        raise RuntimeError(f"{template} could not be set: {done.stderr.decode(errors='replace')}")
    return done.stdout


def printable(text: str) -> str:
    """Return the text with a question mark for each character that no font has."""
    if (text.isascii() and text.isprintable()) or _prints(text):
        return text
    return text.translate({ord(c): "?" for c in set(text) if not _prints(c)})


# A certificate is typeset before its transaction begins, and is asked for again within it.
@lru_cache(maxsize=8)
def _compile(template: str, data: str, archival: bool) -> bytes:
    return typesetter.typeset(*_paths(template), data, archival=archival)


def _refuse_unprintable(data: Mapping[str, Any]) -> None:
    """Refuse data with a character that no font has, naming the character and its field."""
    for field, text in _texts(data, ""):
        if not (text.isascii() and text.isprintable()) and not _prints(text):
            character = next((c for c in dict.fromkeys(text) if not _prints(c)), text)
            codes = " ".join(
                f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in character[:3]
            )
            raise Refusal(
                f"The PDF cannot print “{character}” ({codes}), in the {field}. "
                "Replace that character, or install a font that has it."
            )


def _prints(text: str) -> bool:
    """Return whether the text can go into a PDF/A, by typesetting it alone."""
    try:
        return bool(_compile("probe.typ", json.dumps(text), archival=True))
    except typst.TypstError:
        return False


def _texts(data: Any, field: str) -> Iterator[tuple[str, str]]:
    """Yield each text in the data, with the name that a person knows its field by."""
    match data:
        case str() if not data.startswith("<svg"):
            yield field, data
        case [str(name), str(text)] if field in ("facts", "project"):
            yield f"{'sample' if field == 'facts' else field}'s {name.lower()}", text
        case list() | tuple():
            for each in data:
                yield from _texts(each, field)
        case dict():
            for key, value in data.items():
                owner = "laboratory's " if field == "laboratory" else ""
                yield from _texts(value, owner + key.replace("_by", " by").replace("_", " "))
