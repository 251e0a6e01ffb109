"""Calls Typst. This module imports nothing of ours, so that it can also run as a script."""

import sys
from functools import cache

import typst


@cache
def _fonts(folder: str) -> typst.Fonts:
    return typst.Fonts(include_embedded_fonts=False, font_paths=[folder])


def typeset(
    template: str, fonts: str, data: str, *, archival: bool = False, tagged: bool = True
) -> bytes:
    # A shared Compiler would be quicker, but it fails under threads.
    pdf = typst.compile(
        template,
        font_paths=_fonts(fonts),
        sys_inputs={"data": data},
        pdf_standards=["a-2b"] if archival else [],
        pdf_tags=tagged,
    )
    assert isinstance(pdf, bytes)
    return pdf


if __name__ == "__main__":
    template, fonts, *flags = sys.argv[1:]
    is_archival = "archival" in flags
    pdf = typeset(template, fonts, sys.stdin.read(), archival=is_archival, tagged=False)
    sys.stdout.buffer.write(pdf)
