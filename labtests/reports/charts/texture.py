"""Draws the USDA texture triangle."""

from collections.abc import Sequence

from labtests.mechanics.classification.texture import REGIONS

from .drawing import HALO, INK, MUTED, Chart, Drawing, PointStyle, width_of
from .label_placement import Spot, inside

SIDE, LEFT, BASE = 380.0, 30.0, 345.0
HEIGHT = SIDE * 3**0.5 / 2

# Where each name stands, as (sand, clay), and its turn for the two slim regions.
_NAMES = {
    "sand": (92, 2.6, 0),
    "loamy sand": (81.8, 5.6, 30),
    "sandy loam": (64, 11, 0),
    "loam": (41, 18, 0),
    "silt loam": (21, 15, 0),
    "silt": (7, 5, 0),
    "sandy clay\nloam": (60, 27, 0),
    "clay loam": (32.5, 33.5, 0),
    "silty clay\nloam": (10, 33.5, 0),
    "sandy\nclay": (51.5, 40.7, 0),
    "silty\nclay": (6.7, 46, 0),
    "clay": (20, 60, 0),
}


def spot(sand: float, clay: float) -> Spot:
    """Return the place on the drawing for those percentages of sand and clay."""
    return LEFT + SIDE * (100 - sand - clay / 2) / 100, BASE - HEIGHT * clay / 100


def texture_triangle(
    points: Sequence[tuple[float, float, PointStyle]],
    highlighted: str = "",
    legend: Sequence[PointStyle] = (),
) -> Chart:
    """Return the triangle with (sand, clay) points in percent, and one class `highlighted`."""
    draw = Drawing(440, 388)
    for name, corners in REGIONS.items():
        outline = [spot(*corner) for corner in (*corners, corners[0])]
        fill = "#cfe6e2" if name == highlighted else "#f8f6f1"
        draw.line(outline, MUTED, 0.7, fill=fill, data_region=name)
    draw.line([spot(100, 0), spot(0, 0), spot(0, 100), spot(100, 0)], INK)

    for share in range(10, 100, 10):
        # Each tick leans the way that its lines of equal share run.
        for (x, y), (dx, dy) in (
            (spot(100 - share, share), (-1, 0)),
            (spot(0, 100 - share), (0.5, -0.87)),
            (spot(share, 0), (0.5, 0.87)),
        ):
            draw.line([(x, y), (x + 5 * dx, y + 5 * dy)], MUTED, 0.7)
            across = x + 14 * dx + (3 if dy < 0 else 0)
            draw.name(across, y + 13 * dy, str(share), fill=MUTED, font_size="10")
    draw.text(87, 160, "Clay (%)", turn=-60)
    draw.text(348, 155, "Silt (%)", turn=60)
    draw.text(220, 378, "Sand (%)")

    for sand, clay, style in points:
        draw.draw_point(*spot(sand, clay), style)
    _name_regions(draw, [spot(sand, clay) for sand, clay, _ in points])
    draw.legend(legend)
    title = "USDA texture triangle"
    return Chart("texture", title, draw.svg(title))


def _name_regions(draw: Drawing, points: Sequence[Spot]) -> None:
    """Write each region's name in its usual place, or in the nearest clear one if that is taken."""
    crowded = {}
    for name, (sand, clay, turn) in _NAMES.items():
        (x, y), lines = spot(sand, clay), name.split("\n")
        reach = max(map(width_of, lines)) / 2 + 2, 5.5 * len(lines) + (12 if turn else 3)
        if any(abs(across - x) < reach[0] and abs(up - y) < reach[1] for across, up in points):
            crowded[" ".join(lines)] = x, y
            continue
        for index, line in enumerate(lines):
            height = y + 11 * (index - (len(lines) - 1) / 2)
            draw.text(x, height, line, turn=turn, font_size="9" if turn else "10", **HALO)
            draw.room.take(x - reach[0], height, 2 * reach[0])
    for name, usual in crowded.items():
        region = inside([spot(*corner) for corner in REGIONS[name]])
        draw.label(name, usual, (0, 0, draw.width, BASE), region=region, font_size="9")
