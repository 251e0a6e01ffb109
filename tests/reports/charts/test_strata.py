"""The log's strata, their units, and names on charts."""

import re
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labtests.mechanics.classification.stratum_descriptions import formation_in, principal_soil
from labtests.models import Stratum
from labtests.reports.charts.drawing import Drawing, PointStyle, width_of
from labtests.services.site.strata import set_strata
from tests.laboratory import TIN, amount, opened_form, page_text


def log(lab, *layers):
    rows = [
        {"top": amount(f"{top} m"), "base": amount(f"{base} m"), "description": description}
        for top, base, description in layers
    ]
    set_strata(actor=lab.engineer, borehole=lab.borehole, rows=dict(enumerate(rows)))


def names_on(svg):
    """Each text with its place."""
    return [
        (each.text, *map(float, re.findall(r"-?[0-9.]+", each.get("transform"))[:2]))
        for each in ElementTree.fromstring(svg).findall(".//{*}text")
    ]


@pytest.mark.parametrize(
    ("description", "legend", "soil"),
    [
        ("Spongy dark brown sandy PEATwith roots", "", "PEAT"),
        ("Made ground: grey GRAVEL of brick", "", "MADE GROUND"),
        ("Firm CLAY with SAND partings", "401", "CLAY"),
        ("DENSE SANDY GRAVEL", "", "GRAVEL"),
        ("Loose SAND & GRAVEL", "", "SAND and GRAVEL"),
        ("Weak red SANDSTONE, joints infilled with clay", "", "SANDSTONE"),
        ("Soft silty CLAY and CLAY", "", "CLAY"),
        ("No recovery", "805", "CHALK"),
        ("", "227", "CLAY"),
        ("Soft silty clay with gravel", "", "CLAY"),
        ("No recovery. Probably sand", "999", ""),
    ],
)
def test_the_principal_soil(description, legend, soil):
    assert principal_soil(description, legend) == soil


def test_a_formation_is_a_name_in_brackets_at_the_end():
    assert formation_in("Stiff CLAY [GLACIAL TILL]. ") == "Glacial Till"
    assert formation_in("Stiff (locally firm) CLAY (up to 30 mm)") == ""


def test_thin_strata_each_keep_their_soils_name_and_hatching(lab, web):
    thin = [(n / 10, (n + 1) / 10, "Very " * 60 + ("PEAT", "SAND")[n % 2]) for n in range(8)]
    log(lab, *thin, (0.8, 30, "<CLAY & co>"))
    lab.test(lab.sample(), "water_content", TIN)
    svg = web.get(lab.borehole.get_absolute_url()).context["report"].charts["log"].svg
    soils = [each for each in names_on(svg) if each[0] in ("PEAT", "SAND", "CLAY")]
    assert [name for name, _, _ in soils] == ["PEAT", "SAND"] * 4 + ["CLAY"]
    assert all(lower[2] - upper[2] >= 12 for upper, lower in pairwise(soils))
    assert [svg.count(f"url(#hatch-{name})") for name in ("peat", "sand", "clay")] == [4, 4, 1]


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(100, 160), st.integers(100, 160)), max_size=25))
def test_no_name_covers_a_point_or_another_name(spots):
    draw = Drawing(260, 260)
    for spot in spots:
        draw.draw_point(*spot, PointStyle())
    for spot in spots:
        draw.label("BH101", spot, (0, 0, 260, 260))
    names, width = [each[1:] for each in names_on(draw.svg(""))], width_of("BH101")
    assert len(names) >= min(len(spots), 4)
    assert all(abs(a - x) >= width or abs(b - y) >= 9 for (a, b), (x, y) in combinations(names, 2))
    assert all(abs(a - x) >= width / 2 or abs(b - y) >= 7 for a, b in names for x, y in spots)


def test_units_are_given_to_many_strata_at_once_and_colour_the_charts(lab, web):
    log(lab, (0, 1, "Soft CLAY"), (1, 2, "Loose SAND"), (2, 3, "Stiff CLAY"), (3, 4, "Void"))
    for depth in ("0.5 m", "1.5 m"):
        lab.test(lab.sample(depth), "water_content", TIN)
    address = f"/projects/{lab.project.pk}/units/"
    form = opened_form(web, address)
    web.post(address, {key: text.replace("Sand", "Terrace") for key, text in form.items()})
    units = Stratum.objects.order_by("pk").values_list("unit", flat=True)
    assert list(units.all()) == ["Clay", "Terrace", "Clay", ""]

    assert "just changed" in page_text(web.post(address, form))  # from a page opened before
    assert units.all()[1] == "Terrace"
    for colour, named in (("", True), ("borehole", False)):
        report = web.get(lab.project.get_absolute_url(), {"colour": colour}).context["report"]
        assert ("Terrace" in report.charts["depth"].svg) == named


def test_a_group_with_several_units_keeps_them_unless_one_is_typed(lab, web):
    log(lab, (0, 1, "Soft CLAY"), (1, 2, "Stiff CLAY"))
    Stratum.objects.filter(description="Stiff CLAY").update(unit="Till")
    address = f"/projects/{lab.project.pk}/units/"
    web.post(address, opened_form(web, address))
    assert sorted(Stratum.objects.values_list("unit", flat=True)) == ["", "Till"]
