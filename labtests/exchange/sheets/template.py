"""The sheet to download and fill in: one row for each tin or specimen."""

from .columns import reading_meanings


def template_headings() -> list[str]:
    readings = [each.in_template for each in reading_meanings().values() if each.in_template]
    return ["Borehole", "Depth (m)", "Sample", *readings, "Gs", "Date", "Description", "Tests"]
