"""A method that no shared code knows of: a small compaction test, with two tins to a point."""

from fractions import Fraction

import pytest

from labtests.exchange.schedule_names import methods_named
from labtests.mechanics.measurement.uncertainty import Measured, mean
from labtests.mechanics.measurement.units import Dimension
from labtests.mechanics.quantities import QUANTITIES, Quantity
from labtests.methods import METHODS
from labtests.methods.framework.ags_groups import AgsGroup, AgsHeading, ChildGroup, closing_headings
from labtests.methods.framework.cells import Tin, weighing
from labtests.methods.framework.method import ASSUMED_GS_FIELD, Method, Missing, Outcome
from labtests.methods.framework.oven_drying import ONLY_TIN, tin_cells, tin_water_content
from labtests.methods.framework.spreadsheet_columns import TIN_COLUMNS, Meaning, SpreadsheetColumns
from labtests.models import Test, Worksheet
from labtests.selectors.bench import oven_contents
from labtests.services.guards import Refusal
from tests.exchange.files import ags_errors, ags_rows, export, exported_samples, import_file
from tests.laboratory import form_data, page_text, pdf_text

TIN_B = Tin.further("b", "Tin B")
DENSEST = Quantity("densest", "ρ_top", "Highest dry density", Dimension.DENSITY)
AIR = Quantity("least_air", "A_top", "Air at the densest point", Dimension.FRACTION)
TEST_NUMBER = AgsHeading("CMPG_TESN", is_key=True, constant="1")


class Tamping(Method):
    key, title, noun = "tamping", "Tamping", "Point"
    references = {"ISO": "Example method 1"}
    determination_results = (QUANTITIES["w"], QUANTITIES["rho_d"])
    results = (DENSEST, AIR)
    headlines = columns = ("densest", "least_air")
    needs = ("Gs",)
    schedule_names, other_tests = "tamp", ""
    ags = AgsGroup(
        "CMPG",
        (TEST_NUMBER, AgsHeading("CMPG_MAXD", "2DP", "Mg/m3", DENSEST), *closing_headings("CMPG")),
        ChildGroup(
            "CMPT",
            (
                TEST_NUMBER,
                AgsHeading("CMPT_TESN", is_key=True, numbers_rows=True),
                AgsHeading("CMPT_MC", "X", "%", QUANTITIES["w"]),
                AgsHeading("CMPT_DDEN", "3DP", "Mg/m3", QUANTITIES["rho_d"]),
            ),
        ),
    )
    spreadsheet = SpreadsheetColumns(
        TIN_COLUMNS
        | {
            "litre": Meaning("One litre", "tamped (?:soil|mass)", "g", in_template="One litre (g)"),
            "tin_b": Meaning("Container B"),
            "tare_b": Meaning("Tare B", unit="g"),
            "wet_b": Meaning("Wet + tare B", unit="g"),
            "dry_b": Meaning("Dry + tare B", unit="g"),
        },
        signs=frozenset({"litre"}),
    )

    def cells(self, options):
        return weighing("litre", "One litre"), *tin_cells(ONLY_TIN), *tin_cells(TIN_B)

    def evaluate(self, readings, options, conditions):
        outcome = Outcome()
        contents = [tin_water_content(readings, outcome, tin) for tin in (ONLY_TIN, TIN_B)]
        if all(contents) and "litre" in readings:
            w = mean(contents)
            outcome.values = {"w": w, "rho_d": readings["litre"] / 1000 / (w + 1)}
        return outcome

    def combine(self, outcomes, options, conditions):
        points = [(o.values["rho_d"].value, o.values["w"].value) for o in outcomes if o.values]
        if not conditions.gs:
            return Outcome(missing=[Missing("Assume a Gs.", ASSUMED_GS_FIELD)])
        if not points:
            return Outcome()
        rho_d, w = max(points)
        air = 1 - rho_d * (1 / conditions.gs + w)
        assumed = set() if "Gs" in conditions.measured else {"least_air"}
        return Outcome({"densest": Measured(rho_d), "least_air": Measured(air)}, assumed=assumed)


# Tins of 10 % and 15 % make 12.5 %, so ρd = 2.025 / 1.125 = 1.8.
# With Gs 2.5, the air is 1 − 1.8 × (0.4 + 0.125) = 5.5 %.
WET = {"litre": "2025", "tin": "A1", "tare": "20.00", "wet": "130.00"}
WET |= {"tin_b": "B1", "tare_b": "20.00", "wet_b": "135.00"}
POINT = WET | {"dry": "120.00", "dry_b": "120.00"}


@pytest.fixture(autouse=True)
def listed(monkeypatch):
    monkeypatch.setitem(METHODS, "tamping", Tamping())
    monkeypatch.setattr(METHODS["compaction"], "ags", None)  # it borrows that one's group


def test_from_its_form_through_the_oven_and_review_to_its_certificate_and_column(lab, client):
    sample = lab.sample(gs="2.5")
    client.force_login(lab.technician)
    address = client.post(f"/samples/{sample.pk}/tests/new/", {"method": "tamping"}).url
    assert "Tin B: wet + tare" in page_text(client.get(address))
    assert client.post(address, form_data(WET)).status_code == 302
    test = sample.tests.get()

    client.post("/worksheets/new/tamping/", {"tests": [test.pk], "repeats": 1})
    worksheet = Worksheet.objects.get().get_absolute_url()
    assert f'name="t{test.pk}-1-dry_b-1"' in client.get(worksheet).content.decode()

    assert [each.tin.number for each in oven_contents()] == ["A1", "B1"]
    client.post("/oven/", {"tin": "B1", "mass": "120.00"})
    assert [each.tin.number for each in oven_contents()] == ["A1"]
    client.post("/oven/", {"tin": "A1", "mass": "120.00"})
    assert "12.51.800" in page_text(client.get(worksheet)).replace(" ", "")
    client.post(f"{worksheet}submit/")

    client.force_login(lab.engineer)
    assert "Highest dry density ρtop 1.800" in page_text(client.get(f"/review/{sample.pk}/"))
    printed = pdf_text(lab.approve(sample)[0].file.pdf)
    assert "Example method 1" in printed
    assert "5.5* %" in printed
    for page in (lab.project, lab.borehole):
        table = client.get(page.get_absolute_url()).context["results"]
        cells = dict(zip((column.key for column in table.columns), table.rows[0], strict=True))
        assert (cells["densest"][:2], cells["least_air"][:2]) == (("1.800", ""), ("5.5", "assumed"))
    assert not lab.values(sample).keys() & {"w", "rho_d"}  # they are not the ground's own


def test_it_waits_for_a_gs_and_takes_a_measured_one(lab, web):
    lab.test(sample := lab.sample(), "tamping", POINT)
    assert "Tamping: Assume a Gs. Assume Gs" in page_text(web.get(sample.get_absolute_url()))
    # 18 g of soil displace 7.2 g of water, so Gs is 2.5 times the water's 0.9982.
    masses = {"empty": 50, "with_soil": 68, "with_water": 150, "with_soil_and_water": "160.8"}
    lab.test(sample, "particle_density", masses | {"temperature": 20})
    (exported,) = exported_samples("P1")
    air = 1 - Fraction("1.8") * (1 / Fraction("2.4956") + Fraction("0.125"))
    assert exported["other_values"]["least_air"] == pytest.approx(float(air), abs=1e-4)
    assert not exported["assumed"]


def test_each_tin_has_its_own_checks_and_mends(lab):
    with pytest.raises(Refusal, match="Tin A1 still holds an undried specimen") as refused:
        lab.test(lab.sample(), "tamping", WET | {"tin_b": "A1"})
    assert list(refused.value.by_field) == ["1-tin_b-1"]
    test = lab.test(lab.sample(gs="2.5"), "tamping", POINT | {"dry_b": ""})
    mend, _ = lab.enter(test, {"dry_b": "1200.0"}).tests[0].determinations[0].mends
    assert mend.question == "Should “Tin B: dry + tare” be 120.00 g?"


def test_a_schedule_and_a_sheet_can_name_it(lab, web):
    assert methods_named("Light tamp test") == methods_named("TAMPING") == ["tamping"]
    assert "One litre (g)" in web.get("/imports/template.csv").content.decode()
    import_file(
        "Borehole,Depth,Gs,Tamped soil,Tin,Tare,Wet + tare,Dry + tare,"
        "Container B,Tare B,Wet + tare B,Dry + tare B,Tests\n"
        "BH1,1,2.5,2025,A1,20,130,120,B1,20,135,120,\n"
        "BH1,2,,,,,,,,,,,Tamped\n"
        "BH1,3,,,A2,20,130,120,,,,,\n"
    )
    assert [test.method for test in Test.objects.all()] == ["tamping", "tamping", "water_content"]
    assert exported_samples()[0]["other_values"] == pytest.approx(
        {"densest": 1.8, "least_air": 0.055}
    )


def test_it_goes_out_as_ags4_and_comes_back(lab):
    looser = POINT | {"litre": "1800", "tin": "A2", "tin_b": "B2"}
    lab.test(sample := lab.sample(gs="2.5"), "tamping", POINT, looser)
    lab.certify(sample)
    sent, remarks = export("ags", project="P1")
    assert (ags_errors(sent), remarks) == ({}, "")
    assert [row["CMPG_MAXD"] for row in ags_rows(sent, "CMPG")] == ["1.80"]
    points = [
        (row["CMPT_TESN"], row["CMPT_MC"], row["CMPT_DDEN"]) for row in ags_rows(sent, "CMPT")
    ]
    assert points == [("1", "12.5", "1.800"), ("2", "12.5", "1.600")]

    import_file(sent)
    (back,) = exported_samples()
    assert (back["other_values"], back["reported"]) == ({"densest": 1.8}, ["densest"])
    assert "adds nothing" in import_file(sent)
    again, _ = export("ags")
    for group in ("CMPG", "CMPT"):
        assert ags_rows(again, group) == ags_rows(sent, group)


def test_an_export_says_which_method_ags4_has_no_place_for(lab, monkeypatch):
    monkeypatch.setattr(Tamping, "ags", None)
    lab.test(sample := lab.sample(gs="2.5"), "tamping", POINT)
    lab.certify(sample)
    assert "no place for “Tamping”" in export("ags", project="P1")[1]
