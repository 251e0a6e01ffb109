from datetime import timedelta
from uuid import uuid4

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from labtests.models import Container, Reading, Sample, Test
from labtests.services.bench.reference_tests import set_reference
from labtests.services.bench.worksheets import create_worksheet
from tests.laboratory import TIN, opened_form, page_text, pdf_text


def receive(web, lab, **cells):
    data = {"received_on": "2026-03-14"} | {
        name[1:].replace("_", "-", 1): v for name, v in cells.items()
    }
    return web.post(f"/projects/{lab.project.pk}/receive/", data, follow=True)


def send(web, user, test, text, age=0, **entry):
    entries = [
        {"cell": "wet", "position": 1, "text": text, "seen": "", "token": str(uuid4())} | entry
    ]
    item = {"kind": "cells", "user": user.pk, "token": str(uuid4()), "age": age}
    item |= {"test": test.pk, "number": 1, "entries": entries}
    return web.post("/bench/send/", item, content_type="application/json").json()


def test_a_delivery_is_registered_with_its_tests_and_labels(lab, web):
    page = receive(
        web,
        lab,
        **{"r1_borehole": "bh1", "r1_top": "1,5", "r1_water_content": "on", "r1_density": "on"},
        **{"r2_top": "3.0", "r4_borehole": "TP/2", "r4_ref": "01", "r5_density": "on"},
    )
    assert [s.title for s in Sample.objects.order_by("pk")] == [
        "BH1 · 1.5 m",
        "BH1 · 3.0 m",
        "TP/2 · 01",
    ]
    assert [test.method for test in Test.objects.all()] == ["water_content", "density"]
    labels = pdf_text(
        web.get(f"/projects/{lab.project.pk}/labels.pdf?{page.request['QUERY_STRING']}").content
    )
    for sample in Sample.objects.order_by("pk"):
        assert sample.lab_number in labels
        assert web.get("/search/", {"q": sample.lab_number}).url == sample.get_absolute_url()


@pytest.mark.parametrize(("top", "reason"), [("deep", "not a number"), ("1.5", "registered as")])
def test_one_bad_row_saves_nothing_and_keeps_what_was_typed(lab, web, top, reason):
    lab.sample("1.50 m")
    page = receive(
        web, lab, r1_borehole="BH9", r1_description="Grey clay", r2_borehole="BH1", r2_top=top
    )
    assert reason in page_text(page)
    assert b'value="Grey clay"' in page.content
    assert (Sample.objects.count(), lab.project.boreholes.count()) == (1, 1)


def test_the_register_refuses_a_doubled_number_whole(web):
    rows = {"1-number": "t1", "1-tare": "20", "2-number": "T1", "2-tare": "21"}
    assert "is already taken. Choose another number." in page_text(
        web.post("/containers/new/tin/", rows)
    )
    assert not Container.objects.exists()


def test_search_lists_what_is_not_unique(lab, web):
    lab.sample(ref="U1"), lab.sample(ref="U12")
    assert len(web.get("/search/", {"q": "bh1 u1"}).context["hits"]) == 2
    assert web.get("/search/", {"q": "quay"}).url == lab.project.get_absolute_url()
    assert "Nothing matches" in page_text(web.get("/search/", {"q": "%_\0'"}))


def test_a_weighing_keeps_the_time_at_which_it_was_typed(lab, web):
    send(web, lab.engineer, lab.test(lab.sample(), "water_content"), "45.67", age=3_600_000)
    assert (
        abs(timezone.now() - timedelta(hours=1) - Reading.objects.get().taken_at).total_seconds()
        < 60
    )


def test_a_weighing_is_never_saved_as_someone_elses(lab, web):
    answer = send(web, lab.technician, lab.test(lab.sample(), "water_content"), "45.67")
    assert answer == {"status": "someone_else"}
    assert not Reading.objects.exists()


@pytest.mark.parametrize("body", ["", "[]", '{"age": 1e999}', '{"age": 0, "user": 1, "token": 5}'])
def test_a_garbled_message_is_a_bad_request(web, body):
    assert web.post("/bench/send/", body, content_type="application/json").status_code == 400


def test_a_worksheet_and_the_oven_work_without_javascript(lab, web):
    test = lab.test(lab.sample(), "water_content")
    url = web.post("/worksheets/new/water_content/", {"tests": [test.pk], "repeats": 1}).url
    cells = {
        f"t{test.pk}-1-{cell}-1": text
        for cell, text in {"tin": "T1", "tare": "20", "wet": "1x"}.items()
    }
    assert b'value="1x"' in web.post(url, cells).content
    assert not Reading.objects.exists()
    web.post(url, cells | {f"t{test.pk}-1-wet-1": "120"})
    web.post("/oven/", {"tin": "T1", "mass": "100"})
    assert lab.values(test.sample) == {"w": 0.25}


def test_a_worksheets_queries_do_not_grow_with_its_rows(lab, web):
    counts = []
    for size in (1, 12):
        tests = [lab.test(lab.sample(), "water_content", TIN) for _ in range(size)]
        url = create_worksheet(actor=lab.technician, tests=tests).get_absolute_url()
        with CaptureQueriesContext(connection) as queries:
            web.get(url)
        counts.append(len(queries))
    assert counts[0] == counts[1] <= 13


def test_a_worksheet_leaves_each_test_the_procedure_of_its_own_standards(lab, web):
    british = lab.test(lab.sample(), "liquid_limit")
    american = lab.test(lab.sample(), "liquid_limit", procedure="casagrande")
    address = "/worksheets/new/liquid_limit/"
    assert "Keep each test's own setting" in page_text(web.get(address))
    sent = opened_form(web, address) | {"tests": [british.pk, american.pk]}
    assert web.post(address, sent).status_code == 302
    assert [each.options["procedure"] for each in Test.objects.all()] == ["cone", "casagrande"]


def test_a_reference_cannot_be_unticked_unless_its_field_test_goes_too(lab, web):
    address = f"/projects/{lab.project.pk}/schedule/"
    compaction = lab.test(lab.sample(), "compaction")
    field = lab.test(lab.sample("2 m"), "field_density")
    set_reference(actor=lab.technician, test=field, reference_id=compaction.pk)
    sent = opened_form(web, address)
    del sent[f"{compaction.sample_id}-compaction"]
    assert (
        f"The compaction test of {compaction.sample} is the reference for tests on {field.sample}."
        in page_text(web.post(address, sent))
    )
    assert Test.objects.get(pk=field.pk).reference == compaction
    del sent[f"{field.sample_id}-field_density"]
    web.post(address, sent)
    assert not Test.objects.exists()


def send_item(web, lab, **item):
    item = {"user": lab.engineer.pk, "token": str(uuid4()), "age": 0} | item
    return web.post("/bench/send/", item, content_type="application/json").json()


def dry_masses():
    return [str(each) for each in Reading.objects.filter(cell="dry")]


def test_an_undo_is_stored_once_and_spares_a_colleagues_correction(lab, web):
    test = lab.test(lab.sample(), "water_content", TIN | {"tin": "T1", "dry": ""})
    first, second, undo = (str(uuid4()) for _ in range(3))
    undoing = {"kind": "undo", "reason": "Wrong tin"}
    assert send_item(web, lab, **undoing, undone=[first]) == {"status": "saved"}  # never stored
    send_item(web, lab, kind="oven", tin="T1", mass="90", token=first)
    send_item(web, lab, **undoing, undone=[first], token=undo)
    send_item(web, lab, kind="oven", tin="T1", mass="91", token=second)
    assert send_item(web, lab, **undoing, undone=[first], token=undo)["status"] == "saved"
    lab.enter(test, {"dry": "92"}, reason="Misread")
    assert "technician entered 92 g" in send_item(web, lab, **undoing, undone=[second])["message"]
    assert dry_masses() == ["90 g", "", "91 g", "92 g"]


def test_a_weighing_is_not_saved_to_another_sample_than_the_page_named(lab, web):
    named = lab.test(lab.sample(), "water_content", TIN | {"tin": "T1"})
    refilled = lab.test(lab.sample("2 m"), "water_content", TIN | {"tin": "T1", "dry": ""})
    item = {"kind": "oven", "tin": "T1", "mass": "99", "asks": True, "shown": f"{named.pk}-1-dry"}
    answer = send_item(web, lab, **item)
    assert answer["message"].startswith(f"Tin T1 now holds sample {refilled.sample},")
    assert dry_masses() == ["100.00 g"]
    (chosen,) = answer["choices"]
    assert send_item(web, lab, **item, chosen=chosen)["test"]["id"] == refilled.pk


def test_a_detail_typed_over_a_refused_one_is_no_conflict(lab, web):
    item = {"kind": "detail", "test": lab.test(lab.sample(), "water_content").pk, "field": "due_on"}
    assert send_item(web, lab, **item, text="soon", seen="")["status"] == "refused"
    item |= {"text": "2031-02-03", "seen": "soon"}
    assert "someone else" in send_item(web, lab, **item)["message"]
    assert send_item(web, lab, **item, seenBefore=[""])["status"] == "saved"


def test_the_ovens_state_refuses_a_garbled_token(web):
    assert web.get("/oven/state/", {"token": "x"}).status_code == 400
