"""The sheets to download and fill in."""

from .vocabulary.meanings import sheet_methods

_KEY = ("Borehole", "Depth (m)", "Sample")


def templates() -> dict[str, list[str]]:
    """The headings of each, by its name. The one with none has a row for each tin or specimen."""
    readings: dict[str, list[str]] = {}
    for _, sheet in sheet_methods():
        own = (each.in_template for each in sheet.readings.values() if each.in_template)
        readings[sheet.template] = list(dict.fromkeys([*readings.get(sheet.template, []), *own]))
    return {
        name: [*_KEY, "Test", *its, "Date"]
        if name
        else [*_KEY, *its, "Gs", "Date", "Description", "Tests"]
        for name, its in readings.items()
    }
