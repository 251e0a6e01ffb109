"""Two specimens from one tube."""

import csv
import io
import json

import pytest

from labtests.exchange.ags.exporting import project_ags
from labtests.exchange.json_export import project_json
from labtests.models import Certificate
from labtests.services import derive_phase_properties
from labtests.services.bench.project_schedule import name_specimen
from labtests.services.guards import Refusal
from labtests.services.review.submission import reopen_test, submit_test
from tests.exchange.files import ags_rows
from tests.laboratory import CYLINDER, PYCNOMETER, TIN, amount, page_text, pdf_text


@pytest.fixture
def tube(lab):
    return lab.sample("3.00 m", base=amount("3.45 m"), gs="2.73")


def of_specimen(lab, sample, ref, depth, method, *rows):
    test = lab.test(sample, method, *rows)
    name_specimen(actor=lab.technician, test=test, ref=ref, depth=depth and amount(depth))
    return test


def test_they_are_two_results_in_every_report_and_file(lab, web, tube):
    of_specimen(lab, tube, "A", "3.10 m", "water_content", TIN)
    of_specimen(lab, tube, "B", "3.35 m", "water_content", TIN | {"wet": "140.00"})
    assert not lab.findings(tube)
    (certificate,) = lab.certify(tube)

    side_by_side = (
        "Specimen A at 3.10 m Specimen B at 3.35 m Natural water content wn (%) 25.0 50.0"
    )
    assert side_by_side in page_text(web.get(tube.get_absolute_url()))
    printed = pdf_text(certificate.file.pdf)
    assert "Specimen A at 3.10 m Natural water content wn 25.0" in printed
    assert "Specimen B at 3.35 m Natural water content wn 50.0" in printed
    table = web.get(f"/projects/{lab.project.pk}/results.csv").content.decode("utf-8-sig")
    rows = csv.DictReader(io.StringIO(table))
    assert [(r["Depth (m)"], r["Natural water content wn (%)"], r["Status"]) for r in rows] == [
        ("3.10", "25.0", "Certified"),
        ("3.35", "50.0", "Certified"),
    ]
    rows = ags_rows(project_ags(lab.project)[0], "LNMC")
    assert [(r["SPEC_REF"], r["SPEC_DPTH"], r["LNMC_MC"]) for r in rows] == [
        ("A", "3.10", "25.0"),
        ("B", "3.35", "50.0"),
    ]
    (sample,) = json.loads(project_json(lab.project))["samples"]
    found = [(s["specimen"], s["values"]["w"]) for s in (sample, *sample["further_specimens"])]
    assert found == [("A", 0.25), ("B", 0.5)]


def test_different_tests_of_different_specimens_are_one_result(lab, tube):
    of_specimen(lab, tube, "A", None, "density", CYLINDER)
    of_specimen(lab, tube, "B", None, "particle_density", PYCNOMETER)
    assert not derive_phase_properties(tube).further
    assert round(lab.values(tube)["e"], 3) == 0.826


def test_a_further_specimen_borrows_gs_and_is_not_counted_as_measuring_it(lab, web, tube):
    lab.test(tube, "particle_density", PYCNOMETER)
    for ref in "AB":
        of_specimen(lab, tube, ref, None, "density", CYLINDER)
    rows = web.get(lab.borehole.get_absolute_url()).context["report"].rows
    found = {r.specimen: (round(r.values.get("e", 0), 3), "Gs" in r.values) for r in rows}
    assert found == {"": (0, True), "A": (0.826, False), "B": (0.826, False)}


def test_the_samples_gs_serves_its_specimens_though_an_unnamed_density_repeats_theirs(lab, tube):
    of_specimen(lab, tube, "A", None, "density", CYLINDER)
    lab.test(tube, "particle_density", PYCNOMETER)
    unnamed = lab.test(tube, "density")
    assert not derive_phase_properties(tube).further
    results = lab.enter(unnamed, CYLINDER)
    assert [round(float(each.values["e"]), 3) for each in results.each_specimen] == [0.826] * 2


def test_a_later_specimen_leaves_the_first_certificate_alone_and_an_amended_one_does_not(lab, tube):
    later = of_specimen(lab, tube, "A", None, "water_content", TIN | {"wet": "140.00"})
    first = of_specimen(lab, tube, "B", None, "water_content", TIN)
    submit_test(actor=lab.technician, test=first)
    lab.approve(tube)
    assert lab.values(tube)["w"] == 0.25
    lab.certify(tube)
    assert lab.values(tube)["w"] == 0.25
    assert [each.status for each in Certificate.objects.all()] == ["current", "current"]

    reopen_test(actor=lab.engineer, test=later, reason="Misread")
    lab.enter(later, {"wet": "130.00"}, reason="Misread")
    (amended,) = lab.certify(tube)
    assert ["Specimen A: Natural water content", "50.0 %", "37.5 %"] in [
        list(change) for change in amended.file.data["amendment"]["changes"]
    ]


@pytest.mark.parametrize(("depth", "why"), [("2.90 m", "above"), ("3.50 m", "below")])
def test_a_specimen_lies_within_its_sample(lab, tube, depth, why):
    with pytest.raises(Refusal, match=why):
        of_specimen(lab, tube, "A", depth, "water_content")
