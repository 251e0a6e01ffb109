"""Rendering Typst documents. Data goes in as JSON and is never read as markup."""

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


def _places(template: str) -> tuple[str, str]:
    assets = Path(settings.ASSETS_DIR)
    return str(assets / "templates" / "pdf" / template), str(assets / "static" / "vendor")


def render_pdf(template: str, data: Mapping[str, Any], *, archival: bool = False) -> bytes:
    """`archival` gives PDF/A, which refuses a character that no font has."""
    try:
        return _compile(template, json.dumps(data, default=asdict), archival)
    except typst.TypstError:
        if archival:
            _refuse_unprintable(data)
        raise


def render_long_pdf(template: str, data: Mapping[str, Any], *, archival: bool = False) -> bytes:
    """In a process of its own, because Typst does not give its memory back."""
    command = [sys.executable, "-P", typesetter.__file__, *_places(template)]
    command += ["archival"] if archival else []
    progress.report("Setting the pages")
    with _long_documents:
        sent = json.dumps(data, default=asdict)
        done = subprocess.run(command, input=sent.encode(), capture_output=True, check=False)
    if done.returncode and archival:
        _refuse_unprintable(json.loads(sent))
    if done.returncode:
        raise RuntimeError(f"{template} could not be set: {done.stderr.decode(errors='replace')}")
    return done.stdout


def printable(text: str) -> str:
    """With a question mark for each character that no font has."""
    if (text.isascii() and text.isprintable()) or _prints(text):
        return text
    return text.translate({ord(c): "?" for c in set(text) if not _prints(c)})


@lru_cache(maxsize=8)  # a certificate is set before its transaction, and asked for again within it
def _compile(template: str, data: str, archival: bool) -> bytes:
    return typesetter.typeset(*_places(template), data, archival=archival)


def _refuse_unprintable(data: Mapping[str, Any]) -> None:
    for field, text in _texts(data, ""):
        if not (text.isascii() and text.isprintable()) and not _prints(text):
            character = next((c for c in dict.fromkeys(text) if not _prints(c)), text)
            codes = " ".join(
                f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in character[:3]
            )
            raise Refusal(
                f"The PDF cannot print “{character}” ({codes}), in the {field}. "
                "Replace it, or install a font that has it."
            )


def _prints(text: str) -> bool:
    try:
        return bool(_compile("probe.typ", json.dumps(text), archival=True))
    except typst.TypstError:
        return False


def _texts(data: Any, field: str) -> Iterator[tuple[str, str]]:
    """Each text in the data, under the name that a person knows it by."""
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
