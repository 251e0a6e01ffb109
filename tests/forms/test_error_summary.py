"""A form that is shown again opens with its errors, each with a link to its field or cell."""

import html
import re
from datetime import date
from functools import partial

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from labtests.forms.grid import Grid
from labtests.forms.site.projects import StratumRow
from labtests.models import Project
from labtests.services.bench.equipment import add_equipment
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import setup_token
from tests.laboratory import PASSWORD, opened_form, page_text


def linked_errors(response):
    """Return the summary's lines by the ID that each links to, which the page must have once."""
    page = response.content.decode()
    (summary,) = re.findall(r'class="flash error error-summary".*?</div>', page, re.DOTALL)
    links = re.findall(r'<li><a href="#(.*?)">(.*?)</a>(.*?)</li>', summary)
    for target, _, _ in links:
        assert page.count(f' id="{target}"') == 1
    return {target: html.unescape(label + why) for target, label, why in links}


def send(client, address, changes):
    return client.post(address, opened_form(client, address) | changes)


@pytest.fixture
def manager(lab, client):
    client.force_login(lab.manager)
    return client


def test_a_form_without_errors_has_no_summary(lab, manager):
    for address in ("/projects/new/", f"/projects/{lab.project.pk}/receive/"):
        assert "error-summary" not in manager.get(address).content.decode()


def test_each_field_with_an_error_is_linked(manager):
    response = send(manager, "/projects/new/", {"code": "P2", "assumed_gs": "<b>"})
    errors = linked_errors(response)
    assert list(errors) == ["id_name", "id_assumed_gs"]
    assert errors["id_name"] == "Name: This field is required."
    assert "“&lt;b&gt;”" in response.content.decode()
    assert "“<b>”" not in response.content.decode()
    assert "Nothing was saved." in page_text(response)


def test_a_name_that_is_taken_is_refused_at_its_field(lab, manager):
    assert linked_errors(send(manager, "/projects/new/", {"code": "p1", "name": "Pier"})) == {
        "id_code": "Code: Another project has that code."
    }
    assert Project.objects.count() == 1
    borehole = send(manager, f"/projects/{lab.project.pk}/boreholes/new/", {"name": "BH1"})
    assert list(linked_errors(borehole)) == ["id_name"]
    person = {"full_name": "Another", "username": "ENGINEER"}
    person |= {"password": PASSWORD, "password_again": PASSWORD}
    assert list(linked_errors(send(manager, "/people/new/", person))) == ["id_username"]


def test_a_value_that_must_be_unique_is_named_in_a_plain_sentence(lab, manager):
    person = {"full_name": "Another", "username": "engineer"}
    person |= {"password": PASSWORD, "password_again": PASSWORD}
    assert linked_errors(send(manager, "/people/new/", person)) == {
        "id_username": "Username: The username “engineer” is already taken. "
        "Choose another username."
    }
    tins = {"1-number": "T1", "1-tare": "20", "2-number": "t1", "2-tare": "21"}
    assert linked_errors(send(manager, reverse("new_containers", args=["tin"]), tins)) == {
        "cell-2-number": "Row 2, Number: The number “T1” is already taken. Choose another number."
    }
    oven = {"actor": lab.manager, "kind": "oven", "name": "O1", "calibration_due": date(2031, 1, 1)}
    add_equipment(**oven)
    with pytest.raises(Refusal, match=r"The name “O1” is already taken\. Choose another name\."):
        add_equipment(**oven)


@pytest.mark.parametrize(("field", "text"), [("role", "1"), ("is_active", "")])
def test_losing_the_last_manager_is_refused_at_the_field_that_was_changed(
    lab, manager, field, text
):
    response = send(manager, f"/people/{lab.manager.pk}/", {"full_name": "Manager", field: text})
    assert list(linked_errors(response)) == [f"id_{field}"]


def test_a_file_that_is_no_backup_is_refused_at_its_field(db, client):
    sent = {"token": setup_token(), "file": SimpleUploadedFile("notes.zip", b"notes")}
    assert "notes.zip" in linked_errors(client.post("/setup/restore/", sent))["id_file"]


def test_a_delivery_links_to_its_fields_and_to_its_cells(lab, manager):
    typed = {"due_on": "03/04/2031", "1-borehole": "BH1", "1-top": "1", "2-top": "deep"}
    errors = linked_errors(send(manager, f"/projects/{lab.project.pk}/receive/", typed))
    assert list(errors) == ["id_due_on", "cell-2-top"]
    assert errors["cell-2-top"].startswith("Row 2, Depth to top (m): “deep”")


def test_a_schedule_links_to_the_due_date_that_is_wrong(lab, manager):
    sample = lab.sample()
    typed = {f"{sample.pk}-due_on": "soon"}
    errors = linked_errors(send(manager, f"/projects/{lab.project.pk}/schedule/", typed))
    assert list(errors) == [f"cell-{sample.pk}-due_on"]


def test_a_service_s_refusal_links_to_its_cell(lab, manager):
    typed = {"1-top": "0", "1-base": "2", "2-top": "1", "2-base": "3"}
    response = send(manager, f"/boreholes/{lab.borehole.pk}/strata/", typed)
    assert list(linked_errors(response)) == ["cell-2-top"]


def test_a_cone_factor_is_named_by_its_row_and_column(manager):
    errors = linked_errors(send(manager, "/laboratory/cone-factors/", {"25-0": "0.1"}))
    assert errors["id_25-0"].startswith("25 mm, w under 35 %: ")


def test_a_list_of_boxes_to_tick_is_linked(lab, manager):
    lab.test(lab.sample(), "water_content")
    response = manager.post("/worksheets/new/water_content/", {"repeats": "2"})
    assert "id_tests" in linked_errors(response)


def test_a_grid_shows_a_refusal_that_names_none_of_its_cells(lab):
    grid = Grid(partial(StratumRow, project=lab.project), {"2-top": "0", "2-base": "1"})
    with grid.showing_refusal(2):
        raise Refusal("The row is wrong.", {"hidden": "A field is wrong."})
    with grid.showing_refusal():
        raise Refusal(by_field={"reason": "Give a reason."})
    (cell,) = grid.cells_with_errors()
    assert (cell.name, cell.error) == ("2-top", "A field is wrong. The row is wrong.")
    assert grid.message == "Give a reason."


def test_a_sample_that_is_typed_twice_names_its_first_row(lab, manager):
    typed = {"1-borehole": "BH1", "1-top": "1", "2-top": "2", "3-top": "1.0"}
    errors = linked_errors(send(manager, f"/projects/{lab.project.pk}/receive/", typed))
    assert list(errors) == ["cell-3-ref"]
    assert "This sample is on row 1 too." in errors["cell-3-ref"]


def test_a_single_tests_page_links_to_each_refused_cell_and_field(lab, manager):
    address = lab.test(lab.sample(), "water_content").get_absolute_url()
    errors = linked_errors(send(manager, address, {"1-tare-1": "20", "2-wet-1": "1o0"}))
    assert list(errors) == ["id_2-wet-1"]
    assert errors["id_2-wet-1"].startswith("Tin 2, Wet + tare: “1o0” is not a number")
    response = send(manager, address, {"oven_temperature": "hot", "paper-day": "2024-03-05"})
    assert list(linked_errors(response)) == ["id_oven_temperature", "id_paper-day"]
    assert page_text(response).count("Nothing was saved.") == 1
