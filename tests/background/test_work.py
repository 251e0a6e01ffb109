"""Long work through its queue. The test takes the worker's place."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django_tasks_db.models import DBTaskResult

from labtests.background import imports, queue, worker
from labtests.background.work_status import keep_progress
from labtests.models import JobReport, Sample, Work
from labtests.progress import Progress
from labtests.views.site import site_reports
from tests.laboratory import page_text, pdf_text

LONG_SHEET = "Borehole,Depth,Description\n" + "".join(
    f"BH1,{n},{'clay ' * 70}\n" for n in range(100)
)


@pytest.fixture(autouse=True)
def _queued(settings):
    settings.HAS_WORKERS = True


def do_the_work():
    for task in DBTaskResult.objects.ready():
        task.claim("test")
        task.task.call(*task.args_kwargs["args"])


def upload(lab, web):
    form = {"file": SimpleUploadedFile("long.csv", LONG_SHEET.encode()), "background": "yes"}
    return web.post(f"/projects/{lab.project.pk}/import/", form).url


def test_a_long_import_is_followed_from_its_preview_to_its_project(lab, web):
    url = upload(lab, web)
    assert "Waiting to start" in page_text(web.get(url))
    web.get(url)
    keep_progress(reading := Work.objects.get(), Progress("Reading rows", 1200, 6000))
    assert "Reading rows: 1,200 of 6,000" in page_text(web.get(f"/work/{reading.pk}/progress/"))
    do_the_work()
    assert web.get(f"/work/{reading.pk}/progress/")["HX-Refresh"] == "true"
    assert "Samples 100 0" in page_text(web.get(url))

    page = web.post(url).url
    assert (web.post(url).url, web.get(url).url) == (page, page)
    assert "Importing long.csv" in page_text(web.get("/"))
    assert not Sample.objects.exists()
    do_the_work()
    assert "long.csv is imported. Samples: 100." in page_text(web.get(page, follow=True))
    web.force_login(lab.technician)
    assert web.get(page).status_code == 404


def test_an_import_that_fails_at_its_very_end_stores_nothing(lab, web, monkeypatch, caplog):
    page = web.post(upload(lab, web)).url
    monkeypatch.setattr(imports, "finish", lambda *_, **__: 1 / 0)
    do_the_work()
    assert "Not done" in page_text(web.get("/"))
    assert "The work failed, and nothing from it was saved" in page_text(web.get(page, follow=True))
    assert (Sample.objects.count(), "ZeroDivisionError" in caplog.text) == (0, True)


def test_work_that_has_ended_is_not_done_again_and_one_that_cannot_end_is_given_up(lab, web):
    web.post(upload(lab, web))
    do_the_work()
    queue.perform.call(Work.objects.get().pk)
    assert Work.objects.get().state == "done"
    web.get(upload(lab, web))
    worker.give_up("previews")
    assert "cut off each time" in Work.objects.latest("pk").message


def test_a_long_pdf_is_collected_and_a_program_still_gets_it_at_once(lab, web, monkeypatch):
    lab.cylinder()
    monkeypatch.setattr(site_reports, "_SHORT", 0)
    address = f"/projects/{lab.project.pk}/report.pdf"
    page = web.get(address, {"background": "yes"}).url
    do_the_work()
    assert "The file is ready" in page_text(web.get(page))
    assert "Project report" in pdf_text(web.get(f"{page}file/").content)
    monkeypatch.setattr(queue.time, "sleep", lambda _: do_the_work())
    assert web.get(address).content.startswith(b"%PDF")


@pytest.mark.real_pdfs
def test_a_job_report_whose_contents_change_while_it_waits_keeps_its_comment(lab, web):
    lab.certify(lab.cylinder())
    address = f"/projects/{lab.project.pk}/job-reports/new/"
    seen = web.get(address).context["contents"].fingerprint
    page = web.post(address, {"issue": "", "fingerprint": seen, "comment": "See the log"}).url
    lab.certify(lab.cylinder(top="3 m"))
    do_the_work()
    shown = page_text(web.get(page, follow=True))
    assert ("The report was not issued" in shown, "See the log" in shown) == (True, True)
    assert not JobReport.objects.exists()


def test_a_preview_that_was_stopped_is_begun_again(lab, web):
    web.get(url := upload(lab, web))
    queue.stop(Work.objects.get())
    Work.objects.update(message="Any other words")
    web.get(url)
    states = Work.objects.order_by("pk").values_list("state", flat=True)
    assert list(states) == [Work.State.FAILED, Work.State.UNFINISHED]


def test_a_preview_is_found_again_from_today_and_an_import_can_be_stopped(lab, web, monkeypatch):
    web.get(url := upload(lab, web))
    assert "Reading long.csv" in page_text(web.get("/"))
    assert web.get(Work.objects.get().get_absolute_url()).url == url
    do_the_work()
    page = web.post(url).url
    monkeypatch.setattr(queue, "keep_progress", lambda *_: web.post(page))
    do_the_work()
    assert "The work was stopped" in page_text(web.get(page, follow=True))
    assert not Sample.objects.exists()
