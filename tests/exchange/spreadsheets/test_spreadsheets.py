import csv
import io
from contextlib import suppress
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.utils import timezone
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from labtests.exchange.import_choices import Choices
from labtests.exchange.import_files import ImportFile
from labtests.models import Project, Reading, Sample, Test
from labtests.services.guards import Refusal
from labtests.services.importing import writing
from labtests.services.importing.planning import plan_import
from tests.exchange.files import exported_samples, import_file
from tests.exchange.workbooks import ods, workbook, xls, zipped
from tests.installation import POSTGRESQL
from tests.laboratory import TIN, page_text

pytestmark = pytest.mark.django_db

HEADER = "Borehole,Depth (m),Sample,Container,Tare (g),Wet + tare (g),Dry + tare (g)"
CLEAN = f"""{HEADER},Specimen mass (g),Diameter (mm),Length (mm),Volume (cm3),Gs,Date
BH1,1.50,01,T12,24.18,63.43,58.39,117.16,35.3,56.2,,2.70,2026-03-14
BH1,3.00,1E3,T13,213.95,1300.35,1196.19,,,,,,2026-03-14
"""
ROWS = list(csv.reader(io.StringIO(CLEAN)))
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def typed(row):
    return [
        *row[:1],
        float(row[1]),
        *row[2:4],
        *(float(c) if c else None for c in row[4:-1]),
        date(2026, 3, 14),
    ]


FORMS = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "code page in a heading": CLEAN.replace("cm3", "cm³").encode("cp1252"),
    "decimal commas": SEMICOLONS,
    "sep line": "sep=;\r\n" + SEMICOLONS,
    "thousands": CLEAN.replace("1300.35", '"1,300.35"'),
    "thousands with points": SEMICOLONS.replace("1300,35", "1.300,35"),
    "cr": CLEAN.replace("\n", "\r"),
    "titles": "Example Soils, weighings\n# Borehole, depth and masses\n\n" + CLEAN,
    "empty rows and columns": "".join(f",{line},,\n,,,\n" for line in CLEAN.splitlines()),
    "order": "\n".join(",".join(reversed(row)) for row in ROWS),
    "synonyms": CLEAN.replace(
        HEADER, " HOLE ,depth_m,Sample No.,can,Mass of can (g),can + wet soil,CanDrySoil_g"
    ),
    "units in cells": CLEAN.replace("63.43", "0.06343 kg").replace("35.3", "3.53 cm"),
    "units in headings": CLEAN.replace("Diameter (mm)", "Diameter [cm]").replace("35.3", "3.53"),
    "a row of units": CLEAN.replace("Diameter (mm)", "Diameter")
    .replace("Date\n", "Date\ntext,m,-,,,,,,cm\n")
    .replace("35.3", "3.53"),
    "a total": CLEAN + "Total,4.50,,,238.13,1363.78\n",
    "full-width marks": CLEAN.replace(" (m)", "（m）").replace("1.50", "１．５０"),
    "a failed result": CLEAN.replace("Date\n", "Date,w (%)\n").replace("14\n", "14,#DIV/0!\n"),
    "dashes": CLEAN.replace(",,,,,,", ",-,n/a,N/A,-,-,"),
    "borehole once": CLEAN.replace("BH1,3.00", ",3.00"),
    "day first": CLEAN.replace("2026-03-14", "14/03/2026"),
    "month first": CLEAN.replace("2026-03-14", "3/14/26 09:30"),
    "month by name": CLEAN.replace("2026-03-14", "14-Mar-26"),
    "workbook": workbook(Notes=[["Read me"]], Data=[ROWS[0], *map(typed, ROWS[1:])]),
    "numbers as text": workbook(Data=ROWS),
    "ods": ods(Data=ROWS),
    "xls": xls(Data=[ROWS[0], *([*typed(row)[:-1], row[-1]] for row in ROWS[1:])]),
}


@pytest.mark.parametrize("form", ["clean", *FORMS])
def test_every_form_gives_the_clean_files_result(form):
    import_file(FORMS.get(form, CLEAN))
    first, second = exported_samples()
    assert [(s["borehole"], s["top"], s["ref"]) for s in (first, second)] == [
        ("BH1", 1.5, "01"),
        ("BH1", 3, "1E3"),
    ]
    # V = π × 3.53² × 5.62 / 4 = 55.0016 cm³
    by_hand = {"w": 5.04 / 34.21, "rho": 117.16 / 55.0016, "Gs": 2.7}
    assert {name: first["values"][name] for name in by_hand} == pytest.approx(by_hand, rel=1e-5)
    assert second["values"] == {"w": pytest.approx(104.16 / 982.24)}
    assert {timezone.localdate(each.taken_at) for each in Reading.objects.all()} == {
        date(2026, 3, 14)
    }


@pytest.mark.parametrize(
    ("content", "flags", "field", "value"),
    [
        ('Borehole,Depth\nBH1,"1,250"', ["--decimal-mark", ","], "top", 1.25),
        ("Borehole,Sample\nBH1,Żwir".encode("cp1250"), ["--encoding", "cp1250"], "ref", "Żwir"),
        ("Borehole,Depth,Date\nBH1,1,03/04/2026", ["--date-order", "dmy"], "top", 1),
        ("Depth\n1.5", ["--borehole", "BH9"], "borehole", "BH9"),
        ("Borehole,Djup\nBH1,2", ["--column", "Djup=top"], "top", 2),
        (
            workbook(A=[["Hole", "Depth"], ["A", 1]], B=[["Hole", "Depth"], ["B", 1]]),
            ["--sheet", "B"],
            "borehole",
            "B",
        ),
    ],
    ids=["comma", "code page", "date", "borehole", "column", "sheet"],
)
def test_what_is_unclear_is_refused_with_the_flag_that_settles_it(content, flags, field, value):
    with pytest.raises(CommandError, match=flags[0]):
        import_file(content)
    import_file(content, *flags)
    assert exported_samples()[0][field] == value


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7\n", "not an AGS file or a spreadsheet"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff", "not an AGS file or a spreadsheet"),
        (zipped(**{"word/document.xml": "<a/>"}), "not a workbook"),
        (workbook(Data=ROWS)[:900], "not a workbook"),
        (workbook(Data=[["Hole", "Depth"], ["BH1", "=1+1"]]), "formula has no stored result"),
        (
            workbook(Data=[["Hole", "Depth", "Sample"], ["BH1", "#REF!", "U1"]]),
            "shows the error #REF!",
        ),
        (
            workbook(Data=[["Hole", "Depth"], ["BH1", date(2026, 5, 1)]]),
            r"Line 2, column B \(Depth\).*into a date",
        ),
        ("Hole,Depth\nBH1,01-May", "into a date"),
        ("Hole,Depth\nBH1,1,5", "more cells than there are headings"),
        ('Hole,Depth,Sample\nBH1,1,"U1\nBH1,2,U2\nBH1,3,U3', "Line 2 opens a quotation mark"),
        (f"{HEADER}\nBH1,1,,,20,100,120", r"Line 2, column G .*above the wet mass"),
        ("Hole,Sample,Drilled depth\nBH1,U1,1", "the depth of the sample"),
        ("Hole,Depth (kg)\nBH1,1", "is for a mass"),
        ("Hole,Depth,Tare,Wet mass,Dry mass\nBH1,1,20,120,100", "include the tare"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_refusal_names_its_cause_and_stores_nothing(content, reason):
    with pytest.raises(CommandError, match=reason):
        import_file(content)
    assert not Project.objects.exists()


def test_files_over_the_limits_are_refused():
    book = Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "far apart"
    book.save(sparse := io.BytesIO())
    for content, reason in (
        (b"x" * (50 * 2**20 + 1), "over the limit of 50 MB"),
        ("Hole,Depth\n" + "A,1\n" * 200_001, "over the limit of 200,000 rows"),
        (zipped(bomb=b"\0" * (251 * 2**20)), "over the limit of 250 MB once it is unpacked"),
        (sparse.getvalue(), "too large"),
    ):
        with pytest.raises(CommandError, match=reason):
            import_file(content)


def test_a_refused_row_stops_everything_unless_it_is_skipped():
    content = f"{HEADER}\nBH1,1,,,20,120,100\nBH1,2,,,20,oops,100\n"
    with pytest.raises(CommandError, match="--skip-invalid"):
        import_file(content)
    assert "Samples: 1 added" in import_file(content, "--skip-invalid", "--dry-run")
    assert not Project.objects.exists()
    import_file(content, "--skip-invalid")
    assert [sample["top"] for sample in exported_samples()] == [1]


def test_the_same_file_twice_adds_nothing_though_its_rows_are_alike_or_were_corrected(lab):
    content = f"{HEADER}\nBH1,1,,,20,120,100\n,,,,20,120,100\n"
    import_file(content, project="P1")
    lab.enter(Test.objects.get(), {"wet": "121"}, reason="Misread")
    assert "weighings: 0 added, 2 there already" in import_file(content, project="P1")
    assert Reading.objects.count() == 7


def test_a_later_sheet_completes_a_tin_but_never_replaces_a_reading(lab):
    sample = lab.sample(ref="U1", type="U")
    lab.test(sample, "water_content", {"tin": "T1", "tare": "20", "wet": "120"})
    with pytest.raises(CommandError, match=r"Wet \+ tare: It would replace 120 g"):
        import_file(f"{HEADER}\nBH1,1.5,U1,T1,20,125,100", project="P1")
    # The tin is emptied by the first row and filled again by the second.
    printed = import_file(f"{HEADER}\nbh 1,1.5,,t1,20,120.0,100\nBH1,2,,T1,20,90,", project="P1")
    assert "gains 100 g" in printed
    assert lab.values(sample) == {"w": 0.25}
    assert Sample.objects.latest("pk").summary.data["tests"] == ["drying"]


def test_a_submitted_test_is_never_touched(lab):
    sample = lab.sample()
    lab.test(sample, "water_content", TIN)
    lab.submit(sample)
    with pytest.raises(CommandError, match="is submitted"):
        import_file(f"{HEADER},Dry + tare 2 (g)\nBH1,1.5,,,20,120,100,99.9", project="P1")


def test_a_weighing_saved_while_the_file_was_being_read_is_not_overwritten(lab, monkeypatch):
    test = lab.test(lab.sample(), "water_content", {"tin": "T1", "tare": "20", "wet": "120"})

    def plan_then_weigh(*arguments):
        monkeypatch.undo()
        plan = plan_import(*arguments)
        lab.enter(test, {"dry": "99"})
        return plan

    monkeypatch.setattr(writing, "plan_import", plan_then_weigh)
    with pytest.raises(CommandError, match="would replace 99 g"):
        import_file(f"{HEADER}\nBH1,1.5,,T1,20,120,100", project="P1")


def test_a_sheet_that_divides_by_the_wet_mass_is_pointed_out():
    assert "divides by the wet mass" in import_file(f"{HEADER},w (%)\nBH1,1,,,20,120,100,20.0")


def test_a_title_and_a_reading_that_no_test_uses_are_pointed_out():
    printed = import_file("Week 12 at the quarry\nHole,Depth,Tare (g)\nBH1,1,38\nBH1,2,38")
    assert "except for any unit or test that it names: “Week 12 at the quarry”." in printed
    assert "“Tare” is not imported from this row" in printed
    assert "In all, 2 rows are like this." in printed


def test_a_sample_list_schedules_its_tests():
    import_file('Hole,Depth,Type,Tests\nBH1,1.50-1.95,U,"MC, particle density; Atterberg"')
    assert str(Sample.objects.get().base) == "1.95 m"
    assert [t.method for t in Test.objects.all()] == [
        "water_content",
        "particle_density",
        "liquid_limit",
        "plastic_limit",
    ]


def test_a_mapping_made_in_the_browser_is_remembered(lab, web):
    def upload(text):
        file = SimpleUploadedFile("proben.csv", text.encode())
        return web.post(f"/projects/{lab.project.pk}/import/", {"file": file}).url

    url = upload("Borrhal;Djup\nB7;1,5")
    assert "No column gives a depth" in page_text(web.get(url))
    web.post(f"{url}?column:Borrhal=borehole&column:Djup=top")
    web.post(upload("Djup;Borrhal\n2,5;B7"))
    assert [sample.title for sample in Sample.objects.order_by("pk")] == [
        "B7 · 1.5 m",
        "B7 · 2.5 m",
    ]


def test_the_template_imports_once_it_is_filled_in(web):
    template = web.get("/imports/template.csv").content
    printed = import_file(template + b"BH1,1.5,U1,T1,20,120,100,,,,,,,Grey clay,density\r\n")
    assert "Passed over" not in printed
    assert exported_samples()[0]["values"] == {"w": 0.25}


cells = st.sampled_from(
    ["", "0", "1", "-1", "20,5", "1,250", "1e15", "120", "BH1", "1/2/3", '"', "9999-99-99"]
)
rubbish_rows = st.lists(
    st.lists(cells | st.text(max_size=4), min_size=1, max_size=14), min_size=1, max_size=4
)


def planned_samples(lab, content):
    incoming = ImportFile("any", content, Choices(decimal_mark=",")).read(lab.project)
    plan = plan_import(lab.engineer, lab.project, incoming)
    assert plan.added["Samples"] == len(incoming.samples)
    return incoming.samples


def as_csv(*rows):
    return "\n".join(";".join(row) for row in rows).encode()


def test_no_spreadsheet_gives_a_traceback_and_a_good_row_outlasts_the_rubbish_under_it(lab):
    good = ["BH7", "1,50", "U1", "T1", "20,00", "120,00", "100,00"]
    was_read = []

    @given(rubbish_rows, st.binary(max_size=60))
    @settings(max_examples=125, derandomize=False)
    @seed(bool(POSTGRESQL))  # each database gets different examples
    def check(rows, noise):
        for content in (noise, as_csv(ROWS[0], *rows)):
            with suppress(Refusal):
                planned_samples(lab, content)
        try:
            samples = planned_samples(lab, as_csv(ROWS[0], good, *rows))
        except Refusal:  # rubbish may raise a question, or leave a quotation mark open
            was_read.append(False)
            return
        was_read.append(True)
        assert (samples[0].key.borehole, samples[0].key.ref) == ("BH7", "U1")
        assert str(samples[0].weighed[0].readings["wet", 1]) == "120.00 g"

    check()
    assert sum(was_read) > len(was_read) / 2
