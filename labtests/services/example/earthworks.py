"""Invents the tests of an approach embankment: those of its borrow pit and of the placed fill."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from labtests.mechanics.formulas.grading import Curve
from labtests.mechanics.formulas.sedimentation import calibrated_depth, stokes_size

from .site import PEAT, TILL, Hole
from .weighings import Bench, Cells

PIT = Hole("TP2", "trial_pit", ((PEAT, 0.5), (TILL, 3.0)), (0.2, 1.0, 2.0), (1170, 2090, 14.6, 2.8))
SPECIFICATION = {"least_compaction": "95 %", "driest": "-2 %", "wettest": "2 %"}
CONTAINERS = (
    {"number": "EXM1", "kind": "mould", "tare": "4215 g", "volume": "1001 cm³"},
    {"number": "EXS1", "kind": "sand_cone", "cone_sand": "412 g", "sand_density": "1.452 Mg/m³"},
    {"number": "EXH1", "kind": "hydrometer", "meniscus": "0.5"}
    | {"depth_at_0": "198.0 mm", "depth_at_30": "84.0 mm"},
    {"number": "EXC1", "kind": "ring", "tare": "1126 g", "diameter": "100 mm", "length": "130 mm"},
)
# The water content and the dry density of each point of the compaction test.
_CURVE = ((0.075, 1.855), (0.098, 1.925), (0.121, 1.962), (0.143, 1.905), (0.166, 1.832))
# The procedure, the water content and the dry density of each layer of fill.
_PLACED = (
    ("sand", 0.113, 1.915),
    ("sand", 0.128, 1.893),
    ("cutter", 0.106, 1.882),
    ("gauge", 0.149, 1.826),
    ("sand", 0.121, 1.931),
)


SeriesRows = list[tuple[float, float]]


@dataclass(frozen=True)
class Planned:
    """Holds a test that is to be entered, with the readings of each determination."""

    method: str
    rows: list[Cells]
    options: dict[str, str] = field(default_factory=dict)
    series: list[SeriesRows] = field(default_factory=list)  # one for each determination


def row_of(**cells: float | str) -> Cells:
    return {
        name: [f"{value:g}" if isinstance(value, float) else str(value)]
        for name, value in cells.items()
    }


def pit_tests(bench: Bench) -> list[list[Planned]]:
    """Return the tests of each of the pit's samples.

    The last is a one-point cone, which has no result until a manager confirms the cone's factors.
    """
    first, second = bench.grading_of(TILL), bench.grading_of(TILL)
    limit = bench.tin(0.315, wet_soil=25) | {"penetration": ["18.6", "18.8"]}
    return [
        [Planned("loss_on_ignition", list(_crucibles(bench)))],
        [
            Planned("compaction", list(_points(bench)), {"sieve": "20"}),
            Planned("particle_density", list(_gas_jars(bench)), {"filling": "gas_jar"}),
            Planned("sieving", [bench.sieving(first)]),
            Planned("pipette", list(_samplings(first)), {"separated": "0.063"}),
        ],
        [
            Planned("sieving", [bench.sieving(second)]),
            Planned(
                "hydrometer",
                list(_readings(second)),
                {"instrument": "density", "separated": "0.063"},
            ),
            Planned(
                "liquid_limit",
                [limit | row_of(passing_425=76)],
                {"procedure": "cone_one_point", "preparation": "washed"},
            ),
        ],
    ]


def field_tests(bench: Bench) -> Iterator[Planned]:
    """Yield a field density test for each layer of fill."""
    for procedure, w, dry_density in _PLACED:
        rho, hole = dry_density * (1 + w), bench.random.uniform(1150, 1260)
        if procedure == "gauge":
            row = row_of(gauge=f"{rho:.3f}", w=f"{100 * w:.1f}")
        elif procedure == "cutter":
            row = row_of(cutter="EXC1", full=round(1126 + rho * math.pi * 25 * 13)) | bench.tin(w)
        else:
            after = round(6500 - 412 - 1.452 * hole)
            row = row_of(cone="EXS1", before=6500, after=after, full=round(rho * hole)) | bench.tin(
                w
            )
        yield Planned("field_density", [row], {"procedure": procedure})


def _crucibles(bench: Bench) -> Iterator[Cells]:
    for tare in (24.318, 25.071):
        dry = bench.random.uniform(5, 6)
        ash = dry * bench.random.gauss(0.32, 0.004)
        yield row_of(tare=tare, dry=f"{tare + dry:.3f}", ignited=f"{tare + ash:.3f}")


def _points(bench: Bench) -> Iterator[Cells]:
    for number, (w, dry_density) in enumerate(_CURVE):
        mould = {} if number else row_of(mould_number="EXM1", on_37_5=0, on_20=0)
        yield mould | row_of(full=round(4215 + 1001 * dry_density * (1 + w))) | bench.tin(w, 300)


def _gas_jars(bench: Bench) -> Iterator[Cells]:
    for empty in (912.4, 905.8):
        soil = bench.random.uniform(395, 410)
        displaced = soil / bench.random.gauss(TILL.gs, 0.004)
        masses = {"empty": 0, "with_soil": soil, "with_water": 1180.0}
        masses["with_soil_and_water"] = 1180 + soil - displaced
        yield {cell: [f"{empty + grams:.1f}"] for cell, grams in masses.items()}


def _finer(curve: Curve, size: float) -> float:
    """Return the share of the soil under 0.063 mm that is finer than `size`."""
    share = curve.passing(Fraction(size)) or curve.points[0][1]
    return float(share / (curve.passing(Fraction("0.063")) or 1))


def _samplings(curve: Curve) -> Iterator[Cells]:
    """Yield the readings of each sampling in a pipette test."""
    shared = row_of(soil=15.02, suspension=500, pipette_volume=10.04, depth=100, temperature=25)
    shared |= row_of(blank_bottle=14.206, blank_dry=14.226)
    for minutes, bottle in ((4, 14.512), (44, 13.987), (400, 14.331)):
        size = stokes_size(Fraction(100), Fraction(minutes), Fraction(TILL.gs), Fraction(25))
        residue = 0.020 + 15.02 * _finer(curve, size) * 10.04 / 500
        yield shared | row_of(time=minutes, bottle_mass=bottle, residue=f"{bottle + residue:.3f}")
        shared = {}


def _readings(curve: Curve) -> Iterator[Cells]:
    """Yield the readings of a test with a density hydrometer."""
    shared, gs = row_of(soil="30.10", instrument_number="EXH1"), Fraction(TILL.gs)
    for minutes in (2, 4, 8, 30, 120, 480, 1440):
        reading = Fraction(12)
        for _ in range(4):  # the size depends on the reading, and the reading on the size
            depth = calibrated_depth(reading, Fraction(198), Fraction(84))
            finer = _finer(curve, stokes_size(depth, Fraction(minutes), gs, Fraction(25)))
            reading = Fraction(round(2 * (30.1 * finer * (gs - 1) / gs + 0.5)), 2)
        yield shared | row_of(time=minutes, reading=float(reading), temperature=25, blank=0.5)
        shared = {}
