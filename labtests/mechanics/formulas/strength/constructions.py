"""Defines what the tests' functions return: results with their findings, and what to draw.

No function raises because of its readings. A figure that cannot be found is None, and a finding
says why. Whatever had been drawn by then is kept, so that an engineer can see it and move it.

An engineer moves a construction by its handles. Each function takes `moved`, which has the new
points of some or all of them, by name. Handles that come back unmoved give the same figures.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from types import MappingProxyType

from labtests.mechanics.findings import Finding, Level

from .curves import Line, Point, Scale

Moved = Mapping[str, Point]

UNMOVED: Moved = MappingProxyType({})


class NoResult(Exception):
    """NoResult ends a calculation with the reason. `Result.attempt` turns it into a finding."""

    def __init__(self, code: str, message: str, level: Level = Level.WARNING) -> None:
        super().__init__(message)
        self.finding = Finding(level, code, message)


def require_positive(**sizes: Fraction) -> None:
    """Raise `NoResult`, as an error, unless each of the named sizes is more than zero."""
    for name, size in sizes.items():
        if size <= 0:
            message = f"The {name.replace('_', ' ')} must be more than zero."
            raise NoResult("not_positive", message, Level.ERROR)


@dataclass(kw_only=True)
class Result:
    """A Result holds the findings of one calculation. Its subclasses add the figures."""

    findings: list[Finding] = field(default_factory=list)

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Run a calculation, and keep the reason as a finding if it has no result."""
        try:
            yield
        except NoResult as reason:
            self.findings.append(reason.finding)

    def warn(
        self, code: str, message: str, *figures: Fraction, advice: str = "", about: str = ""
    ) -> None:
        self.findings.append(
            Finding(Level.WARNING, code, message, advice=advice, about=about, figures=figures)
        )

    def note(self, code: str, message: str, *figures: Fraction) -> None:
        self.findings.append(Finding(Level.NOTE, code, message, figures=figures))


@dataclass(kw_only=True)
class Construction(Result):
    """A Construction is a result that is read from a chart, with all that the chart shows.

    Every point is in the units of the axes' labels, such as minutes, whatever the scale is.
    """

    scale: Scale = Scale.LINEAR
    points: list[Point] = field(default_factory=list)  # the readings
    curve: list[Point] = field(default_factory=list)  # empty if straight lines join the readings
    lines: dict[str, Line] = field(default_factory=dict)
    handles: dict[str, Point] = field(default_factory=dict)  # the points that can be moved
    marks: dict[str, Point] = field(default_factory=dict)  # the points that follow from them
    is_by_hand: bool = False

    def handle(self, name: str, moved: Moved, propose: Callable[[], Point]) -> Point:
        """Place a handle where an engineer has moved it, or else where the rule proposes."""
        self.is_by_hand |= name in moved
        point = moved[name] if name in moved else propose()
        if not self.scale.shows(point[0]):
            raise NoResult("off_the_chart", "A point was moved off the left of the chart.")
        self.handles[name] = point
        return point

    def line(self, name: str, moved: Moved, propose: Callable[[], Line]) -> Line:
        """Draw a line through its two handles, which are `NAME_start` and `NAME_end`.

        If both were moved, the rule is not asked. An engineer can then draw a line where the rule
        finds none.
        """
        names = f"{name}_start", f"{name}_end"
        if all(each in moved for each in names):
            proposed = Line(moved[names[0]], moved[names[1]])
        else:
            proposed = propose()
        start = self.handle(names[0], moved, lambda: proposed.start)
        end = self.handle(names[1], moved, lambda: proposed.end)
        if self.scale.position(start[0]) == self.scale.position(end[0]):
            raise NoResult("upright_line", "The two points of a line are one above the other.")
        self.lines[name] = Line(min(start, end), max(start, end), self.scale)
        return self.lines[name]
