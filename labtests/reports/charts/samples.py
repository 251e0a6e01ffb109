"""How a sample is marked on any chart, and the legend that explains it."""

from collections.abc import Callable, Iterable, Sequence

from labtests.mechanics.display import Display
from labtests.mechanics.quantities import Quantity
from labtests.reports.tables import marks_of, sample_link
from labtests.selectors.results import ResultRow
from labtests.selectors.standing import NOT_FINAL, Standing

from .drawing import ACCENT, INK, SERIES, Drawing, Mark

_MEANINGS = {
    "": Mark(INK, hint="Approved"),
    "unapproved": Mark(INK, "diamond", hint="Not approved yet"),
    "amending": Mark(INK, "diamond", hint="Being amended"),
    "reissue": Mark(INK, "diamond", hint="Awaiting reissue"),
    "reported": Mark(INK, "square", hint="Reported by another laboratory"),
    "assumed": Mark(INK, hollow=True, hint="Hollow: rests on an assumed value"),
}


# What points may be coloured by, in order of preference.
_PLACES: list[Callable[[ResultRow], str]] = [
    lambda row: row.unit or "No unit",
    lambda row: row.borehole,
]


class Marker:
    """Shape says how far a value can be trusted; colour, if asked for, where it is from."""

    def __init__(
        self, rows: Sequence[ResultRow], display: Display, *, by_place: bool = False
    ) -> None:
        self.display, self.link = display, sample_link()
        self.used: set[str] = set()
        self.place: Callable[[ResultRow], str] = lambda row: ""
        self.colours: dict[str, str] = {}
        for place in _PLACES if by_place else ():
            places = dict.fromkeys(map(place, rows))
            if 1 < len(places) <= len(SERIES):
                self.place, self.colours = place, dict(zip(places, SERIES, strict=False))
                break

    def mark(self, row: ResultRow, name: str, says: str = "", colour: str = ACCENT) -> Mark:
        marks = marks_of(row, name).split()
        kind = next((each for each in (*NOT_FINAL, "reported") if each in marks), "")
        self.used.update(marks, [kind, f"in {self.place(row)}"])
        hint = f"{row.lab_number} · {row.title}\n{says}" + (
            f" ({', '.join(map(_in_words, marks))})" if marks else ""
        )
        colour = self.colours.get(self.place(row), colour)
        return Mark(colour, _MEANINGS[kind].shape, "assumed" in marks, hint, self.link(row.pk))

    def value(self, row: ResultRow, quantity: Quantity, colour: str = ACCENT) -> Mark:
        shown = self.display.text_of(quantity, row.values[quantity.name])
        return self.mark(row, quantity.name, f"{quantity.title} {shown}", colour)

    def legend(self, also: Iterable[Mark] = (), *, shapes: bool = True) -> list[Mark]:
        places = [
            Mark(colour, hint=place)
            for place, colour in self.colours.items()
            if f"in {place}" in self.used
        ]
        meanings = [mark for kind, mark in _MEANINGS.items() if kind in self.used and shapes]
        return [*places, *also, *meanings]

    def explain(self, drawing: Drawing) -> None:
        drawing.legend(self.legend())


def _in_words(mark: str) -> str:
    return Standing(mark).words if mark in NOT_FINAL else mark
