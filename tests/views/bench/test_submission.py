"""A test that is not submitted says why, and links to the field that would put it right."""

import re

import pytest

from labtests.services.bench.worksheets import create_worksheet
from tests.laboratory import TIN, page_text

CRUCIBLE = {"tare": "20.00", "dry": "30.00", "ignited": "29.00"}
POINT = {"mould_mass": 4000, "volume": 1000, "full": 6000} | TIN


@pytest.mark.parametrize(
    ("method", "options", "readings", "cause", "field"),
    [
        ("water_content", {}, {}, "No readings have been entered yet.", "1-tare-1"),
        ("water_content", {}, TIN | {"dry": ""}, "Tin 1 has no value for “Dry", "1-dry-1"),
        ("water_content", {}, TIN | {"dry": "130.00"}, "Water content, tin 1: The dry", "1-dry-1"),
        ("loss_on_ignition", {"furnace": "440"}, CRUCIBLE, "Enter the oven's", "oven_temperature"),
        (
            "compaction",
            {"tins": "2"},
            POINT,
            "Point 1 has no readings for tin 2.",
            "1-tare_b-1",
        ),
    ],
)
def test_the_refusal_links_to_a_field_that_exists(
    lab, web, method, options, readings, cause, field
):
    test = lab.test(lab.sample(), method, **options)
    for cell, text in readings.items():  # one at a time, as at the bench
        lab.enter(test, {cell: text})
    response = web.post(f"/tests/{test.pk}/submit/", follow=True)
    assert f"{test.sample} was not submitted. {cause}" in page_text(response)
    page, target = re.search(r'flash error.*?href="(.*?)#(.*?)"', response.text, re.S).groups()
    assert target.startswith(f"id_{field}")
    assert f'id="{target}"' in web.get(page).text


def test_a_worksheet_gives_each_cause_once_with_its_samples(lab, web):
    rows = [TIN, TIN | {"dry": ""}, TIN | {"dry": ""}, TIN | {"dry": ["101.00", "100.00"]}]
    tests = [lab.test(lab.sample(), "water_content", row) for row in rows]
    worksheet = create_worksheet(actor=lab.technician, tests=tests)
    said = page_text(web.post(f"/worksheets/{worksheet.pk}/submit/", follow=True))
    _, second, third, fourth = (test.sample for test in tests)
    assert "1 test was submitted for review." in said
    assert f"{second} and {third} were not submitted. Tin 1 has no value for" in said
    assert f"{fourth} was not submitted. The soil has not reached constant mass." in said


@pytest.mark.parametrize(
    ("method", "options", "readings", "page", "target"),
    [
        ("water_content", {}, TIN | {"dry": ""}, "", "id_t{}-1-dry-1"),
        ("compaction", {}, POINT, "", "test-{}"),
        ("loss_on_ignition", {"furnace": "440"}, CRUCIBLE, "equipment/", "id_oven_temperature"),
    ],
)
def test_a_worksheets_refusal_links_to_that_worksheet(
    lab, web, method, options, readings, page, target
):
    test = lab.test(lab.sample(), method, readings, **options)
    address = create_worksheet(actor=lab.technician, tests=[test]).get_absolute_url()
    response = web.post(f"{address}submit/", follow=True)
    link = re.search(r'was not submitted.*?href="(.*?)#(.*?)"', response.text, re.S).groups()
    assert link == (address + page, target.format(test.pk))
    assert f'id="{link[1]}"' in web.get(link[0]).text


def test_a_worksheet_offers_submit_only_while_a_test_is_open(lab, web):
    test = lab.test(lab.sample(), "water_content", TIN)
    address = create_worksheet(actor=lab.technician, tests=[test]).get_absolute_url()
    assert "Submit for review" in page_text(web.get(address))
    assert "Submit for review" not in page_text(web.post(f"{address}submit/", follow=True))
    web.post(f"/tests/{test.pk}/take-back/")
    assert "Submit for review" in page_text(web.get(address))
