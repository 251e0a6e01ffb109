"""Borehole and project reports."""

import csv
import io
import json
from itertools import pairwise
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from labtests.mechanics.measurement.statistics import spread_of
from labtests.reports.charts.axes import bulk_of, linear_axis, tick_label
from labtests.services.site.boreholes import create_borehole, update_borehole
from labtests.services.site.projects import update_project
from labtests.services.site.strata import set_strata
from tests.exchange.files import ags_errors, ags_rows
from tests.laboratory import TIN, amount, opened_form, page_text, pdf_text


def block(lab, top, mass, dry, gs=None, **fields):
    sample = lab.sample(top, gs=gs, **fields)
    lab.test(
        sample, "density", {"volume": 100, "mass": mass, "tare": 0, "dry": dry}, procedure="volume"
    )
    return sample


def log(lab, *layers):
    rows = [
        {"top": amount(f"{top} m"), "base": amount(f"{base} m"), "unit": unit}
        | {"assumed_unit_weight": amount(f"{assumed[0]} kN/m³") if assumed else None}
        for top, base, unit, *assumed in layers
    ]
    set_strata(actor=lab.engineer, borehole=lab.borehole, rows=dict(enumerate(rows)))


def texts(table):
    return [[entry.text for entry in row] for row in table.rows]


@pytest.fixture
def ground(lab):
    """Sand with the water table in it, clay with no Gs, and gravel that was never weighed."""
    update_project(actor=lab.engineer, project=lab.project, gamma_w=amount("10 kN/m³"))
    levels = {"water_depth": amount("2 m"), "ground_level": amount("50 m")}
    update_borehole(actor=lab.engineer, borehole=lab.borehole, **levels)
    log(lab, (0, 3, "Sand"), (3, 7, "Clay"), (7, 10, "Gravel", 21))
    block(lab, "1 m", 170, 150, gs="2.5")  # n = 0.4, so γsat = 15 + 4 = 19
    block(lab, "4 m", 175, 125)
    block(lab, "6 m", 185, 135)


def test_a_three_layer_profile_by_hand(lab, web, ground):
    # 2 × 17 = 34; + 1 × 19 = 53; + 4 × 18 = 125; + 3 × 21 = 188. u = 10 × (z − 2).
    table = web.get(lab.borehole.get_absolute_url()).context["overburden"]
    assert [[row[0], *row[2:4], *row[5:]] for row in texts(table)] == [
        ["Sand", "2.00", "17.00", "34.0", "0.0", "34.0"],
        ["Sand", "3.00", "19.00", "53.0", "10.0", "43.0"],
        ["Clay", "7.00", "18.00", "125.0", "50.0", "75.0"],
        ["Gravel", "10.00", "21.00", "188.0", "80.0", "108.0"],
    ]
    assert [row[4].split(",")[0] for row in texts(table)] == [
        "bulk",
        "saturated",
        "bulk",
        "assumed",
    ]
    assert ["assumed" in row[3].marks for row in table.rows] == [False, True, False, True]


def test_below_the_water_table_a_bulk_weight_above_the_saturated_one_is_used(lab, web, ground):
    block(lab, "2.5 m", 195, 150, gs="2.5")
    assert texts(web.get(lab.borehole.get_absolute_url()).context["overburden"])[1][3] == "19.50"


@pytest.mark.parametrize(
    ("layers", "said"),
    [
        (
            [(0, 3, "Sand"), (3, 3.5, "Silt"), (3.5, 7, "Clay")],
            "No unit weight was measured in Silt",
        ),
        ([(0, 3, "Sand"), (3.5, 7, "Clay")], "do not join at 3.00 m"),
    ],
)
def test_the_stresses_stop_where_something_is_lacking(lab, web, ground, layers, said):
    log(lab, *layers)
    page = web.get(lab.borehole.get_absolute_url())
    assert said in page_text(page)
    assert texts(page.context["overburden"])[-1][-1] == ""


def test_overlapping_strata_are_refused(lab, web):
    rows = {"1-top": "0", "1-base": "3", "2-top": "2,5", "2-base": "4"}
    assert "overlaps the one on row 1, which ends at 3 m" in page_text(
        web.post(f"/boreholes/{lab.borehole.pk}/strata/", rows)
    )


def test_the_log_has_a_panel_for_what_was_measured_and_links_its_points(lab, web):
    sample = lab.sample(ref="<U&1>")
    lab.test(sample, "water_content", TIN)
    update_borehole(actor=lab.engineer, borehole=lab.borehole, ground_level=amount("50 m"))
    chart = (
        web.get(lab.borehole.get_absolute_url(), {"axis": "elevation"})
        .context["report"]
        .charts["log"]
    )
    words = " ".join(ElementTree.fromstring(chart.svg).itertext())
    assert all(
        text in words
        for text in ("Water content (%)", "Elevation (m)", "<U&1>", "Not approved yet")
    )
    assert "Density" not in words
    assert f'href="{sample.get_absolute_url()}"' in chart.svg


def test_filters_apply_to_the_table_the_statistics_and_the_downloads(lab, web, ground):
    other = create_borehole(actor=lab.engineer, project=lab.project, name="BH2")
    block(lab, "5 m", 200, 170, borehole=other)
    url = lab.project.get_absolute_url()

    def depths(**query):
        listed = [row.depth for row in web.get(url, query).context["page"]]
        exported = csv.DictReader(
            io.StringIO(web.get(f"{url}results.csv", query).content.decode("utf-8-sig"))
        )
        assert [float(line["Depth (m)"]) for line in exported] == listed
        return listed

    assert depths() == [1, 4, 6, 5]
    assert depths(borehole=other.pk) == [5]
    assert depths(unit="Clay", sort="-rho") == [6, 4]
    assert depths(shallowest="4", deepest="5,0") == [4, 5]
    assert depths(status="approved") == []
    table = web.get(url, {"unit": "Clay", "property": "rho"}).context["statistics"]
    assert texts(table)[0][2:9] == ["Unit", "Clay", "2", "1.750", "1.800", "1.850", "0.071"]


def test_certified_means_certified_values_alone(lab, web):
    sample = lab.sample()
    lab.test(sample, "water_content", TIN)
    lab.certify(sample)
    lab.test(sample, "density", {"volume": 100, "mass": 200}, procedure="volume", water="natural")
    url = lab.project.get_absolute_url()
    (row,) = web.get(url).context["page"]
    assert {"rho", "rho_d"} <= set(row.unapproved)
    assert web.get(url, {"status": "approved"}).context["page"][0].values == {
        "w_natural": 0.25,
    }
    assert "PRELIMINARY" in pdf_text(web.get(f"{url}report.pdf").content)
    assert "PRELIMINARY" not in pdf_text(
        web.get(f"{url}report.pdf", {"status": "approved"}).content
    )


def test_queries_do_not_grow_with_the_samples(lab, web, ground):
    def count(owner):
        with CaptureQueriesContext(connection) as queries:
            web.get(owner.get_absolute_url())
        return len(queries)

    before = count(lab.project), count(lab.borehole)
    for depth in range(10):
        block(lab, f"{depth} m", 190, 160)
    assert (count(lab.project), count(lab.borehole)) == before
    assert max(before) <= 11


def test_the_command_exports_every_format(lab, tmp_path):
    sample = lab.cylinder(ref="=1+1")
    (certificate,) = lab.certify(sample)
    for extension in ("csv", "xlsx", "json", "pdf"):
        call_command("export_project", "p1", format=extension, output=tmp_path / f"out.{extension}")

    (exported,) = json.loads((tmp_path / "out.json").read_bytes())["samples"]
    assert (exported["borehole"], exported["top"], exported["ref"]) == ("BH1", 1.5, "=1+1")
    assert exported["values"] == lab.values(sample)
    assert exported["certificates"] == [
        {"number": "C-00001", "sha256": certificate.sha256, "standing": "current"}
    ]

    headings, cells = load_workbook(tmp_path / "out.xlsx").active.rows
    line = {
        heading.value: (cell.value, cell.data_type)
        for heading, cell in zip(headings, cells, strict=True)
    }
    assert (line["Reference"], line["Void ratio e"]) == (("=1+1", "s"), (0.803, "n"))
    assert line["Assumed"][0].startswith("e, S, Gs")
    assert ",'=1+1," in (tmp_path / "out.csv").read_text("utf-8-sig")
    assert "0.803*" in pdf_text((tmp_path / "out.pdf").read_bytes())


def test_one_peat_does_not_flatten_fifty_clays_and_is_pointed_out():
    values = [900, *range(20, 70)]
    assert bulk_of(values) == (20, 69)
    assert spread_of(values).outliers == [0]
    assert spread_of([2, 4, 4, 4, 5, 5, 7, 9]).deviation == pytest.approx((32 / 7) ** 0.5)


@given(st.floats(-1e4, 1e6), st.floats(0, 1e5), st.integers(4, 10))
def test_an_axis_covers_its_range_in_round_steps(low, span, most):
    low, high = round(low, 4), round(low + span, 4)
    axis = linear_axis("", low, high, most)
    assert axis.holds(low)
    assert axis.holds(high)
    assert 2 <= len({tick_label(tick) for tick in axis.ticks}) == len(axis.ticks) <= most + 1
    assert {f"{b - a:.2e}"[:4] for a, b in pairwise(axis.ticks)} <= {"1.00", "2.00", "5.00"}


def test_water_above_the_ground_adds_to_total_stress_and_pore_pressure_alike(lab, web, ground):
    page = lab.borehole.get_absolute_url()
    update_borehole(actor=lab.engineer, borehole=lab.borehole, water_depth=amount("-2 m"))
    # 2 × 10 + 3 × 19 = 77, and u = 5 × 10.
    assert texts(web.get(page).context["overburden"])[0][5:] == ["77.0", "50.0", "27.0"]
    assert "2 m above the ground" in page_text(web.get(page))


def test_a_mistyped_coordinate_is_named_and_does_not_shrink_the_plan(lab, web):
    lab.cylinder()
    for n, east in enumerate([359300, 359320, 359340, 359360, 35938]):
        place = {"easting": amount(f"{east} m"), "northing": amount("405000 m")}
        create_borehole(actor=lab.engineer, project=lab.project, name=f"WS{n}", **place)
    assert "The plan leaves out WS4, far from" in page_text(web.get(lab.project.get_absolute_url()))


def test_samples_without_tests_are_shown_on_request_and_always_exported(lab, web):
    lab.cylinder()
    lab.sample("9 m")
    url = lab.project.get_absolute_url()
    assert "Show 1 sample without tests" in page_text(page := web.get(url))
    assert [row.depth for row in page.context["page"]] == [1.5]
    assert [row.depth for row in web.get(url, {"samples": "all"}).context["page"]] == [1.5, 9]
    assert b"No tests" in web.get(f"{url}results.csv").content
    assert "26-0002" not in pdf_text(web.get(f"{url}report.pdf").content)


def test_each_water_content_has_its_own_column_and_candidates_for_a_class_have_none(lab, web):
    update_project(actor=lab.engineer, project=lab.project, standard="ASTM")
    for dry in (160, 150):  # w is 25 %, as the natural one is, and then 33.3 %
        lab.test(sample := block(lab, "1 m", 200, dry), "water_content", TIN)
    masses = {"tare": 0, "dry": 100, "on_4750": 0, "on_75": 70, "pan": 30}
    lab.test(sample, "sieving", masses, procedure="dry", sieves="ASTM")
    table = web.get(lab.project.get_absolute_url()).context["results"]
    by_key = dict(zip((c.key for c in table.columns), zip(*texts(table), strict=True), strict=True))
    assert (by_key["w_natural"], by_key["w"]) == (("25.0", "25.0"), ("25.0", "33.3"))
    assert not by_key.keys() & {"uscs", "aashto", "ref", "cobbles"}
    assert b" or " in web.get(f"/projects/{lab.project.pk}/results.csv").content


def test_filters_apply_to_the_certificates_and_to_ags4(lab, web):
    other = create_borehole(actor=lab.engineer, project=lab.project, name="BH2")
    lab.certify(lab.cylinder())
    lab.certify(lab.cylinder(borehole=other))
    url, only = lab.project.get_absolute_url(), {"borehole": other.pk}
    zipped = b"".join(web.get(f"{url}certificates.zip", only).streaming_content)
    assert ZipFile(io.BytesIO(zipped)).namelist() == ["C-00002 BH2 1.50 m.pdf"]
    form = opened_form(web, f"{url}ags/?borehole={other.pk}")
    content = web.get(f"{url}ags/", form | {"download": ""}).content
    assert not ags_errors(content)
    for group in ("LOCA", "SAMP", "LDEN"):
        assert [row["LOCA_ID"] for row in ags_rows(content, group)] == ["BH2"]


def test_the_pages_workbook_has_a_heading_and_the_certificates(lab, web):
    lab.certify(lab.cylinder())
    url = lab.project.get_absolute_url()
    assert b"results.xlsx?heading=yes" in web.get(url).content
    content = web.get(f"{url}results.xlsx?heading=yes").content
    title, issuer, facts, _, headings, row = load_workbook(io.BytesIO(content)).active.values
    assert title[0] == "Project report P1: results"
    assert issuer[0].startswith("Example Soils")
    assert "Example quay" in facts[0]
    assert (headings[-1], row[-1]) == ("Certificates", "C-00001")


def test_the_queue_gives_a_sievings_fractions(lab, web):
    masses = {"tare": 0, "dry": 100, "on_6300": 0, "on_2000": 20, "on_63": 50, "pan": 30}
    lab.submit(lab.test(lab.sample(), "sieving", masses, procedure="dry").sample)
    queue = page_text(web.get("/review/"))
    assert "Gravel 20.0 % Sand 50.0 % Fines 30.0 %" in queue
    assert "Loss" not in queue
