"""How a sample is marked on any chart, and the legend that explains it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from labtests.mechanics.display import Display
from labtests.mechanics.quantities import Quantity
from labtests.reports.tables import marks_of, sample_link
from labtests.selectors.results import ResultRow
from labtests.selectors.samples import natural_order
from labtests.selectors.standing import NOT_FINAL, Standing

from .drawing import ACCENT, GREY, INK, SERIES, Drawing, Mark

_MEANINGS = {
    "": Mark(INK, hint="Approved"),
    "unapproved": Mark(INK, "diamond", hint="Not approved yet"),
    "amending": Mark(INK, "diamond", hint="Being amended"),
    "reissue": Mark(INK, "diamond", hint="Awaiting reissue"),
    "reported": Mark(INK, "square", hint="Reported by another laboratory"),
    "assumed": Mark(INK, hollow=True, hint="Hollow: rests on an assumed value"),
}


COLOURINGS = {"unit": "Unit", "borehole": "Borehole", "none": "Nothing"}
_OTHERS, _NO_UNIT = "Others", "No unit"


def _place_of(row: ResultRow, colouring: str) -> str:
    return {"unit": row.unit or _NO_UNIT, "borehole": row.borehole}.get(colouring, "")


def usual_colouring(rows: Sequence[ResultRow]) -> str:
    if len({row.unit for row in rows}) > 1:
        return "unit"
    return "borehole" if 1 < len({row.borehole for row in rows}) <= len(SERIES) else "none"


class Marker:
    """Shape says how far a value can be trusted; colour, if asked for, where it is from.

    Where places outnumber the colours, those with the fewest rows share a grey.
    """

    def __init__(self, rows: Sequence[ResultRow], display: Display, colouring: str = "") -> None:
        self.display, self.link, self.colouring = display, sample_link(), colouring
        self.used: set[str] = set()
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

    def mark(self, row: ResultRow, name: str, says: str = "", colour: str = ACCENT) -> Mark:
        marks, kind, remark = _kind_of(marks_of(row, name))
        place = self.place(row)
        self.used.update(marks, [kind, f"in {place}"])
        hint = f"{row.lab_number} · {row.title}\n{says}{remark}"
        colour = self.colours.get(place, colour)
        return Mark(colour, _MEANINGS[kind].shape, "assumed" in marks, hint, self.link(row.pk))

    def value(self, row: ResultRow, quantity: Quantity, colour: str = ACCENT) -> Mark:
        shown = self.display.text_of(quantity, row.values[quantity.name])
        return self.mark(row, quantity.name, f"{quantity.title} {shown}", colour)

    def legend(self, also: Iterable[Mark] = (), *, shapes: bool = True) -> list[Mark]:
        places = [
            Mark(colour, "bar", hint=place)
            for place, colour in self.colours.items()
            if f"in {place}" in self.used
        ]
        meanings = [mark for kind, mark in _MEANINGS.items() if kind in self.used and shapes]
        return [*places, *also, *(meanings if meanings != [_MEANINGS[""]] else ())]

    def explain(self, drawing: Drawing) -> None:
        drawing.legend(self.legend())


@cache
def _kind_of(all_marks: str) -> tuple[list[str], str, str]:
    """Those that a chart shows, the one that gives a point its shape, and all in words."""
    marks = all_marks.replace(" derived", "").split()
    kind = next((each for each in (*NOT_FINAL, "reported") if each in marks), "")
    return marks, kind, f" ({', '.join(map(_in_words, marks))})" if marks else ""


def _in_words(mark: str) -> str:
    return Standing(mark).words if mark in NOT_FINAL else mark
