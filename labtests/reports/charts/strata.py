"""Draws a log's strata: the conventional hatching of each principal soil, and a description."""

import re
from collections.abc import Callable, Sequence

from labtests.models import Stratum

from .drawing import INK, MUTED, RULE, Drawing, shortened, width_of

LEGEND_WIDTH, LINE = 34.0, 12.0
_LEADER, _DEPTH, _SIZE = 16.0, 42.0, 10
_NARROWER = 0.95  # running text has spaces, so it is narrower than `width_of` estimates

_DOTS = "M2 2h.1M8 4h.1M4 8h.1M10 10h.1"
_CROSSES = "M1.5 1.5l3 3m0-3l-3 3M7.5 7.5l3 3m0-3l-3 3"
_PEBBLES = "M1 3a2 1.6 0 1 0 4 0a2 1.6 0 1 0-4 0M7 9a2 1.6 0 1 0 4 0a2 1.6 0 1 0-4 0"
_BOULDERS = "M1.5 6a4.5 3.4 0 1 0 9 0a4.5 3.4 0 1 0-9 0"
_BRICKS, _BEDS = "M0 .5h12M0 6.5h12M3 .5v6M9 6.5v6", "M0 2h12M0 6h12M0 10h12"
_CROSSED, _SLANTED = "M0 0l12 12M12 0l-12 12", "M0 6l6-6M0 12l12-12M6 12l6-6"
# Each soil has the path of a tile that is 12 units square, and a tint.
_HATCHES = {
    "CLAY": ("M0 3h6M6 9h6", "#e6d8c3"),
    "SILT": (_CROSSES, "#e8e6cf"),
    "SAND": (_DOTS, "#faf0c8"),
    "GRAVEL": (_PEBBLES, "#f3dfc4"),
    "COBBLES": (_BOULDERS, "#ecdccb"),
    "BOULDERS": (_BOULDERS, "#ecdccb"),
    "PEAT": ("M2 9h8M6 9v-5M4.5 9l-2-3.5M7.5 9l2-3.5", "#cdbfae"),
    "TOPSOIL": (_SLANTED, "#dfe5cf"),
    **dict.fromkeys(
        ("MADE GROUND", "CONCRETE", "BITUMINOUS", "TARMAC", "ASPHALT"), (_CROSSED, "#e9e9e9")
    ),
    **dict.fromkeys(("CHALK", "LIMESTONE"), (_BRICKS, "#f4f7f7")),
    **dict.fromkeys(("MUDSTONE", "CLAYSTONE", "SHALE"), (_BEDS, "#dde1e4")),
    "SILTSTONE": (f"{_CROSSES}M0 0h12", "#dde1e4"),
    "SANDSTONE": (f"{_DOTS}M0 0h12", "#f1e6c0"),
    "CONGLOMERATE": (f"{_PEBBLES}M0 0h12", "#f1e6c0"),
    "COAL": ("", "#444"),
}
_OTHER_ROCK = ("M3 1v4M1 3h4M9 7v4M7 9h4", "#e4e0e6")


def draw_strata(
    draw: Drawing,
    strata: Sequence[Stratum],
    height_of: Callable[[float], float],
    frame: tuple[float, float, float, float],
) -> None:
    """Draw the strata in the frame. `height_of` turns a depth in metres into a y coordinate.

    A thin stratum's text is moved to where there is room, and its rule bends to follow.
    """
    left, top, right, bottom = frame
    spans = [(height_of(float(s.top.base)), height_of(float(s.base.base))) for s in strata]
    starts = _spread([start for start, _ in spans], top, bottom)
    ends = [*starts[1:], bottom]
    for soil in dict.fromkeys(each for stratum in strata for each in _soils(stratum)):
        draw.elements.append(_pattern(soil))
    edge = left + LEGEND_WIDTH
    for stratum, (upper, lower), start, end in zip(strata, spans, starts, ends, strict=True):
        soils = _soils(stratum)
        for index, soil in enumerate(soils):
            sides = [left + LEGEND_WIDTH * n / len(soils) for n in (index, index + 1)]
            draw.box(sides[0], upper, sides[1], lower, f"url(#{_id(soil)})", str(stratum))
        if not soils:
            draw.box(left, upper, edge, lower, "#fff", str(stratum))
        draw.line([(edge, upper), (edge + _LEADER - 2, start), (right, start)], RULE, 0.8)
        depth = shortened(str(stratum.top), _DEPTH + 6, _SIZE)
        draw.text(edge + _LEADER + _DEPTH - 6, start + 7, depth, "end", font_size="9", fill=MUTED)
        _describe(draw, stratum, edge + _LEADER + _DEPTH, start, right - 4, end)


def _soils(stratum: Stratum) -> list[str]:
    return stratum.soil.split(" and ") if stratum.soil else []


def _id(soil: str) -> str:
    return "hatch-" + soil.lower().replace(" ", "-")


def _pattern(soil: str) -> str:
    path, tint = _HATCHES.get(soil, _OTHER_ROCK)
    width = 1.3 if path.startswith(_DOTS) else 0.6
    return (
        f'<pattern id="{_id(soil)}" width="12" height="12" patternUnits="userSpaceOnUse">'
        f'<rect width="12" height="12" fill="{tint}"/>'
        f'<path d="{path}" fill="none" stroke="{INK}" stroke-width="{width}" '
        'stroke-linecap="round"/></pattern>'
    )


def _spread(tops: list[float], top: float, bottom: float) -> list[float]:
    """Return where each stratum's text starts: near its top, but at least a line from the next."""
    starts, step = list[float](), LINE + 2
    for wanted in tops:
        starts.append(max(wanted, starts[-1] + step if starts else top))
    limit = bottom
    for index in reversed(range(len(starts))):
        limit = starts[index] = min(starts[index], limit - step)
    return starts


def _describe(
    draw: Drawing, stratum: Stratum, left: float, top: float, right: float, bottom: float
) -> None:
    """Write a stratum's text in that box.

    The soil's name and the unit come first, since a long description has to be cut.
    """
    width, style = right - left, {"font_size": str(_SIZE), "pointer_events": "none"}
    unit = "" if stratum.unit.casefold() == stratum.soil.casefold() else stratum.unit
    heading = shortened(" · ".join(filter(None, [stratum.soil, unit])), width / 1.1, _SIZE)
    draw.text(left, top + 7, heading, "start", 0, font_weight="600", **style)
    indent = width_of(heading, _SIZE) * 1.08 + 6 if heading else 0
    description = re.sub(rf"^(?i:{stratum.soil})\s*(?:[:.-]|$)", "", stratum.description)
    rooms = [width - indent, *[width] * (int((bottom - top - 1) // LINE) - 1)]
    for index, line in enumerate(_wrapped(description.split(), rooms)):
        x = left if index else left + indent
        draw.text(x, top + 7 + LINE * index, line, "start", 0, fill=MUTED, **style)


def _wrapped(words: list[str], rooms: list[float]) -> list[str]:
    """Return a line for each width in `rooms`. The last ends in an ellipsis if words are left."""
    lines = []
    for room in rooms:
        line = ""
        while words and width_of(f"{line} {words[0]}…", _SIZE) * _NARROWER < room:
            line = f"{line} {words.pop(0)}".strip()
        lines.append(line)
    while len(lines) > 1 and not lines[-1]:
        lines.pop()
    return [*lines[:-1], lines[-1] + ("…" if words else "")]
