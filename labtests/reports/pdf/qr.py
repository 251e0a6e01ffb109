"""Draws QR codes."""

import segno


def qr_code(text: str) -> str:
    """Return a QR code as SVG. It has no margin, so whoever places it must leave the quiet zone."""
    code = segno.make_qr(text, error="m")
    return code.svg_inline(border=0, omitsize=True).replace(
        "<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1
    )
