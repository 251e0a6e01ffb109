"""Sheets that invite a wrong number. Those in `misread/` are made up, after real ones."""

import io
import re
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from openpyxl import Workbook

from labtests.models import ColumnMapping, Sample
from tests.exchange.files import exported_samples, import_file
from tests.exchange.workbooks import ods, workbook, xls
from tests.laboratory import page_text, pdf_text

pytestmark = pytest.mark.django_db

MISREAD = Path(__file__).with_name("misread")
MASSES = "Tare (g),Wet + tin (g),Dry + tin (g)"
CORE = {"w": 0.2, "rho": 1.8, "rho_d": 1.5}
TWO = [{"w": 0.2}, {"w": 0.24}]
# What it must ask or say, the answers, and the right values.
FILES = {
    "ring_mass_ignored": (
        "include the ring",
        ["Wet weight (g)=mass", "Dry weight (g)=dry_mould"],
        [CORE],
    ),
    "unknown_tare_heading": (
        "include the tare",
        ["Wet weight (g)=wet", "Dry weight (g)=dry"],
        [{"w": 0.2}],
    ),
    "tin_column_is_a_mass": ("look like masses", ["tin=tare"], [{"w": 0.2}, {"w": 0.25}]),
    "no_tare_column": ("has no tare", [], [{"w": None}]),
    "unit_after_dot": ("", [], [{"top": 0.1}, {"top": 0.3}]),
    "unit_in_own_column": ("", [], [{"top": 0.6096}, {"top": 1.2192}]),
    "limit_tins_as_natural_w": ("", [], [{"LL": 0.44, "w": None}]),
    "separate_cores_merged": (
        "differ in column C",
        ["Plot=ref"],
        [{"w": 0.3}, {"w": 0.2875}, {"w": 0.31}],
    ),
    "footer_becomes_sample": ("It is a note", [], TWO),
    "results_under_table": ("stands under the table", [], TWO),
    "dry_core_only": ("", [], [{"rho_d": 1.426, "rho": None}]),
    "wet_dry_volume": ("", [], [CORE]),
    "wet_mass_and_size": ("", [], [{"rho": 1.935}]),
    "dried_in_ring": ("", [], [{"w": 0.2, "rho": 1.798, "rho_d": 1.498}]),
    "bracket_not_a_unit": ("", [], [{"w": 0.2}]),
    "date_year_month_name": ("", [], [{"w": 0.2}]),
    "depth_range_whole_numbers": ("", [], [{"top": 0}, {"top": 0.1}]),
    "dot_for_missing": ("", [], [{"w": 0.2}, {"w": None}]),
    "spanish_headings": ("", [], [{"w": 0.2, "top": 1.5}]),
}


def assert_samples(expected):
    found = [each | each["values"] | each["other_values"] for each in exported_samples()]
    for sample, values in zip(found, expected, strict=True):
        assert {name: sample.get(name) for name in values} == pytest.approx(values, abs=6e-4)


def answering(*answers):
    return [part for answer in answers for part in ("--column", answer)]


@pytest.mark.parametrize("name", FILES)
def test_each_gives_its_right_value_or_asks(name):
    content, (said, answers, expected) = (MISREAD / f"{name}.csv").read_bytes(), FILES[name]
    if answers:
        with pytest.raises(CommandError, match=said):
            import_file(content)
    assert answers or said in import_file(content, "--dry-run")
    import_file(content, *answering(*answers))
    assert_samples(expected)


@pytest.mark.parametrize(
    "content",
    [
        (MISREAD / "failed_lookup.csv").read_text(),
        f"Hole,Depth,{MASSES}\nB1,1,20,80,70\nNA,NA,20,90,70",
        f"Hole,Depth,{MASSES}\nB1,1,20,80,70\n,#¡REF!,20,90,70",
        *(
            book(
                A=[
                    ["Hole", "Depth", *MASSES.split(",")],
                    ["B1", 1, 20, 80, 70],
                    ["", "#REF!", 20, 90, 70],
                ]
            )
            for book in (xls, ods)
        ),
    ],
    ids=["lookup", "NA", "Spanish", "xls", "ods"],
)
def test_a_row_whose_key_is_an_error_never_joins_the_sample_above(content):
    with pytest.raises(CommandError, match="Line 3"):
        import_file(content)


@pytest.mark.parametrize("book", [workbook, xls, ods])
def test_what_is_hidden_is_left_out_and_named(book):
    old = [["Hole", "Depth", "Sample"], ["OLD", 1, "U1"]]
    rows = [["Hole", "Depth"], ["B1", 1], ["B2", 2], ["", 3]]
    said = import_file(book(hidden_row=3, hidden_sheet="Old", Old=old, New=rows))
    assert "Line 3: It is hidden" in said
    assert [(each["borehole"], each["top"]) for each in exported_samples()] == [
        ("B1", 1),
        ("B2", 3),
    ]


@pytest.mark.parametrize(
    "headings",
    [
        (
            "Calicata;Prof. (m);Peso de la tara (g);Peso tara + suelo húmedo (g);"
            "Peso tara + suelo seco (g)"
        ),
        "Furo;Profundidade (m);Cápsula (g);Cápsula + solo + água (g);Peso bruto seco (g)",
        "Sondage;Profondeur (m);Masse de la tare (g);Tare + sol humide (g);Tare + sol sec (g)",
        "Bohrung;Tiefe [m];Behälter [g];Feuchte Probe + Behälter [g];Trockenmasse mit Behälter [g]",
        (
            "رقم الجسة;العمق (م);وزن العلبة فارغة (غم);"
            "وزن العلبة + التربة الرطبة (غم);وزن العلبة والتربة الجافة (غم)"
        ),
        "Hole;DepthM;TinWt;Wet mass (g) + tin;dry.tin.g",
        "Hole;Depth;Mass (g);;\n;(m);Tin;Wet + tin;Dry + tin",
    ],
    ids=["es", "pt", "fr", "de", "ar", "units among words", "two rows"],
)
def test_everyday_headings(headings):
    import_file(f"{headings}\nB1;1,5;20,0;80,0;70,0")
    assert_samples([{"top": 1.5, "w": 0.2}])


@pytest.mark.parametrize(
    ("content", "values"),
    [
        (f"Hole,Depth,{MASSES}\nB1,10-20 cm,20,80,70", {"top": 0.1}),
        ("All weights in kg\nHole,Depth,Volume (cm3),Dry soil\nB1,1,1000,1.5", {"rho_d": 1.5}),
        (
            "Hole,Depth,Unit,Volume,Wet soil,Mass unit\nB1,10,cm,1000,1.8,kg",
            {"top": 0.1, "rho": 1.8},
        ),
        (f"Hole,Depth,Volume,{MASSES}\nB1,1,100,20,200,170", CORE),
        ("Hole,Depth,Volume,Ring (g),Ring + dry soil\nB1,1,100,20,170", {"rho_d": 1.5}),
        (f"Hole,Depth,{MASSES},Water (g),Oven temp\nB1,1,20,80,70,10,105", {"w": 0.2}),
        (f"Hole,Sample,{MASSES}\nB1,1,20,80,70\n,Mean,20,90,70\n,SD,1,3,2", {"w": 0.2}),
    ],
)
def test_other_sheets_of_these_kinds(content, values):
    import_file(content)
    assert_samples([values])


@pytest.mark.parametrize(
    ("content", "question"),
    [
        (f"Hole,Depth,{MASSES},Slag\nB1,1,20,80,70,25", "column F (Slag) could change a result"),
        (f"Hole,Depth,{MASSES},Stones (g)\nB1,1,20,80,70,5.5", "could change a result"),
        ("Hole,Depth,Wet mass (in its bag),Dry mass\nB1,1,80,70", "With the remark"),
        (
            "Hole,Depth,Tare,Wet + tin,Dry + tin\nB1,1,7,80.1,70.2\nB1,2,8,81.1,70.4",
            "tins' numbers",
        ),
        (f"Hole,Depth,{MASSES},Dry + tin sieved\nB1,1,20,80,70,60", "successive weighings"),
        (
            f"Hole,Depth,Date,{MASSES}\nB1,1,2025-05-01,20,80,70\nB1,1,2025-09-01,20,90,70",
            "differ in",
        ),
        ("Hole,Depth,Volume,Ring + wet soil\nB1,1,100,300", "No column gives the empty ring"),
        ("Hole,Depth,Volume,Ring (g),Cup (g),Dry + cup\nB1,1,100,120,3,270", "two containers"),
        (f"Hole,Depth,Blows,{MASSES}\nB1,1,24,20,80,70\nB1,2,9,20,80,70", "a liquid limit's"),
        (f"Plastic limit\nHole,Depth,{MASSES}\nB1,1,20,30,28", "--test NAME"),
        (f"Hole,Depth,Blows,{MASSES}\nB1,1,30,20,80,70\nB1,1,,20,30,28", "column headed “Test”"),
        ("Hole,Depth,Dry mass,Sieve,Retained\nB1,1,500,4,9\nB1,1,500,10,9", "ASTM numbers"),
        ("Hole,Depth,Dry mass,20,2,0.063\nB1,1,500,100,60,10", "percentages passing"),
        (
            "Hole,Depth,Volume,Specimen mass\nB1,1,1000,1900\n,,1000,2000\n,,1000,1950",
            "compaction test",
        ),
        ("Hole,Depth,Tare (oz),Wet + tin,Dry + tin\nB1,1,1,80,70", "--unit"),
    ],
)
def test_what_could_give_a_wrong_number_is_asked(content, question):
    with pytest.raises(CommandError, match=re.escape(question)):
        import_file(content)


def test_a_wet_mass_without_the_tare_goes_with_a_dry_one_that_has_it():
    import_file(
        "Hole,Depth,Tare,Wet soil,Dry + tin\nB1,1,20,60,70", *answering("Wet soil=wet_soil")
    )
    assert_samples([{"w": 0.2}])


def test_a_row_that_gives_no_result_says_what_it_lacks():
    said = import_file(
        f"Hole,Depth,Diameter,{MASSES}\nB1,1,,20,80,70\nB1,2,,20,80,\nB1,3,50,20,80,70"
    )
    assert "Line 3: B1 · 2 m. Water content: Tin 1 has no value for “Dry + tare”." in said
    assert "Line 4: B1 · 3 m. Density: Specimen 1 has no value for “Length”." in said


def test_a_dry_core_can_be_certified(lab):
    import_file((MISREAD / "dry_core_only.csv").read_bytes(), project="P1")
    (certificate,) = lab.certify(Sample.objects.get())
    assert "1.43" in pdf_text(certificate.file.pdf)


def test_the_preview_settles_only_what_was_chosen_and_shows_the_results(lab, web):
    def upload():
        file = SimpleUploadedFile("a.csv", f"Depth,{MASSES},Slag\n150,20,80,70,3".encode())
        return web.post(f"/projects/{lab.project.pk}/import/", {"file": file}).url

    url = upload()
    untouched = {"borehole": "B1", "column:Slag": "?", "unit:Depth": "?"}
    assert "could change a result" in page_text(web.get(url, untouched))
    shown = page_text(web.get(url, untouched | {"column:Slag": "", "unit:Depth": "cm"}))
    assert "B1 · 150 cm Water content wn 20.0 %" in shown
    web.post(f"{url}?borehole=B1&column:Slag=&unit:Depth=cm")
    assert "has been imported" in page_text(web.get(url, follow=True))
    again = page_text(web.get(upload(), {"borehole": "B1"}))
    assert "adds nothing" in again
    assert "earlier sheet with these headings: Depth is “Depth”, in cm; Slag is “passed" in again
    ColumnMapping.objects.update(is_answers=False)  # as format 1 kept them
    assert "could change a result" in page_text(web.get(upload(), {"borehole": "B1"}))


@pytest.mark.parametrize(
    ("content", "samples"),
    [
        ("Ring mass (g):,85\nHole,Depth,Volume,Ring + soil\nA,1,100,265", [{"rho": 1.8}]),
        (
            "Tare: 15 g\nHole,Depth,Wet + tin,Dry + tin\nA,1,65,55\nA,2,,",
            [{"w": 0.25}, {"w": None}],
        ),
        (
            f"Borehole: A\nDepth,{MASSES}\n1,20,70,60\nBorehole: B\nDepth,{MASSES}\n1,20,80,60",
            [{"borehole": "A", "w": 0.25}, {"borehole": "B", "w": 0.5}],
        ),
        (
            f"Hole,Depth,{MASSES}\nA,1,20,70,60\nPlastic limit\nA,1,20,32,30",
            [{"w": 0.25, "PL": 0.2}],
        ),
        (f"Hole,Depth,Sample,{MASSES}\nA,1,U1,20,70,60\nA,,Mean of A,20,75,60", [{"w": 0.25}]),
        ("Hole,Depth,Tare,Gross wet weight,Gross dry weight\nA,1,20,70,60", [{"w": 0.25}]),
        ("Hole,Depth\nA,10'-6\"", [{"top": 3.2004}]),
    ],
)
def test_what_stands_above_and_between_the_rows(content, samples):
    import_file(content)
    assert_samples(samples)


@pytest.mark.parametrize(
    ("content", "question"),
    [
        ("Masses include the tin\nHole,Depth,Wet weight,Dry weight\nA,1,65,55", "title speaks"),
        ("Ring mass (g):,85\nHole,Depth,Volume,Mass\nA,1,100,265", "include the ring"),
        (f"Hole,Depth,Type,{MASSES}\nA,1,PL,20,32,30", "the test that its row is of"),
        ("Hole,Depth,No. of cores,Volume,Dry soil\nA,1,2,100,210", "could change a result"),
        (f"Hole,Depth,{MASSES},Dry + tin 550C\nA,1,20,70,60,56", "could change a result"),
        ("Hole,Depth,Before (g),After (g)\nA,1,70,60", "could change a result"),
        (
            "Hole,Depth,Dry mass,Sieve (mm),Sieve + soil retained\nA,1,500,2,450",
            "includes the sieve",
        ),
        (f"60 g cone\nHole,Depth,Penetration,{MASSES}\nA,1,10,20,70,60", "the 80 g one alone"),
    ],
)
def test_what_stands_around_a_mass_may_put_it_in_doubt(content, question):
    with pytest.raises(CommandError, match=question):
        import_file(content)


def test_a_unit_that_only_a_cells_format_shows():
    book = Workbook()
    for row in (["Hole", "Depth"], ["A", 10]):
        book.active.append(row)
    book.active["B2"].number_format = '0.0" ft"'
    book.save(file := io.BytesIO())
    import_file(file.getvalue())
    assert_samples([{"top": 3.048}])
