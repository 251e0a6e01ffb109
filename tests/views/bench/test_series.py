"""Checks the page on which a series is typed, pasted or uploaded."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from labtests.models import Laboratory, Reading
from labtests.services.derivation.results.deriving import results_of
from tests.laboratory import opened_form, page_text
from tests.methods.strength.specimens import PEAKED, record

ROWS = "\n".join(f"{mm} {force}" for mm, force in PEAKED)


@pytest.fixture
def test(lab, client):
    client.force_login(lab.technician)
    return lab.test(lab.sample(), "triaxial", {"diameter": 38, "height": 76, "cell_pressure": 50})


def send(client, test, form=None, **fields):
    address = f"/tests/{test.pk}/series/1/"
    return client.post(address, (form or opened_form(client, address)) | fields)


def strength(test):
    return float(results_of(test.sample).of_test(test.pk).whole.values["su"].value)


def versions():
    return Reading.objects.filter(cell="series")


@pytest.mark.parametrize("between", [" ", "\t", ";", ",", ", "])
def test_rows_are_read_under_their_headings(client, test, between):
    rows = f"Travel Force\nmm kN\n{ROWS}\n\n".replace(" ", between)
    assert send(client, test, rows=rows).status_code == 302
    assert strength(test) == pytest.approx(83.77, abs=0.01)


def test_dial_divisions_are_scaled_from_their_zero(client, test):
    rows = "\n".join(f"{1000 - 100 * mm:.0f} {force * 500:.1f}" for mm, force in PEAKED)
    dial = {"displacement_zero": "1000", "displacement_constant": "-0.01"}
    send(client, test, rows=rows, force_unit="N", force_constant="2", **dial)
    assert strength(test) == pytest.approx(83.77, abs=0.01)


def test_a_file_is_shown_before_it_is_saved(client, test):
    text = "Time,Force,Travel\n" + "\n".join(f"9:0{n},{f},{mm}" for n, (mm, f) in enumerate(PEAKED))
    file = SimpleUploadedFile("logger.csv", text.encode())
    shown = send(client, test, file=file, displacement_source=3)
    assert "Nothing is saved yet" in page_text(shown)
    assert not versions()
    send(client, test, rows=shown.context["form"]["rows"].value(), displacement_source=3)
    assert strength(test) == pytest.approx(83.77, abs=0.01)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"rows": "0 0\n1 O.2"}, "Line 2, column 2"),
        ({"rows": "O 0.1\n1 0.2"}, "Line 1, column 1"),
        ({"rows": "0 0\n1\n2 3"}, "Line 2 has no reading in column 2"),
        ({"rows": "only words"}, "No line has numbers"),
        ({"rows": ROWS, "force_source": 1}, "Column 1 is chosen twice"),
        ({"rows": ROWS, "force_constant": "0"}, "cannot be 0"),
        ({"rows": "1 2\n" * 20_001}, "The limit is 20,000 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_rows_are_named_and_kept_on_the_page(client, test, fields, message):
    response = send(client, test, **fields)
    assert message in page_text(response)
    assert response.context["form"]["rows"].value() == fields["rows"]
    assert not versions()


@pytest.mark.parametrize("mark", [".", ","])
def test_saving_a_series_again_as_it_is_shown_changes_nothing(client, test, mark):
    Laboratory.objects.update(decimal_mark=mark)
    send(client, test, rows=f"{ROWS}\n8.125 0.150".replace(".", mark).replace(" ", "\t"))
    shown = client.get(f"/tests/{test.pk}/series/1/").context["form"]["rows"].value()
    assert send(client, test, rows=shown).status_code == 302
    assert versions().count() == 1


def test_a_correction_needs_a_reason_and_keeps_the_first_series(client, test):
    send(client, test, rows=ROWS)
    corrected = ROWS.replace("3.8 0.2", "3.8 0.22")
    assert "Give a reason" in page_text(send(client, test, rows=corrected))
    send(client, test, rows=corrected, reason="Misread")
    assert strength(test) == pytest.approx(92.14, abs=0.01)
    assert [each.is_current for each in versions()] == [False, True]


def test_a_colleagues_series_is_not_replaced_unseen(lab, client, test):
    form = opened_form(client, f"/tests/{test.pk}/series/1/")
    record(lab, test, 1, PEAKED)
    response = send(client, test, form, rows="0 0\n1 1")
    assert "after you opened it" in page_text(response)
    assert versions().count() == 1


def test_a_submitted_series_can_be_read_but_not_changed(lab, client, test):
    form = opened_form(client, f"/tests/{test.pk}/series/1/")
    record(lab, test, 1, PEAKED)
    lab.submit(test.sample)
    assert "3.8000" in page_text(client.get(f"/tests/{test.pk}/series/1/"))
    assert send(client, test, form, rows="0 0\n1 1", reason="Late").status_code == 200
    assert versions().count() == 1
