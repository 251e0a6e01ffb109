"""Schedules, due dates, worksheets' samples, clocks, paper, and a test on the wrong sample."""

import json
from datetime import date, timedelta
from io import BytesIO

import pytest
from django.utils import timezone
from pypdf import PdfReader

from labtests.methods import METHODS, bench_methods
from labtests.models import Borehole, Change, Reading, Sample, Test
from labtests.selectors.bench import oven_contents, waiting_for_a_worksheet
from labtests.selectors.samples import lookalike_of
from labtests.services.bench.clock import set_clock
from labtests.services.bench.entries import Entry, Paper
from labtests.services.bench.moving_tests import move_test
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.bench.project_schedule import plan_test
from labtests.services.bench.readings import record_readings
from labtests.services.bench.worksheets import create_worksheet
from labtests.services.derivation.results.timed_readings import readings_due
from labtests.services.guards import Refusal
from labtests.services.review.submission import reopen_test, submit_ready
from tests.laboratory import TIN, amount, form_in, opened_form, page_text, pdf_text

WET = {"tin": "T1", "tare": "20.00", "wet": "120.00"}


def in_days(days):
    return timezone.localdate() + timedelta(days=days)


def test_a_schedule_saves_only_what_was_changed_and_never_drops_a_begun_test(lab, web):
    first, second = lab.sample("1 m"), lab.sample("2 m")
    lab.test(first, "density")
    begun = lab.test(second, "water_content")
    address = f"/projects/{lab.project.pk}/schedule/"
    form = opened_form(web, address)
    lab.test(second, "sieving")  # by someone else, meanwhile
    lab.enter(begun, TIN)
    form |= {f"{first.pk}-sieving": "on", f"{second.pk}-sieving": "on"}
    form |= {f"{first.pk}-due_on": "31/01/2031"}
    del form[f"{first.pk}-density"]

    without = {name: text for name, text in form.items() if name != f"{second.pk}-water_content"}
    assert "has begun since you opened this page" in page_text(web.post(address, without))
    refused = web.post(address, form | {f"{first.pk}-due_on": "1/2"})
    assert "“1/2” cannot be read as a date" in page_text(refused)
    web.post(address, form)
    assert sorted(Test.objects.values_list("sample", "method")) == [
        (first.pk, "sieving"),
        (second.pk, "sieving"),
        (second.pk, "water_content"),
    ]
    assert Sample.objects.get(pk=first.pk).due_on == date(2031, 1, 31)


def test_saving_a_schedule_says_what_changed(lab, web):
    first, second = lab.sample("1 m"), lab.sample("2 m")
    lab.test(first, "density")
    address = f"/projects/{lab.project.pk}/schedule/"

    def save(changes):
        response = web.post(address, opened_form(web, address) | changes, follow=True)
        return [str(message) for message in response.context["messages"]]

    assert save({}) == ["There were no changes to save."]
    dates = {f"{sample.pk}-due_on": "2031-01-31" for sample in (first, second)}
    assert save(dates) == ["Saved 2 due dates."]
    ticks = {f"{first.pk}-density": "", f"{first.pk}-sieving": "on", f"{first.pk}-is_urgent": "on"}
    assert save(ticks) == [
        "Scheduled 1 test. Took 1 test off the schedule. Changed the urgency of 1 sample."
    ]


def test_a_due_date_that_cannot_be_read_is_named_and_pointed_at(lab, web):
    first, second = lab.sample("1 m"), lab.sample("2 m")
    address = f"/projects/{lab.project.pk}/schedule/"
    dates = {f"{first.pk}-due_on": "2031-01-31", f"{second.pk}-due_on": "soon"}
    response = web.post(address, opened_form(web, address) | dates)
    assert f"Nothing was saved. Due date of {second}: “soon”" in page_text(response)
    assert [bool(row.due_error) for row in response.context["grid"].rows()] == [False, True]
    assert not Sample.objects.exclude(due_on=None).exists()


def test_urgent_work_comes_first_and_then_what_is_due_soonest(lab, web):
    plans = [{}, {"due_on": in_days(5)}, {"due_on": in_days(9)}, {"is_urgent": True}]
    tests = [lab.test(lab.sample(**plan), "density") for plan in plans]
    plan_test(actor=lab.technician, test=tests[2], due_on=in_days(-1), is_urgent=False)
    assert list(waiting_for_a_worksheet()) == tests[::-1]
    assert web.get("/").context["late"].items == [tests[2]]


def test_a_cut_list_says_how_many_more_there_are_and_opens(lab, web):
    for _ in range(11):
        lab.test(lab.sample(due_on=in_days(-2)), "density")
    assert "And 3 more" in page_text(web.get("/"))
    assert len(web.get("/?all=late").context["late"].items) == 11


def test_samples_join_an_open_worksheet_and_leave_it_with_their_readings(lab, web):
    first = lab.test(lab.sample(), "density", {"mass": "200"}, procedure="volume")
    worksheet = create_worksheet(actor=lab.technician, tests=[first])
    second = lab.test(lab.sample(), "density")
    web.post(f"/worksheets/{worksheet.pk}/tests/", {"tests": second.pk, "remove": first.pk})
    assert [(each, each.options["procedure"]) for each in worksheet.tests.all()] == [
        (second, "volume")
    ]
    assert list(waiting_for_a_worksheet()) == [first]
    assert Reading.objects.get().determination.test == first


@pytest.mark.parametrize("method", bench_methods())
def test_a_blank_sheet_has_each_sample_and_each_blank(lab, web, method):
    tests = [lab.test(lab.sample(f"{n} m"), method) for n in range(3)]
    repeats = METHODS[method].usual_determinations
    worksheet = create_worksheet(actor=lab.technician, tests=tests, repeats=repeats)
    content = web.get(f"/worksheets/{worksheet.pk}/blank.pdf").content
    printed = pdf_text(content).replace(" ", "")
    cells = METHODS[method].cells(tests[0].options)
    wanted = [*(test.sample.lab_number for test in tests), *(cell.label for cell in cells)]
    assert [text for text in wanted if text.replace(" ", "") not in printed] == []
    has_a_page_each = METHODS[method].series(tests[0].options)
    assert len(PdfReader(BytesIO(content)).pages) <= (len(tests) if has_a_page_each else 2)


def test_labels_start_part_way_down_a_sheet(lab, web):
    for _ in range(3):
        lab.sample()
    pages = PdfReader(BytesIO(web.get(f"/projects/{lab.project.pk}/labels.pdf?start=20").content))
    assert [page.extract_text().count("P1") for page in pages.pages] == [2, 1]  # 21 to a sheet


@pytest.mark.parametrize("typed", ["1.00-1.45", "1,00 – 1,45", "1.00 to 1.45 m"])
def test_a_delivery_takes_a_range_of_depths(lab, web, typed):
    form = {"received_on": "2024-03-05", "1-borehole": "BH1", "1-top": typed, "2-top": "2"}
    web.post(f"/projects/{lab.project.pk}/receive/", form | {"due_on": "2024-03-19"})
    found = [
        (str(each.top), str(each.base), each.due_on.day) for each in Sample.objects.order_by("pk")
    ]
    assert found == [("1.00 m", "1.45 m", 19), ("2 m", "None", 19)]


def test_names_that_look_alike():
    assert {lookalike_of(name, ["BH1"]) for name in ("BH01", "BH-1", "bh 001", "BHO1")} == {"BH1"}
    assert {lookalike_of(name, ["BH1"]) for name in ("BH1", "BH10", "BH1A", "TP1")} == {None}


@pytest.mark.parametrize(
    ("route", "typed"),
    [("receive", {"1-borehole": "BH01", "1-top": "1"}), ("boreholes/new", {"name": "BH01"})],
)
def test_a_borehole_that_looks_like_a_typo_is_queried_until_its_box_is_ticked(
    lab, web, route, typed
):
    address = f"/projects/{lab.project.pk}/{route}/"
    form = opened_form(web, address) | typed
    queried = web.post(address, form)
    assert "Did you mean BH1? If BH01 is a different borehole" in page_text(queried)
    assert 'name="meant" value="BH01"' in queried.content.decode()
    assert "BH01 is a different borehole from BH1" in page_text(queried)
    assert "Did you mean BH1?" in page_text(web.post(address, form_in(queried)))
    assert Borehole.objects.count() == 1
    web.post(address, form | {"meant": "BH01"})
    assert Borehole.objects.count() == 2


def test_a_borehole_is_removed_only_while_it_is_empty(lab, web):
    sample, address = lab.sample(), f"/boreholes/{lab.borehole.pk}/remove/"
    assert "BH1 cannot be removed" in page_text(web.post(address, follow=True))
    other = Borehole.objects.create(project=lab.project, name="BH2")
    Sample.objects.filter(pk=sample.pk).update(borehole=other)
    web.post(address)
    assert list(Borehole.objects.all()) == [other]
    assert Change.objects.filter(subject="Borehole BH1", what="Removed").exists()


def test_a_test_on_the_wrong_sample_changes_places_with_the_one_scheduled(lab, web):
    wrong, right = lab.sample("1 m"), lab.sample("2 m")
    test, waiting = lab.test(wrong, "water_content", TIN), lab.test(right, "water_content")
    worksheet = create_worksheet(actor=lab.technician, tests=[test, waiting])
    form = {"sample": right.lab_number, "schedule_again": "on"}
    assert web.post(f"/tests/{test.pk}/move/", form).status_code == 200
    web.post(f"/tests/{test.pk}/move/", form | {"reason": "Wrong row"})
    assert (lab.values(wrong), lab.values(right)) == ({}, {"w": 0.25})
    assert [(each.sample, each.stage) for each in worksheet.tests.all()] == [
        (right, "complete"),
        (wrong, "scheduled"),
    ]
    assert {each.sample for each in Change.objects.filter(reason="Wrong row")} == {wrong, right}

    # A page that is still open shows it under the old sample.
    user, token = web.session["_auth_user_id"], "00000000-0000-0000-0000-000000000001"
    entry = {"cell": "tare", "position": 1, "text": "5", "token": token}
    late = {"kind": "cells", "test": test.pk, "sample": wrong.pk, "number": 2, "entries": [entry]}
    body = json.dumps(late | {"user": user, "token": token, "age": 0})
    answer = web.post("/bench/send/", body, "application/json").json()
    assert f"has been moved to {right}" in answer["message"]


def test_a_moved_tests_replacement_has_the_worksheets_oven_temperature(lab):
    test = lab.test(wrong := lab.sample("1 m"), "water_content", TIN)
    create_worksheet(actor=lab.technician, tests=[test], oven_temperature=amount("105 °C"))
    move_test(actor=lab.technician, test=test, to=lab.sample(), reason="Oh", schedule_again=True)
    assert str(wrong.tests.get().oven_temperature) == "105 °C"


def test_swapping_two_samples_tests_leaves_each_sample_one_test_and_its_due_date(lab, web):
    first = lab.test(one := lab.sample("1 m"), "water_content", TIN)
    second = lab.test(other := lab.sample("2 m"), "water_content", TIN | {"wet": "140.00"})
    worksheet = create_worksheet(actor=lab.technician, tests=[first, second])
    for test, days in ((first, 1), (second, 2)):
        plan_test(actor=lab.technician, test=test, due_on=in_days(days), is_urgent=False)
    for test, to in ((first, other), (second, one)):
        address = f"/tests/{test.pk}/move/"
        web.post(address, opened_form(web, address) | {"sample": str(to), "reason": "Swapped"})
    assert list(Test.objects.values_list("pk", "sample", "worksheet", "due_on")) == [
        (first.pk, other.pk, worksheet.pk, in_days(2)),
        (second.pk, one.pk, worksheet.pk, in_days(1)),
    ]


def test_a_test_that_a_certificate_has_stated_is_not_moved(lab):
    test = lab.test(lab.sample(), "water_content", TIN)
    lab.certify(test.sample)
    reopen_test(actor=lab.engineer, test=test, reason="Wrong bag")
    with pytest.raises(Refusal, match="cannot be moved, because a certificate has used it"):
        move_test(actor=lab.engineer, test=test, to=lab.sample(), reason="Oh", schedule_again=False)


def type_up(lab, test, row, day):
    paper = Paper(lab.technician, day)
    typed = [Entry(1, cell, text, paper=paper) for cell, text in row.items()]
    return record_readings(actor=lab.engineer, test=test, entries=typed)


def test_transcribed_readings_are_the_testers_and_the_typists_work(lab):
    test = lab.test(lab.sample(sampled_on=date(2024, 3, 1)), "water_content")
    for day, why in ((in_days(1), "in the future"), (date(2024, 2, 29), "before the sample")):
        with pytest.raises(Refusal, match=why):
            type_up(lab, test, TIN, day)
    type_up(lab, test, TIN, date(2024, 3, 5))
    line = Change.objects.filter(what="Tare").get()
    assert (line.by, line.reason) == (
        lab.engineer,
        "Transcribed from the sheet of technician, 5 Mar 2024",
    )
    assert lab.review(lab.submit(test.sample), lab.engineer).own_work
    (certificate,) = lab.approve(test.sample, by=lab.manager)
    printed = pdf_text(certificate.file.pdf)
    assert "Tested by technician, 5 Mar 2024. Transcribed by engineer" in printed


def test_last_weeks_tin_can_be_typed_up_while_it_holds_todays_soil(lab):
    today = lab.test(lab.sample(), "water_content", WET)
    type_up(lab, lab.test(lab.sample(), "water_content"), WET, in_days(-7))
    assert len(oven_contents()) == 2
    reading, _ = record_dry_weighing(actor=lab.technician, tin="T1", mass="100.00")
    assert reading.determination.test == today


def cells_of(results, *names):
    rows = results.tests[0].determinations
    return [[str(row.stored.filled.get((name, 1), "")) for name in names] for row in rows]


def test_a_reading_brings_its_time_and_what_was_last_typed_above_it(lab):
    first = {"soil": "50", "reading": "45", "temperature": "52", "blank": "5"}
    rows = [first, {"reading": "40"}, {}, {"reading": "30", "temperature": "21"}, {"reading": "25"}]
    test = lab.test(lab.sample(gs="2.65"), "hydrometer", *rows)
    results = lab.enter(test, {"temperature": "20"}, reason="Typing slip")
    assert cells_of(results, "time", "temperature", "blank") == [
        ["2 min", "20 °C", "5 g/L"],
        ["5 min", "20 °C", "5 g/L"],
        ["30 min", "21 °C", "5 g/L"],  # the one at 15 minutes was missed
        ["60 min", "21 °C", "5 g/L"],
    ]
    results = lab.enter(test, {}, {"reading": ""}, reason="Wrong cylinder")
    assert [each.number for each in results.tests[0].counted] == [1, 4, 5]


def test_it_runs_until_it_is_ended_and_a_late_reading_is_queried(lab):
    test = lab.test(lab.sample(gs="2.65"), "hydrometer")
    start = timezone.now().replace(microsecond=0) - timedelta(minutes=12)
    set_clock(actor=lab.technician, test=test, started_at=start, is_ended=False)
    results = lab.enter(test, {"soil": "50", "reading": "45", "temperature": "20", "blank": "5"})
    assert results.tests[0].progress == "running"
    assert [row.due_at for _, row in readings_due()] == [start + timedelta(minutes=5)]
    (refusal,) = submit_ready(actor=lab.technician, tests=[test])
    assert refusal.cause.startswith("The test has not been ended.")

    assert "is recorded as the reading at 2 min" in lab.findings(test.sample)["warning", "off_time"]
    lab.enter(test, {"time": "2"}, reason="Read on time")
    assert ("warning", "off_time") not in lab.findings(test.sample)
    set_clock(actor=lab.technician, test=test, started_at=start, is_ended=True)
    assert not readings_due()
    assert submit_ready(actor=lab.technician, tests=Test.objects.all()) == []
