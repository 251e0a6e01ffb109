"""Gives the headings of the blank spreadsheets that a person can download and fill in."""

from .vocabulary.meanings import spreadsheet_methods

_KEY = ("Borehole", "Depth (m)", "Sample")


def templates() -> dict[str, list[str]]:
    """Return the headings of each template, by its name.

    The template named "" is the general one, which has a row for each tin or specimen.
    """
    readings: dict[str, list[str]] = {}
    for _, columns in spreadsheet_methods():
        own = (each.in_template for each in columns.readings.values() if each.in_template)
        readings[columns.template] = list(
            dict.fromkeys([*readings.get(columns.template, []), *own])
        )
    return {
        name: [*_KEY, "Test", *its, "Date"]
        if name
        else [*_KEY, *its, "Gs", "Date", "Description", "Tests"]
        for name, its in readings.items()
    }
