"""Rendering Typst documents. Data goes in as JSON and is never read as markup."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import typst
from django.conf import settings


@cache
def _fonts() -> typst.Fonts:
    vendor = Path(settings.ASSETS_DIR) / "static" / "vendor"
    return typst.Fonts(include_embedded_fonts=False, font_paths=[str(vendor)])


def render_pdf(template: str, data: Mapping[str, Any]) -> bytes:
    folder = Path(settings.ASSETS_DIR) / "templates" / "pdf"
    # A shared Compiler would be quicker, but it fails under threads.
    pdf = typst.compile(
        str(folder / template),
        font_paths=_fonts(),
        sys_inputs={"data": json.dumps(data, default=asdict)},
    )
    assert isinstance(pdf, bytes)
    return pdf
