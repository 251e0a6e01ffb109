"""Draws a borehole's strata and results side by side, on one depth scale."""

from collections.abc import Sequence

from labtests.mechanics.measurement.display import Display
from labtests.mechanics.measurement.units import Amount
from labtests.mechanics.quantities import NATURAL_W
from labtests.models import Borehole, Stratum
from labtests.reports.site.properties import properties
from labtests.selectors.result_rows import ResultRow

from .axes import Axis
from .drawing import (
    ACCENT,
    INK,
    MUTED,
    SOLIDS,
    WATER,
    Chart,
    Drawing,
    Plot,
    PointStyle,
)
from .profiles import Depths, points_of, value_axis
from .sample_symbols import SampleSymbols
from .strata import LEGEND_WIDTH, LINE, draw_strata

TOP, LEFT, WIDTH, GAP = 46.0, 56.0, 1180.0, 34.0
_USUAL_HEIGHT, _LEAST_FOR_STRATA, _MOST_FOR_A_PANEL = 440.0, 380.0, 270.0
_PANELS = {
    "Water content (%)": {NATURAL_W: WATER, "w": ACCENT},
    "Density ({})": {"rho_d": SOLIDS, "rho": ACCENT},
    "Void ratio e": {"e": ACCENT},
    "Saturation S (%)": {"S": WATER},
}
_BANDS = {
    "clay": "#5d4524",
    "silt": "#b0803a",
    "fines": "#8d6a86",
    "sand": "#ead7a8",
    "gravel": "#9aa5a3",
    "cobbles": MUTED,
}


def borehole_log(
    borehole: Borehole, strata: Sequence[Stratum], rows: Sequence[ResultRow], depths: Depths
) -> Chart | None:
    """Return the borehole's log, or None if it has no strata and no results to plot."""
    return _Log(borehole, strata, [row for row in rows if row.depth is not None], depths).chart()


class _Log:
    """Draws one log: the strata, and then a panel for each property that was measured."""

    def __init__(
        self,
        borehole: Borehole,
        strata: Sequence[Stratum],
        rows: Sequence[ResultRow],
        depths: Depths,
    ) -> None:
        self.borehole, self.strata, self.rows, self.depths = borehole, strata, rows, depths
        self.display = Display(borehole.project.units)
        self.bottom = TOP + max(_USUAL_HEIGHT, (LINE + 2) * len(strata))
        self.symbols, self.drawing = (
            SampleSymbols(rows, self.display),
            Drawing(WIDTH, self.bottom + 8),
        )
        self.keys: list[PointStyle] = []
        bases = [*(float(each.base.base) for each in strata), *(row.depth or 0 for row in rows)]
        self.y = depths.axis(max(bases, default=0))

    def chart(self) -> Chart | None:
        known = set[str]().union(*(row.values for row in self.rows))
        panels = [title for title, series in _PANELS.items() if known & series.keys()]
        if "LL" in known and known.isdisjoint({NATURAL_W, "w"}):
            panels.insert(0, next(iter(_PANELS)))
        count = len(panels) + ("fines" in known)
        if not (count or self.strata):
            return None
        width = (WIDTH - LEFT) / max(count, 1)
        if self.strata:
            width = min(_MOST_FOR_A_PANEL, (WIDTH - LEFT - _LEAST_FOR_STRATA) / max(count, 1))
        left = WIDTH - count * width
        if self.strata:
            frame = (LEFT, TOP, left - GAP, self.bottom)
            self._frame_of_strata(frame)
            draw_strata(self.drawing, self.strata, self._height, frame)
        for index in range(count):
            frame = (left + index * width, TOP, left + (index + 1) * width - GAP, self.bottom)
            if index < len(panels):
                self._panel(panels[index], frame)
            else:
                self._fractions(frame)
        if self.borehole.water_table:
            self._water_table(self.borehole.water_table, left - GAP if self.strata else LEFT)
        self.drawing.legend(self.symbols.legend(dict.fromkeys(self.keys)))
        return Chart(
            "log",
            "Results against depth",
            self.drawing.svg(f"Log of {self.borehole}"),
            is_wide=True,
        )

    def _plot(self, x: Axis, frame: tuple[float, float, float, float]) -> Plot:
        plot = Plot(self.drawing, x, self.y, *frame)
        plot.draw_frame(x_on_top=True, labels_y=frame[0] == LEFT)
        return plot

    def _height(self, depth: float) -> float:
        """Return the drawing's y coordinate for a depth in metres."""
        return self.bottom - self.y.share(self.depths.of(depth)) * (self.bottom - TOP)

    def _frame_of_strata(self, frame: tuple[float, float, float, float]) -> None:
        """Draw the strata's frame without a grid, which would strike through the descriptions."""
        left, top, right, bottom = frame
        self._plot(Axis("", 0, 1, []), (left, top, left + LEGEND_WIDTH, bottom))
        self.drawing.text((left + right) / 2, top - 28, "Strata")
        self.drawing.box(*frame)

    def _panel(self, title: str, frame: tuple[float, float, float, float]) -> None:
        catalogue, colours = properties(), _PANELS[title]
        series = {name: points_of(catalogue[name], self.rows, self.display) for name in colours}
        limits = [r for r in self.rows if "LL" in r.values] if NATURAL_W in colours else []
        ranges = [[value for _, value in points] for points in series.values()]
        ranges += [
            [100 * r.values[name] for r in limits if name in r.values] for name in ("LL", "PL")
        ]
        title = title.format(self.display.unit(catalogue["rho"]).symbol)
        plot = self._plot(value_axis(title, ranges, 5), frame)
        for row in limits:
            self._limits(plot, row)
        for name, points in series.items():
            style = self.symbols.of_values(catalogue[name], colours[name])
            for row, value in points:
                plot.draw_point(value, self.depths.of(row.depth or 0), style(row))
            if points and (len(series) > 1 and (name != NATURAL_W or series["w"])):
                self.keys.append(
                    PointStyle(
                        colours[name],
                        "bar",
                        hint=f"{catalogue[name].title} {catalogue[name].symbol}",
                    )
                )

    def _limits(self, plot: Plot, row: ResultRow) -> None:
        """Draw a bar from the sample's plastic limit to its liquid limit."""
        ends = {name: 100 * row.values[name] for name in ("PL", "LL") if name in row.values}
        style = self.symbols.style_of(
            row, "LL", ", ".join(f"{name} {value:.0f} %" for name, value in ends.items())
        )
        (left, y), (right, _) = (
            plot.at(f(ends.values()), self.depths.of(row.depth or 0)) for f in (min, max)
        )
        outline = [
            (left, y - 4),
            (left, y + 4),
            (left, y),
            (right, y),
            (right, y - 4),
            (right, y + 4),
        ]
        is_approved = style.shape == "circle"
        with self.drawing.linked(style):
            self.drawing.line(
                outline, MUTED, 1.2, stroke_dasharray="none" if is_approved else "3 2"
            )
        self.keys.append(
            PointStyle(MUTED, "range", hint="PL to LL")
            if is_approved
            else PointStyle(
                MUTED, "dashed range", hint="PL to LL: not final, or another laboratory's"
            )
        )

    def _fractions(self, frame: tuple[float, float, float, float]) -> None:
        """Draw a panel with a stacked bar of fractions for each graded sample."""
        plot, used = self._plot(Axis("Fractions (%)", 0, 100, (0, 50, 100)), frame), set[str]()
        for row in (row for row in self.rows if "fines" in row.values):
            skipped = "fines" if "silt" in row.values else "clay"
            shares = {
                n: 100 * row.values[n] for n in _BANDS if n != skipped and row.values.get(n, 0) > 0
            }
            style = self.symbols.style_of(
                row, "fines", ", ".join(f"{name} {share:.0f} %" for name, share in shares.items())
            )
            start, y = 0.0, self._height(row.depth or 0)
            with self.drawing.linked(style):
                for name, share in shares.items():
                    left, right = (plot.at(each, 0)[0] for each in (start, start + share))
                    start += share
                    self.drawing.box(left, y - 3.5, right, y + 3.5, _BANDS[name])
            self.drawing.draw_point(plot.right + 7, y, style._replace(colour=INK))
            used |= shares.keys()
        self.keys += [
            PointStyle(colour, "bar", hint=name.capitalize())
            for name, colour in _BANDS.items()
            if name in used
        ]

    def _water_table(self, depth: Amount, left: float) -> None:
        if not self.y.holds(self.depths.of(float(depth.base))):
            return
        y, is_a_strike = self._height(float(depth.base)), not self.borehole.water_depth
        self.drawing.line([(left, y), (WIDTH - GAP, y)], WATER, 1, stroke_dasharray="6 3")
        hint = f"Water table at {depth}" + (", from a water strike" if is_a_strike else "")
        self.keys.append(PointStyle(WATER, "down", hollow=is_a_strike, hint=hint))
        self.drawing.draw_point(left + 8, y - 3, self.keys[-1])
