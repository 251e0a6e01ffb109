from itertools import pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given

from labtests.mechanics import solve
from labtests.mechanics.measurement.display import Display
from labtests.reports.charts.phase_diagram import phase_diagram
from tests.mechanics.soils import soils


def drawn(values):
    return ElementTree.fromstring(phase_diagram(values, Display()))


def heights(**knowns):
    bands = drawn(solve(knowns).values).findall(".//*[@data-phase]")
    return {band.get("data-phase"): float(band.get("height")) for band in bands}


def test_bands_are_to_scale_by_volume():
    assert heights(e="1", S="25 %", Gs="2.7") == {"solids": 120, "water": 30, "air": 90}


@pytest.mark.parametrize(("s", "other"), [("0", "air"), ("100 %", "water")])
def test_a_dry_or_saturated_soil_has_two_phases(s, other):
    assert heights(e="0.5", S=s, Gs="2.7") == {"solids": 160, other: 80}


def test_water_beyond_the_voids_is_drawn_beyond_them():
    assert heights(e="1", S="140 %", Gs="2.7") == {"solids": 100, "water": 140, "excess": 40}


def test_there_is_no_diagram_without_the_three_volumes():
    assert phase_diagram(solve({"rho": 2, "w": 0.2}).values, Display()) == ""


@given(soils)
def test_labels_never_overlap(soil):
    ys = sorted(float(text.get("y")) for text in drawn(soil).findall("{*}text[@x='162']"))
    assert len(ys) >= 2
    assert all(lower - upper >= 16.8 for upper, lower in pairwise(ys))
