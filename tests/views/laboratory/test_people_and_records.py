import csv
import io
import zipfile
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import F
from django.test import Client
from PIL import Image
from pypdf import PdfReader

from labtests.models import Container, User
from labtests.services.laboratory.people import update_person
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.boreholes import update_borehole
from labtests.services.site.receiving import Delivered, receive_samples
from labtests.views.site import projects
from labtests.views.sqlite_locking import Busy
from tests.laboratory import PASSWORD, amount, page_text

NEW = {"password": "another long one", "password_again": "another long one"}


def log_in(client, username, password=PASSWORD):
    return client.post("/login/", {"username": username, "password": password}).status_code


def test_failed_logins_lock_one_username_until_a_manager_resets_it(lab, client):
    for name in ("technician", "Technician", "TECHNICIAN", "technician", "technician"):
        log_in(client, name, "wrong")
    assert log_in(client, "technician") == 429
    assert log_in(client, "manager") == 302
    client.post(f"/people/{lab.technician.pk}/password/", NEW)
    assert log_in(client, "technician", NEW["password"]) == 302


def test_a_lock_ends_after_its_15_minutes_however_often_it_is_tried(lab, client):
    def wait(minutes):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))

    for _ in range(5):
        log_in(client, "technician", "wrong")
    wait(10)
    assert [log_in(client, "technician"), log_in(client, "technician", "wrong")] == [429, 429]
    wait(6)
    assert log_in(client, "technician") == 302


def test_the_containers_are_paged(web):
    Container.objects.bulk_create(Container(number=f"T{n}", kind="tin") for n in range(1, 102))
    shown = page_text(web.get("/containers/", {"page": 2}))
    assert ("T101" in shown, "T100" in shown) == (True, False)


def test_a_form_that_finds_the_database_busy_keeps_what_was_typed(web, monkeypatch):
    def busy(**_):
        raise Busy

    monkeypatch.setattr(projects, "create_project", busy)
    typed = {"code": "P9", "name": '"Quay" <b>', "standard": "ISO", "units": "si"}
    response = web.post("/projects/new/", typed)
    assert (response.status_code, dict(response.context["typed"])) == (503, typed)
    assert b'value="&quot;Quay&quot; &lt;b&gt;"' in response.content


def test_a_delivery_takes_few_queries(lab, django_assert_max_num_queries):
    methods = ["water_content", "density", "sieving", "liquid_limit", "plastic_limit"]
    rows = {n: Delivered(f"WS{n % 3}", {"top": amount(f"{n} m")}, methods) for n in range(20)}
    with django_assert_max_num_queries(100):
        samples = receive_samples(actor=lab.technician, project=lab.project, rows=rows)
    assert [each.tests.count() for each in samples] == [5] * 20


def test_a_manager_adds_and_deactivates_people_but_never_the_last_manager(lab, client):
    client.force_login(lab.manager)
    details = {"username": "new", "full_name": "Example newcomer", "role": 2}
    client.post("/people/new/", details | NEW | {"is_active": "on"})
    assert "is the only manager who can log in" in page_text(
        client.post(
            f"/people/{lab.manager.pk}/", details | {"username": "manager", "is_active": "on"}
        )
    )
    client.post(f"/people/{User.objects.get(username='new').pk}/", details)
    assert log_in(client, "new", NEW["password"]) == 200


def test_changing_ones_own_password_needs_the_old_one_and_keeps_the_session(lab, web):
    assert "not your current password" in page_text(web.post("/password/", NEW | {"current": "no"}))
    web.post("/password/", NEW | {"current": PASSWORD})
    assert web.get("/").status_code == 200
    assert User.objects.get(username="engineer").check_password(NEW["password"])


@pytest.mark.real_pdfs
def test_the_logo_reaches_certificates_and_a_false_one_is_refused(lab, client):
    client.force_login(lab.manager)
    form = client.get("/laboratory/").context["form"]
    settings = {field.name: field.value() for field in form if field.value()}
    false = SimpleUploadedFile("logo.png", b"<svg/>")
    assert "valid image" in page_text(client.post("/laboratory/", settings | {"logo": false}))
    Image.new("RGB", (1500, 300), "teal").save(picture := io.BytesIO(), "JPEG")
    client.post(
        "/laboratory/", settings | {"logo": SimpleUploadedFile("a.jpg", picture.getvalue())}
    )
    (certificate,) = lab.certify(lab.cylinder())
    (image,) = PdfReader(io.BytesIO(certificate.file.pdf)).pages[0].images
    assert image.image.size == (720, 144)


def test_verification_shows_a_stranger_the_status_and_nothing_of_the_work(lab, client):
    (certificate,) = lab.certify(lab.cylinder())
    withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Wrong bag")
    text = page_text(client.get(f"/verify/{certificate.token}/"))
    assert "C-00001 is withdrawn" in text
    assert certificate.sha256 in text
    assert not [secret for secret in ("BH1", "quay", "Wrong bag", "engineer") if secret in text]
    assert client.get("/verify/C-00001/").status_code == 404


def test_current_certificates_download_together_under_safe_names(lab, web):
    update_borehole(actor=lab.engineer, borehole=lab.borehole, name="../BH/1")
    (kept,), (gone,) = lab.certify(lab.cylinder()), lab.certify(lab.cylinder())
    withdraw_certificate(actor=lab.engineer, certificate=gone, reason="Wrong bag")
    for owner in (lab.project, lab.borehole):
        archive = zipfile.ZipFile(
            io.BytesIO(web.get(f"{owner.get_absolute_url()}certificates.zip").getvalue())
        )
        assert {name: archive.read(name) for name in archive.namelist()} == {
            "C-00001 .._BH_1 1.50 m.pdf": bytes(kept.file.pdf)
        }


def test_history_is_searched_and_exported_with_text_kept_as_text(lab, client):
    lab.enter(lab.cylinder().tests.get(), {"mass": "169"}, reason="=SUM(A1) misread")
    client.force_login(lab.manager)
    exported = client.get("/history/history.csv", {"q": "misread"}).getvalue().decode("utf-8-sig")
    (line,) = csv.DictReader(io.StringIO(exported))
    assert (line["Who"], line["Old"], line["New"]) == ("technician", "168 g", "169 g")
    assert line["Why"] == "'=SUM(A1) misread"
    assert "Nothing matches" in page_text(client.get("/history/", {"until": "2001-01-01"}))


def test_reactivating_a_person_does_not_revive_their_old_login(lab, web):
    (old := Client()).force_login(lab.technician)
    assert old.get("/").status_code == 200
    for is_active in (False, True):
        update_person(actor=lab.manager, person=lab.technician, is_active=is_active)
    assert old.get("/").url.startswith("/login/")
    assert web.get("/").status_code == 200
    assert log_in(old, "technician") == 302
