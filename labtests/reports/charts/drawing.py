"""Provides an SVG drawing, and a plot with two axes on it. All text is escaped here."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import escape
from typing import NamedTuple

from django.template.loader import render_to_string

from labtests.mechanics.measurement.numbers import trimmed

from .axes import Axis, tick_label
from .label_placement import Frame, Room, Spot, leader_end

INK, MUTED, RULE, FAINT = "#1d2a2e", "#55656b", "#c5cecd", "#e9edec"
ACCENT, WATER, SOLIDS = "#0d5f5a", "#2a78ad", "#9a7135"
# People with the commonest kinds of colour blindness can tell these apart too.
SERIES = (ACCENT, "#c2660a", "#5b4b9a", WATER, "#a8436c", "#d9a800", "#5fb8c9", "#6b7a1f")
GREY = "#b4bebd"
# This white outline keeps a name legible among points.
HALO = {"stroke": "#fff", "stroke_width": "2.5", "paint_order": "stroke", "pointer_events": "none"}
DASHES = {"solid": "none", "dashed": "6 3", "dotted": "2 2"}
LETTER_WIDTH = 0.56  # of the font's size, on average

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_SHAPES = {
    "circle": "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
    "square": "m-2.7-2.7h5.4v5.4h-5.4z",
    "diamond": "m0-3.9l3.9 3.9l-3.9 3.9l-3.9-3.9z",
    "cross": "m0-1.6l2.6-2.6l1.6 1.6l-2.6 2.6l2.6 2.6l-1.6 1.6"
    "l-2.6-2.6l-2.6 2.6l-1.6-1.6l2.6-2.6l-2.6-2.6l1.6-1.6z",
    "bar": "m-5-2.5h10v5h-10z",
    "solid": "m-9 0h15",
    "dashed": "m-9 0h6m3 0h6",
    "dotted": "m-9 0h2m2 0h2m2 0h2m2 0h2",
    "range": "m-8-4v8m0-4h13m0-4v8",
    "dashed range": "m-8-4v8m0-4h3m2 0h3m2 0h3m0-4v8",
    "right": "m3 0l-6 3.6v-7.2z",
    "left": "m-3 0l6 3.6v-7.2z",
    "up": "m0-3l3.6 6h-7.2z",
    "down": "m0 3l3.6-6h-7.2z",
}


def safe(text: str) -> str:
    """Return the text escaped for XML, with any character that XML forbids replaced."""
    return escape(_NOT_IN_XML.sub("\ufffd", text))


def width_of(text: str, size: float = 11) -> float:
    """Estimate the width of a text. Capitals and digits are wider than the average letter."""
    return size * sum(0.64 if each.isupper() or each.isdigit() else 0.52 for each in text)


def shortened(text: str, width: float, size: float = 11) -> str:
    """Return the text, cut with an ellipsis if it would be wider than `width`."""
    room = max(1, int(width / (size * LETTER_WIDTH)))
    return text if len(text) <= room else f"{text[: room - 1]}…"


@dataclass(frozen=True)
class Chart:
    key: str
    title: str
    svg: str
    is_wide: bool = False
    note: str = ""
    advice: str = ""  # shown on a page, and never in a PDF


class PointStyle(NamedTuple):
    """Says how a point or a legend's key is drawn, with its hint and its link."""

    colour: str = ACCENT
    shape: str = "circle"
    hollow: bool = False
    hint: str = ""
    link: str = ""


class Drawing:
    """Collects the elements of one SVG. Its coordinates run right and down from the top left."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.elements: list[str] = []
        self.legible: list[str] = []  # names, which are drawn on top of all the other elements
        self.has_arrows = False
        self.room = Room()

    def line(
        self, spots: Iterable[Spot], colour: str = INK, width: float = 1, **style: str
    ) -> None:
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in spots)
        style = {"fill": "none", **style}
        self.elements.append(
            f'<polyline points="{points}" stroke="{colour}" stroke-width="{width}"{_style(style)}/>'
        )

    def box(
        self, x1: float, y1: float, x2: float, y2: float, fill: str = "none", hint: str = ""
    ) -> None:
        place = f'x="{min(x1, x2):.1f}" y="{min(y1, y2):.1f}"'
        size = f'width="{abs(x2 - x1):.1f}" height="{abs(y2 - y1):.1f}"'
        title = f"<title>{safe(hint)}</title>" if hint else ""
        self.elements.append(
            f'<rect {place} {size} fill="{fill}" stroke="{MUTED}" stroke-width=".6">{title}</rect>'
        )

    def text(
        self, x: float, y: float, text: str, anchor: str = "middle", turn: float = 0, **style: str
    ) -> None:
        """Draw a text that is centred vertically on `y`."""
        turned = f" rotate({turn:.0f})" if turn else ""
        self.elements.append(
            f'<text transform="translate({x:.1f} {y:.1f}){turned}" y="3.8" '
            f'text-anchor="{anchor}"{_style(style)}>{safe(text)}</text>'
        )

    def name(self, x: float, y: float, text: str, anchor: str = "middle", **style: str) -> None:
        """Draw a text that no point may cover."""
        self.text(x, y, text, anchor, 0, **style, **HALO)
        self.legible.append(self.elements.pop())
        width = width_of(text, float(style.get("font_size", 11)))
        self.room.take(x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor], y, width)

    def label(
        self,
        text: str,
        of: Spot,
        within: Frame,
        *,
        region: Callable[[Spot], bool] | None = None,
        **style: str,
    ) -> bool:
        """Draw a name where it covers nothing, and return whether there was such a place.

        The name goes in its region or beside its point if it can, and otherwise on a leader line.
        """
        width = width_of(text, float(style.get("font_size", 11)))
        found = self.room.find(of, width, within, region)
        if found is None:
            return False
        (x, y), is_near = found
        if not is_near:
            end = leader_end(of, (x, y), width)
            self.line([of, end], MUTED, 0.5)
            self.room.take_line(of, end)
        self.name(x, y, text, **style)
        return True

    def draw_point(self, x: float, y: float, style: PointStyle) -> None:
        self.room.points.append((x, y))
        title = f"<title>{safe(style.hint)}</title>" if style.hint else ""
        paint = f'fill="{"#fff" if style.hollow else style.colour}" stroke="{style.colour}"'
        path = f'<path d="M{x:.1f} {y:.1f}{_SHAPES[style.shape]}" {paint}>{title}</path>'
        # Each sample is in the table too, so its points need not be stops for the Tab key.
        self.elements.append(
            f'<a href="{style.link}" tabindex="-1">{path}</a>' if style.link else path
        )

    @contextmanager
    def linked(self, style: PointStyle) -> Iterator[None]:
        """Give the style's hint and link to everything that is drawn within the block."""
        self.elements.append(f'<a href="{style.link}" tabindex="-1">' if style.link else "<g>")
        self.elements.append(f"<title>{safe(style.hint)}</title>")
        yield
        self.elements.append("</a>" if style.link else "</g>")

    def legend(self, keys: Sequence[PointStyle]) -> None:
        """Add a legend below everything else, with each key's hint as its text."""
        if self.has_arrows:
            keys = [*keys, PointStyle(INK, "right", hint="Off the scale")]
        x = self.width
        for key in keys:
            text = shortened(key.hint, 280)
            length = 28 + len(text) * 10 * LETTER_WIDTH
            if x + length > self.width:
                x, self.height = 20, self.height + 16
            self.draw_point(x, self.height - 7, key._replace(hint=""))
            self.text(x + 9, self.height - 7, text, "start", font_size="10", fill=MUTED)
            x += length

    def svg(self, label: str) -> str:
        context = {
            "size": f"{self.width:.0f} {self.height:.0f}",
            "label": _NOT_IN_XML.sub("", label),
        }
        elements = "".join(self.elements + self.legible)
        return render_to_string("charts/drawing.svg", context | {"elements": elements})


def _style(style: dict[str, str]) -> str:
    return "".join(f' {name.replace("_", "-")}="{value}"' for name, value in style.items())


@dataclass(frozen=True)
class Plot:
    """A Plot is two axes in a frame on a drawing. Its methods take values on those axes."""

    drawing: Drawing
    x: Axis
    y: Axis
    left: float
    top: float
    right: float
    bottom: float
    named: list[float] = field(default_factory=list)  # heights of the off-scale values written

    @classmethod
    def alone(
        cls, x: Axis, y: Axis, width: float = 440, height: float = 300, below: float = 0
    ) -> "Plot":
        """Return a plot that fills a new drawing, with `below` more height left under it."""
        plot = cls(Drawing(width, height + below), x, y, 50, 12, width - 26, height - 40)
        plot.draw_frame()
        return plot

    @classmethod
    def hanging(cls, x: Axis, y: Axis, width: float, height: float) -> "Plot":
        """Return a plot on a new drawing with its scale along the top, as against depth."""
        plot = cls(Drawing(width, height), x, y, 56, 42, width - 26, height - 10)
        plot.draw_frame(x_on_top=True)
        return plot

    @property
    def frame(self) -> Frame:
        return self.left, self.top, self.right, self.bottom

    def at(self, x: float, y: float) -> Spot:
        """Return a point's place on the drawing. A point off the scale is put at the edge."""
        across, up = self.x.share(x), self.y.share(y)
        if not (0 <= across <= 1 and 0 <= up <= 1):
            across, up = min(max(across, 0), 1), min(max(up, 0), 1)
        return self._at_shares(across, up)

    def _at_shares(self, across: float, up: float) -> Spot:
        width, height = self.right - self.left, self.bottom - self.top
        return self.left + across * width, self.bottom - up * height

    def draw_frame(self, *, x_on_top: bool = False, labels_y: bool = True) -> None:
        draw = self.drawing
        for ticks, colour in (
            (self.x.minor, FAINT),
            (self.x.ticks, RULE if self.x.is_log else FAINT),
        ):
            for tick in ticks:
                draw.line([self.at(tick, self.y.start), self.at(tick, self.y.end)], colour, 0.7)
        edge, outwards = (self.top, -1) if x_on_top else (self.bottom, 1)
        for tick in self.x.ticks:
            draw.text(
                self.at(tick, self.y.start)[0], edge + 10 * outwards, tick_label(tick), fill=MUTED
            )
        draw.text((self.left + self.right) / 2, edge + 28 * outwards, self.x.title)
        for tick in self.y.ticks:
            start = self.at(self.x.start, tick)
            draw.line([start, self.at(self.x.end, tick)], FAINT, 0.7)
            if labels_y:
                draw.text(self.left - 5, start[1], tick_label(tick), "end", fill=MUTED)
        if labels_y:
            widest = max(len(tick_label(tick)) for tick in self.y.ticks) * 11 * LETTER_WIDTH
            draw.text(self.left - widest - 17, (self.top + self.bottom) / 2, self.y.title, turn=-90)
        draw.box(self.left, self.top, self.right, self.bottom)

    def line(
        self, points: Iterable[Spot], colour: str = ACCENT, width: float = 1.5, **style: str
    ) -> None:
        self.drawing.line((self.at(x, y) for x, y in points), colour, width, **style)

    def draw_point(self, x: float, y: float, style: PointStyle) -> None:
        """Draw a point, or an arrowhead at the edge if it lies off the scale."""
        across, up = self.x.share(x), self.y.share(y)
        if 0 <= across <= 1 and 0 <= up <= 1:
            self.drawing.draw_point(*self._at_shares(across, up), style)
            return
        beyond = {"right": across - 1, "left": -across, "up": up - 1, "down": -up}
        arrow = next((side for side, excess in beyond.items() if excess > 1e-9), "")
        self.drawing.has_arrows |= bool(arrow)
        if arrow == "right":
            self._name_value(x, self.at(x, y)[1])
        self.drawing.draw_point(*self.at(x, y), style._replace(shape=arrow) if arrow else style)

    def _name_value(self, value: float, height: float) -> None:
        """Write an off-scale value beside its arrowhead, if there is room."""
        text = trimmed(value, 3)
        if all(abs(height - other) > 10 for other in self.named):
            self.named.append(height)
            self.drawing.name(self.right + 5, height, text, "start", font_size="9", fill=MUTED)
