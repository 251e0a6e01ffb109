import segno


def qr_code(text: str) -> str:
    """SVG with no margin of its own: whoever places it leaves the quiet zone."""
    code = segno.make_qr(text, error="m")
    return code.svg_inline(border=0, omitsize=True).replace(
        "<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1
    )
