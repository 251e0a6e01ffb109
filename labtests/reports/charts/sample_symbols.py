"""Chooses the symbol that stands for a sample on any chart, and the legend that explains it."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.quantities import Quantity
from labtests.reports.site.tables import marks_of, sample_link
from labtests.selectors.result_rows import ResultRow
from labtests.selectors.samples import natural_order
from labtests.selectors.standing import NOT_FINAL, Standing

from .drawing import ACCENT, GREY, INK, SERIES, Drawing, PointStyle

_MEANINGS = {
    "": PointStyle(INK, hint="Approved"),
    "unapproved": PointStyle(INK, "diamond", hint="Not approved yet"),
    "amending": PointStyle(INK, "diamond", hint="Being amended"),
    "reissue": PointStyle(INK, "diamond", hint="Awaiting reissue"),
    "reported": PointStyle(INK, "square", hint="Reported by another laboratory"),
    "assumed": PointStyle(INK, hollow=True, hint="Hollow: based on an assumed value"),
}


COLOURINGS = {"unit": "Geological unit", "borehole": "Borehole", "none": "Nothing"}
_OTHERS, _NO_UNIT = "Others", "No unit"


def _place_of(row: ResultRow, colouring: str) -> str:
    """Return the name of the unit or the borehole that gives the row its colour."""
    if colouring == "unit":
        return row.unit or _NO_UNIT
    return row.borehole if colouring == "borehole" else ""


def usual_colouring(rows: Sequence[ResultRow]) -> str:
    """Return what to colour by if nobody chose: units, or else a few boreholes, or nothing."""
    if len({row.unit for row in rows}) > 1:
        return "unit"
    return "borehole" if 1 < len({row.borehole for row in rows}) <= len(SERIES) else "none"


class SampleSymbols:
    """Gives each sample's point a style, and remembers which were used for the legend.

    Shape says how far a value can be trusted. Colour, if it is asked for, says where the sample is
    from. If there are more places than colours, those with the fewest rows share a grey.
    """

    def __init__(self, rows: Sequence[ResultRow], display: Display, colouring: str = "") -> None:
        self.display, self.link, self.colouring = display, sample_link(), colouring
        self.used: set[tuple[str, str]] = set()  # each point's marks, and its place
        counts = Counter(_place_of(row, colouring) for row in rows)
        has_no_unit = counts.pop(_NO_UNIT, 0)
        commonest = {place for place, _ in counts.most_common(len(SERIES))} - {""}
        places = sorted(commonest, key=natural_order)
        self.colours = dict(zip(places, SERIES, strict=False))
        if len(counts) > len(SERIES):
            self.colours[_OTHERS] = GREY
        elif has_no_unit:
            self.colours[_NO_UNIT] = GREY

    def place(self, row: ResultRow) -> str:
        place = _place_of(row, self.colouring)
        return place if place in self.colours else _OTHERS

    def style_of(
        self, row: ResultRow, name: str, says: str = "", colour: str = ACCENT
    ) -> PointStyle:
        """Return the style of the row's result of that name. `says` goes into its hint."""
        all_marks, place = marks_of(row, name), self.place(row)
        marks, kind, remark = _kind_of(all_marks)
        self.used.add((all_marks, place))
        hint = f"{row.lab_number} · {row.title}\n{says}{remark}"
        colour = self.colours.get(place, colour)
        return PointStyle(
            colour, _MEANINGS[kind].shape, "assumed" in marks, hint, self.link(row.pk)
        )

    def of_values(
        self, quantity: Quantity, colour: str = ACCENT
    ) -> Callable[[ResultRow], PointStyle]:
        """Return a function that gives a row's style, with the quantity's value as its hint."""
        name, number = quantity.name, self.display.numbers(quantity)
        unit = self.display.unit(quantity).symbol

        def style(row: ResultRow) -> PointStyle:
            says = f"{quantity.title} {number(row.values[name])} {unit}".strip()
            return self.style_of(row, name, says, colour)

        return style

    def legend(self, also: Iterable[PointStyle] = (), *, shapes: bool = True) -> list[PointStyle]:
        """Return a key for each colour and shape that has been used, and the keys in `also`.

        Shapes need no key if every point is approved.
        """
        used_places, used_kinds = set(), set()
        for all_marks, place in self.used:
            marks, kind, _ = _kind_of(all_marks)
            used_places.add(place)
            used_kinds.update([*marks, kind])
        places = [
            PointStyle(colour, "bar", hint=place)
            for place, colour in self.colours.items()
            if place in used_places
        ]
        meanings = [style for kind, style in _MEANINGS.items() if kind in used_kinds and shapes]
        return [*places, *also, *(meanings if meanings != [_MEANINGS[""]] else ())]

    def explain(self, drawing: Drawing) -> None:
        drawing.legend(self.legend())


@cache
def _kind_of(all_marks: str) -> tuple[list[str], str, str]:
    """Return the marks that a chart shows, the one that sets the shape, and all in words."""
    marks = all_marks.replace(" derived", "").split()
    kind = next((each for each in (*NOT_FINAL, "reported") if each in marks), "")
    return marks, kind, f" ({', '.join(map(_mark_in_words, marks))})" if marks else ""


def _mark_in_words(mark: str) -> str:
    return Standing(mark).words if mark in (*NOT_FINAL, Standing.REPORTED) else mark
