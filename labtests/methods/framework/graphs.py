"""Defines how an outcome carries its charts and tables as data, so that one renderer draws them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from labtests.mechanics.formulas.strength.curves import Scale
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import Quantity

Spot = tuple[Fraction | float, Fraction | float]  # in base units, except that lengths are in mm


def base_per_spot(quantity: Quantity) -> Fraction:
    """Return what a spot's coordinate is multiplied by to give base units."""
    return Fraction(1, 1000) if quantity.kind is Dimension.LENGTH else Fraction(1)


@dataclass(frozen=True)
class Trace:
    """A Trace is one set of points on a graph, with a line through them, symbols, or both."""

    title: str  # for the legend, which leaves out a trace with no title
    points: Sequence[Spot]
    has_line: bool = True
    has_symbols: bool = True
    colour: int = 0  # traces with the same number share a colour
    sets_the_axes: bool = True  # false for a construction's line, which may run far off the chart


@dataclass(frozen=True)
class Graph:
    title: str
    x: Quantity
    y: Quantity
    traces: Sequence[Trace]
    scale: Scale = Scale.LINEAR  # of the x axis. Points that it cannot show are not drawn
    is_from_zero: bool = False  # both axes include zero
    is_downwards: bool = False  # y increases down the page, as a settlement does
    is_square: bool = False  # both axes have the same scale, so that a circle is round
    # The rest is for a construction, which an engineer may move by its handles.
    key: str = ""
    handles: Mapping[str, Spot] = field(default_factory=dict)
    checksum: int = 0  # of the points that it is drawn on
    spare_handles: Sequence[str] = ()  # those that an engineer may place if the rule places none
    is_a_proposal: bool = False  # it gives no result, and is not printed, until it is accepted


@dataclass(frozen=True)
class OutcomeTable:
    """Holds a row of results for each stage or specimen, by its number."""

    noun: str  # what a row is called, or "" if the one row is of the whole test
    columns: Sequence[Quantity]
    rows: Mapping[int, Mapping[str, Fraction]]  # in base units
    assumed: Collection[str] = ()  # the columns that rest on an assumed Gs

    @property
    def filled_columns(self) -> list[Quantity]:
        return [q for q in self.columns if any(q.name in row for row in self.rows.values())]
