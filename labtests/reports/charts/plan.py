"""Draws a plan of the boreholes, to the same scale in both directions."""

import math
from collections.abc import Sequence
from statistics import median

from labtests.mechanics.findings import listed
from labtests.mechanics.measurement.units import UNITS
from labtests.models import Borehole, BoreholeKind

from .axes import Axis, linear_axis
from .drawing import Chart, Drawing, Plot, PointStyle, shortened

WIDTH, HEIGHT = 350.0, 290.0
_MOST_NAMED = 80


def plan(boreholes: Sequence[Borehole], unit: str) -> Chart | None:
    """Return the plan, or None if no borehole has coordinates."""
    length = UNITS[unit].size
    placed = [
        (b, float(b.easting.base / length), float(b.northing.base / length))
        for b in boreholes
        if b.easting and b.northing
    ]
    if not placed:
        return None
    astray = _far_from_the_rest(placed)
    placed = [each for each in placed if each[0] not in astray]
    easts, norths = [e for _, e, _ in placed], [n for _, _, n in placed]
    scale = 1.3 * max((max(easts) - min(easts)) / WIDTH, (max(norths) - min(norths)) / HEIGHT, 0.05)
    x, y = (
        _axis(f"Easting ({unit})", easts, scale * WIDTH),
        _axis(f"Northing ({unit})", norths, scale * HEIGHT),
    )
    plot = Plot(Drawing(WIDTH + 100, HEIGHT + 52), x, y, 76, 12, 76 + WIDTH, 12 + HEIGHT)
    plot.draw_frame()

    for borehole, east, north in placed:
        shape = "square" if borehole.kind == BoreholeKind.TRIAL_PIT else "circle"
        plot.draw_point(
            east,
            north,
            PointStyle(shape=shape, hint=borehole.name, link=borehole.get_absolute_url()),
        )
    notes, unnamed, size = [], 0, "11" if len(placed) <= 15 else "8"
    for borehole, east, north in placed[:_MOST_NAMED]:
        name, spot = shortened(borehole.name, 120), plot.at(east, north)
        unnamed += not plot.drawing.label(name, spot, plot.frame, font_size=size)
    if unnamed := unnamed + len(placed[_MOST_NAMED:]):
        notes.append(
            f"There is room to name {len(placed) - unnamed} of the {len(placed)} locations."
        )
    names = listed(each.name for each in astray) if astray else ""
    if astray:
        notes.append(f"The plan leaves out {names}, far from the other locations.")
    return Chart(
        "plan",
        "Plan",
        plot.drawing.svg("Plan of the boreholes"),
        note=" ".join(notes),
        advice=f"Check the coordinates of {names}." if astray else "",
    )


def _far_from_the_rest(placed: Sequence[tuple[Borehole, float, float]]) -> list[Borehole]:
    """Return the boreholes that lie very far from the rest.

    They are left out, because one mistyped coordinate would shrink the site to a dot.
    """
    centre = median(east for _, east, _ in placed), median(north for _, _, north in placed)
    distances = {borehole: math.dist(centre, spot) for borehole, *spot in placed}
    reach = max(30 * sorted(distances.values())[len(placed) * 3 // 4], 1000)
    return [borehole for borehole, distance in distances.items() if distance > reach]


def _axis(title: str, values: Sequence[float], span: float) -> Axis:
    """Return an axis of exactly that span, centred on the values."""
    start = (min(values) + max(values) - span) / 2
    step = linear_axis(title, 0, span, 5).ticks[1]
    counts = range(math.ceil(start / step), math.floor((start + span) / step) + 1)
    return Axis(title, start, start + span, [count * step for count in counts])
