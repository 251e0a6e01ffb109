"""Sheets that invite a wrong reading, and sheets that come twice."""

from datetime import date

import pytest
from django.core.management import CommandError

from labtests.models import Borehole, Reading, Sample
from labtests.services.bench.equipment import add_equipment, use_equipment
from tests.exchange.files import exported_samples, import_file

pytestmark = pytest.mark.django_db

MASSES = "Tare (g),Wet + tare (g),Dry + tare (g)"
HEADER = f"Borehole,Depth (m),Sample,Tin,{MASSES}"


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Tin,Mass of tin m1 (g),Wet + tin m2 (g),Dry + tin m3 (g)", "T1,20,70,60"),
        ("Tin,Tin (g),Wet + tin (g),Dry + tin (g)", "T1,20,70,60"),
        (f"{MASSES},Dry soil less tare (g)", "20,70,60,40"),
        ("Wet soil less tare (g),Dry soil less tare (g)", "50,40"),
        (f"{MASSES},Bulk density (kN/m3)", "20,70,60,19.0"),
    ],
)
def test_ten_grams_of_water_on_forty(headings, cells):
    import_file(f"BH,Depth (m),{headings}\nB1,1,{cells}")
    assert [each["values"]["w"] for each in exported_samples()] == [0.25]


@pytest.mark.parametrize(
    ("headings", "question"),
    [
        ("Mass of tin m1 (g),Wet mass (g),Dry mass (g)", "include the tare"),
        ("Clean tin alone,Wet mass (g),Dry mass (g)", "the soil alone"),
        ("Tin,Wet mass (g),Dry mass (g)", "the soil alone"),
        ("Ring mass (g),Specimen mass (g),Volume (cm3)", "include the ring"),
    ],
)
def test_a_mass_that_may_include_its_container_is_asked_about(headings, question):
    with pytest.raises(CommandError, match=question):
        import_file(f"BH,Depth (m),{headings}\nB1,1,20,70,60")


def test_the_question_is_settled_by_naming_the_column():
    import_file("BH,Depth,Tin,Wet mass,Dry mass\nB1,1,T1,50,40", "--column", "Tin=tin")
    assert exported_samples()[0]["values"]["w"] == 0.25


@pytest.mark.parametrize(
    "sheet",
    [
        "Boring,Depth feet\nB1,10",
        "All depths in feet\nBoring,Depth\nB1,10",
        "Boring,Depth\nB1,10'",
        "Boring,Depth (ft)\nB1,10-11.5",
        "Boring,Depth\nB1,10'-11.5'",
    ],
)
def test_ten_feet(sheet):
    import_file(sheet)
    assert exported_samples()[0]["top"] == 3.048


def test_ditto_marks_and_notes_make_no_borehole_and_a_part_of_a_key_makes_no_sample():
    rows = [
        "BH1,1.50,U1,T1,20,70,60",
        "BH1,,U1,T2,20,70,60",
        ",1.50,,T3,20,70,60",
        '"""",3.0,U2,T4,20,70,60',
        "ditto,4.0,U3,T5,20,70,60",
        "Tested by: JS,,,,,,",
        ",5.0,U4,T6,20,70,60",
    ]
    said = import_file("\n".join([HEADER, *rows]), "--skip-invalid")
    assert "New boreholes: BH1\n" in said
    assert "Refused. Line 8" in said
    assert (Borehole.objects.count(), [s.ref for s in Sample.objects.order_by("pk")]) == (
        1,
        ["U1", "U2", "U3"],
    )
    assert Reading.objects.filter(cell="dry").count() == 5


@pytest.mark.parametrize(
    ("again", "said"),
    [
        ("BH1,1.50,U1,T11,20,70,60", "has these very readings already"),
        ("BH1,1.60,U1,T1,20,70,60", "Is the depth right?"),
    ],
)
def test_a_row_that_comes_again_with_a_corrected_label_is_pointed_out(again, said):
    assert said not in import_file(f"{HEADER}\nBH1,1.50,U1,T1,20,70,60")
    assert said in import_file(f"{HEADER}\n{again}")


def test_imported_weighings_note_a_balance_that_is_overdue(lab):
    test = lab.test(sample := lab.sample(), "water_content")
    due = date(2020, 1, 1)
    balance = add_equipment(actor=lab.manager, kind="balance", name="B", calibration_due=due)
    use_equipment(actor=lab.manager, test=test, balance=balance, oven=None, oven_temperature=None)
    import_file(f"{HEADER}\nBH1,1.50,,T1,20,70,60", project="P1")
    assert ("warning", "balance_overdue") in lab.findings(sample)
