"""Invents the strength and consolidation tests of the example's clay, sand and till."""

import math
from collections.abc import Iterator

from .earthworks import Planned, SeriesRows, row_of
from .site import CLAY, SAND, TILL, Soil
from .weighings import Bench, Cells

_MINUTES = (0, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60, 120, 240, 480, 1440)
# Each stage has its stress in kPa, and the compression at its end in mm.
_LOADS = ((12.5, 0.09), (25, 0.22), (50, 0.52), (100, 1.44), (200, 2.61), (50, 2.28))
_CV = 2.6  # mm²/min
_UNDISTURBED, _REMOULDED = {"condition": "undisturbed"}, {"condition": "remoulded"}


def strength_tests(bench: Bench, soil: Soil, w: float, depth: float) -> Iterator[Planned]:
    """Yield the tests that suit a sample of that soil."""
    if soil is CLAY:
        yield _triaxial(bench, w, depth)
        if depth > 4:
            yield _oedometer(bench, w)
    elif soil is SAND:
        yield _shear_box(bench, w)
    elif soil is TILL and depth > 12:
        yield _cbr(bench, w)


def _specimen(bench: Bench, soil: Soil, w: float, volume: float) -> Cells:
    """Return the mass of a specimen of that volume in cm³, with a tin of its trimmings."""
    rho = soil.gs * (1 + w) / (1 + w * soil.gs / soil.saturation)
    return row_of(mass=f"{rho * volume:.1f}") | bench.tin(w)


def _triaxial(bench: Bench, w: float, depth: float) -> Planned:
    cells = row_of(diameter=38, height=76, membrane=0.2, cell_pressure=round(20 * depth))
    peak = 0.036 + 0.006 * depth  # kN, at 7 mm
    rows = [(mm, peak * math.sqrt(mm / 7) * math.exp(0.5 - mm / 14)) for mm in range(13)]
    cells |= _specimen(bench, CLAY, w, 86.2)
    return Planned("triaxial", [cells], _UNDISTURBED | {"mode": "plastic"}, [[*rows]])


def _oedometer(bench: Bench, w: float) -> Planned:
    stages = [row_of(stress=stress) for stress, _ in _LOADS]
    stages[0] |= row_of(diameter=75, height=20) | _specimen(bench, CLAY, w, 88.4)
    series: list[SeriesRows] = []
    start = 0.0
    for _, end in _LOADS:
        rate = _CV / ((20 - (start + end) / 2) / 2) ** 2
        series.append([(t, start + (end - start) * _consolidated(rate * t)) for t in _MINUTES])
        start = end
    return Planned("oedometer", stages, _UNDISTURBED, series)


def _consolidated(time_factor: float) -> float:
    """Return the degree of consolidation, by the usual two approximations to Terzaghi's curve."""
    if time_factor < 0.2:
        return math.sqrt(4 * time_factor / math.pi)
    return 1 - 8 / math.pi**2 * math.exp(-(math.pi**2) * time_factor / 4)


def _shear_box(bench: Bench, w: float) -> Planned:
    stresses, shares = (50, 100, 200), (0, 0.52, 0.8, 0.95, 1, 0.97, 0.92, 0.88, 0.86, 0.85)
    rows = [row_of(normal_stress=s, height=20) | _specimen(bench, SAND, w, 72) for s in stresses]
    rows[0] |= row_of(length=60, width=60)
    series: list[SeriesRows] = [
        [(n / 2, 0.0036 * (2 + 0.7 * stress) * share) for n, share in enumerate(shares)]
        for stress in stresses
    ]
    return Planned("shear_box", rows, _REMOULDED, series)


def _cbr(bench: Bench, w: float) -> Planned:
    cells = row_of(diameter=152, height=127, surcharge=4) | _specimen(bench, TILL, w, 2305)
    series: list[SeriesRows] = [
        [(n / 2, most * n / (n + 5)) for n in range(16)] for most in (1.9, 2.05)
    ]
    return Planned("cbr", [cells], _REMOULDED | {"procedure": "BS"}, series)
