"""Finds where on a drawing a name can stand without covering a point or another name."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import product

Spot = tuple[float, float]
Frame = tuple[float, float, float, float]  # left, top, right and bottom

_CELL = 3.0  # the drawing is kept as a grid of taken cells
_HALF_HEIGHT, _POINT_RADIUS, _REACH = 4.5, 3.0, 84


class Room:
    """Records which parts of a drawing are taken, and finds free places for names."""

    def __init__(self) -> None:
        # Points enter the grid only when a place is sought, since most charts never seek one.
        self.points: list[Spot] = []
        self._taken: set[tuple[int, int]] = set()
        self._named: set[tuple[int, int]] = set()  # cells that no leader line may cross

    def take(self, left: float, y: float, width: float) -> None:
        """Record the space that a name takes."""
        self._taken.update(_cells(left - 1, y - _HALF_HEIGHT, left + width + 1, y + _HALF_HEIGHT))
        self._named.update(_cells(left + 1, y - 2, left + width - 1, y + 2))

    def take_line(self, start: Spot, end: Spot) -> None:
        self._taken.update(_along(start, end))

    def find(
        self, of: Spot, width: float, within: Frame, region: Callable[[Spot], bool] | None
    ) -> tuple[Spot, bool] | None:
        """Return a free place for a name's centre, and whether it needs no leader line.

        Return None if there is no free place within reach.
        """
        for x, y in self.points:
            size = _POINT_RADIUS
            self._taken.update(_cells(x - size, y - size, x + size, y + size))
        self.points.clear()
        half = width / 2
        if region:
            near = (
                (x, y)
                for x, y in _around(of)
                if all(region((x + dx, y + dy)) for dx in (2 - half, half - 2) for dy in (-3, 3))
            )
        else:
            sides = ((half + 7, 0), (-half - 7, 0), (0, -12), (0, 12))
            near = ((of[0] + dx, of[1] + dy) for dx, dy in sides)
        for spots, is_near in ((near, True), (_around(of), False)):
            for x, y in spots:
                box = x - half, y - _HALF_HEIGHT, x + half, y + _HALF_HEIGHT
                if self._is_free(*box, within) and (
                    is_near or self._named.isdisjoint(_along(of, leader_end(of, (x, y), width)))
                ):
                    return (x, y), is_near or (x, y) == of
        return None

    def _is_free(self, left: float, top: float, right: float, bottom: float, frame: Frame) -> bool:
        is_inside = frame[0] < left and frame[1] < top and right < frame[2] and bottom < frame[3]
        return is_inside and self._taken.isdisjoint(_cells(left, top, right, bottom))


def _cells(left: float, top: float, right: float, bottom: float) -> Iterator[tuple[int, int]]:
    """Yield the grid's cells that a box touches."""
    columns = range(int(left // _CELL), int(right // _CELL) + 1)
    return product(columns, range(int(top // _CELL), int(bottom // _CELL) + 1))


def _along(start: Spot, end: Spot) -> Iterator[tuple[int, int]]:
    """Yield the grid's cells that a line passes through."""
    steps = max(1, int(math.dist(start, end) / 2))
    for step in range(steps + 1):
        x, y = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
        yield int(x // _CELL), int(y // _CELL)


def leader_end(start: Spot, centre: Spot, width: float) -> Spot:
    """Return the place on the edge of a name that is nearest to `start`."""
    x, y = centre
    return min(max(start[0], x - width / 2), x + width / 2), min(max(start[1], y - 5), y + 5)


def _around(spot: Spot) -> Iterator[Spot]:
    return ((spot[0] + dx, spot[1] + dy) for dx, dy in _offsets())


@cache
def _offsets() -> list[Spot]:
    """Return the offsets from a point at which a name is tried, nearest first."""
    steps = range(-_REACH, _REACH + 1, 6)
    within = [(x, y) for x in steps for y in steps if math.hypot(x, y) <= _REACH]
    return sorted(within, key=lambda each: math.hypot(*each))


def inside(corners: list[Spot]) -> Callable[[Spot], bool]:
    """Return a function that says whether a spot lies in the polygon with those corners."""
    edges = list(zip(corners, corners[1:] + corners[:1], strict=True))

    def holds(spot: Spot) -> bool:
        x, y = spot
        crossings = sum(
            (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
            for (x1, y1), (x2, y2) in edges
        )
        return crossings % 2 == 1

    return holds
