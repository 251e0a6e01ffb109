"""This module derives a borehole's stress profile from its strata and their unit weights."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from labtests.mechanics.formulas.overburden import (
    Stress,
    at_ground_level,
    stresses,
    unit_weight_below_water,
)
from labtests.mechanics.measurement.numbers import exact
from labtests.methods.framework.conditions import gamma_w_of
from labtests.models import Borehole, Stratum
from labtests.selectors.result_rows import ResultRow


@dataclass(frozen=True)
class Layer:
    """A Layer is a stratum, or the part of one that lies above or below the water table."""

    stratum: Stratum
    top: Fraction
    base: Fraction
    unit_weight: Fraction | None
    used: Sequence[tuple[ResultRow, str]] = ()  # each sample, and which of its unit weights

    @property
    def source(self) -> str:
        """Return where the unit weight came from, in words."""
        if not self.used:
            return "assumed" if self.unit_weight else "none measured"
        kinds = {"gamma": "bulk", "gamma_sat": "saturated"}
        which = " and ".join(
            word for name, word in kinds.items() if name in {n for _, n in self.used}
        )
        return f"{which}, " + (
            f"mean of {len(self.used)}" if len(self.used) > 1 else self.used[0][0].lab_number
        )

    @property
    def is_assumed(self) -> bool:
        return not self.used or any(name in row.assumed for row, name in self.used)


@dataclass(frozen=True)
class Overburden:
    layers: list[Layer]
    at_ground: Stress
    stresses: list[Stress]  # at the bases of the layers, as far down as they can be found
    gap_at: Fraction | None  # a depth at which the strata do not join


def overburden_of(
    borehole: Borehole, strata: Sequence[Stratum], rows: Sequence[ResultRow]
) -> Overburden:
    """Return the stresses down to the first gap in the strata, or the first unknown unit weight."""
    water = borehole.water_table.base if borehole.water_table else None
    layers = [layer for stratum in strata for layer in _layers(stratum, water, rows)]
    unbroken, depth, gap_at = [], Fraction(0), None
    for layer in layers:
        if layer.top != depth:
            gap_at = depth
        if gap_at is not None or layer.unit_weight is None:
            break
        depth = layer.base
        unbroken.append((depth, layer.unit_weight))
    gamma_w = gamma_w_of(borehole.project.gamma_w, borehole.project.units)
    found = list(stresses(unbroken, water, gamma_w))
    return Overburden(layers, at_ground_level(water, gamma_w), found, gap_at)


def _layers(stratum: Stratum, water: Fraction | None, rows: Sequence[ResultRow]) -> Iterator[Layer]:
    """Yield a stratum's layers. Each takes the mean of its own samples, or else the stratum's."""
    depths = [stratum.top.base, stratum.base.base]
    if water is not None and depths[0] < water < depths[1]:
        depths.insert(1, water)
    for top, base in pairwise(depths):
        is_below = water is not None and top >= water
        used = _measured(rows, top, base, is_below) or _measured(
            rows, depths[0], depths[-1], is_below
        )
        if used:
            mean = sum((exact(row.values[name]) for row, name in used), Fraction(0)) / len(used)
            yield Layer(stratum, top, base, mean, used)
        elif top < base:
            assumed = stratum.assumed_unit_weight
            yield Layer(stratum, top, base, assumed.base if assumed else None)


def _measured(
    rows: Sequence[ResultRow], top: Fraction, base: Fraction, is_below: bool
) -> list[tuple[ResultRow, str]]:
    """Return the samples between those depths, each with the name of the unit weight to use."""
    found, shallowest, deepest = [], float(top), float(base)
    for row in rows:
        if row.depth is not None and shallowest <= row.depth < deepest:
            bulk, saturated = row.values.get("gamma"), row.values.get("gamma_sat")
            chosen = unit_weight_below_water(bulk, saturated) if is_below else bulk
            if chosen:
                found.append((row, "gamma" if chosen == bulk else "gamma_sat"))
    return found
