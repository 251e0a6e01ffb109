"""Defines how an outcome describes its chart as data, so that one renderer can draw any of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from labtests.mechanics.quantities import Quantity

Spot = tuple[Fraction | float, Fraction | float]  # in base units


@dataclass(frozen=True)
class Trace:
    """A Trace is one set of points on a graph, with a line through them, symbols, or both."""

    title: str
    points: Sequence[Spot]
    has_line: bool = True
    has_symbols: bool = True
    colour: int = 0  # traces with the same number share a colour


@dataclass(frozen=True)
class Graph:
    x: Quantity
    y: Quantity
    traces: Sequence[Trace]
    is_log_x: bool = False  # then points at zero or below are not drawn
    is_from_zero: bool = False  # both axes include zero
