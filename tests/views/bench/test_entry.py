"""Entering records and readings through the forms."""

import pytest

from labtests.models import Project, Reading, Sample
from labtests.services.bench.scheduling import describe_test
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.site.projects import update_project
from tests.laboratory import TIN, form_data, opened_form, page_text, pdf_text


def enter(web, sample, method, *rows, **fields):
    url = web.post(f"/samples/{sample.pk}/tests/new/", {"method": method}).url
    return web.post(url, form_data(*rows) | fields, follow=True)


@pytest.mark.parametrize(
    ("tins", "percent"),
    [
        pytest.param([(13.95, 100.35, 96.19)], 5.058, id="wc-1"),
        pytest.param([(10.8, 45.64, 37.24), (11.3, 49.24, 40.64)], 30.541, id="wc-2"),
        pytest.param([(0, 37.58, 37.28)], 0.8047, id="wc-3"),
    ],
)
def test_published_water_contents(lab, web, tins, percent):
    sample = lab.sample()
    rows = [dict(zip(TIN, masses, strict=True)) for masses in tins]
    assert f"{percent:.1f} %" in page_text(enter(web, sample, "water_content", *rows))
    assert 100 * lab.values(sample)["w"] == pytest.approx(percent, abs=5e-4)
    assert not [code for level, code in lab.findings(sample) if level != "note"]


def test_published_density_lin_1(lab, web):
    sample = lab.sample()
    sizes = {"diameter": ["3.53 cm", "3.53cm", "35.4"], "length": ["56.4", "55,8", "٥٦٫٣"]}
    row = sizes | {"mass": 117.16, "tare": 24.18, "wet": 63.43, "dry": 58.39}
    enter(web, sample, "density", row, procedure="cylinder", water="trimmings")
    values = lab.values(sample)
    assert (1e6 * values["V"], values["rho"], 100 * values["w"]) == pytest.approx(
        (55.073, 2.1274, 14.733), rel=4e-5
    )


def test_140_lb_in_a_cubic_foot_shows_as_140_pcf(lab, web):
    update_project(actor=lab.engineer, project=lab.project, units="us")
    row = {"volume": 1, "mass": 140, "tare": 0, "dry": 125}
    report = enter(web, lab.sample(), "density", row, procedure="volume").context["report"]
    shown = {f.name: f"{f.number} {f.label.unit}" for g in report.groups for f in g.figures}
    assert (shown["gamma"], shown["rho_d"], shown["w"]) == ("140.0 pcf", "125.0 lb/ft³", "12.0 %")


@pytest.mark.parametrize(("mark", "stored"), [(".", "1250 g"), (",", "1.250 g")])
def test_the_laboratorys_decimal_mark_settles_1_250(lab, web, mark, stored):
    update_laboratory(actor=lab.manager, name="Example Soils", decimal_mark=mark)
    enter(web, lab.sample(), "water_content", {"tare": "1,250"})
    assert str(Reading.objects.get()) == stored


def test_a_refusal_stands_beside_its_field_and_all_that_was_typed_stays(lab, web):
    rows = [TIN, TIN, {"tare": "7,5", "wet": "1o0"}]
    response = enter(web, lab.sample(), "water_content", *rows, count=3, deviations="Air dried")
    html = response.content.decode()
    assert "Not saved</b> “1o0” is not a number" in html.partition('name="3-wet-1"')[2][:900]
    assert all(
        text in html for text in ('value="7,5"', 'value="1o0"', 'value="120.00"', "Air dried")
    )
    assert not Reading.objects.exists()


def test_adding_a_tin_keeps_what_was_typed_and_saves_nothing(lab, web):
    html = enter(web, lab.sample(), "water_content", TIN, count=2, add="").content.decode()
    assert 'name="3-tare-1"' in html
    assert 'value="120.00"' in html
    assert not Reading.objects.exists()


def test_an_old_form_does_not_undo_someone_elses_correction(lab, web):
    sample = lab.sample()
    test = lab.test(sample, "water_content", TIN | {"dry": ""})
    old_form = opened_form(web, test.get_absolute_url())
    lab.enter(test, {"wet": "140"}, reason="Misread")
    web.post(test.get_absolute_url(), old_form | {"1-dry-1": "100"})
    assert lab.values(sample)["w"] == 0.5


def test_a_doubled_project_code_is_refused(lab, web):
    data = {"code": "p1", "name": "Again", "standard": "BS", "units": "si"}
    assert "Another project has that code." in page_text(web.post("/projects/new/", data))
    assert Project.objects.count() == 1


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"top": "2", "base": "1"}, "The base, 1 m, is above the top, 2 m."),
        ({"top": "-1"}, "0 or more"),
        ({"assumed_gs": "265"}, "No soil has a Gs of 265"),
    ],
)
def test_impossible_sample_details_are_refused(lab, web, fields, reason):
    url = f"/boreholes/{lab.borehole.pk}/samples/new/"
    assert reason in page_text(web.post(url, {"borehole": lab.borehole.pk} | fields))
    assert not Sample.objects.exists()


def test_samples_are_listed_by_depth_whatever_its_unit(lab, web):
    deep, blank, shallow = lab.sample("10.0 m"), lab.sample(None), lab.sample("12 ft")
    for url in (lab.borehole.get_absolute_url(), lab.project.get_absolute_url()):
        assert [row.pk for row in web.get(url).context["page"]] == [shallow.pk, deep.pk, blank.pk]


def test_users_text_stays_text_on_the_page_and_in_the_pdf(lab, web):
    text = '<b>x</b> #panic("y") $z$ *q* \\n'
    sample = lab.cylinder(description=text)
    assert "<b>x</b>" not in web.get(sample.get_absolute_url()).content.decode()
    printed = pdf_text(web.get(f"/samples/{sample.pk}/draft.pdf").content)
    assert text in printed
    assert "DRAFT" in printed


def test_an_old_page_leaves_what_someone_else_has_set_since(lab, web):
    test = lab.test(lab.sample(), "water_content", {"tare": "20.00", "wet": "120.00"})
    describe_test(actor=lab.technician, test=test, options={}, deviations="Dried at 60 °C")
    untouched = {"deviations": "", "initial-deviations": ""}
    web.post(test.get_absolute_url(), {"1-dry-1": "100.00", **untouched})
    test.refresh_from_db()
    assert (test.deviations, lab.values(test.sample)["w"]) == ("Dried at 60 °C", 0.25)

    web.post(test.get_absolute_url(), untouched | {"initial-deviations": test.deviations})
    test.refresh_from_db()
    assert test.deviations == ""
