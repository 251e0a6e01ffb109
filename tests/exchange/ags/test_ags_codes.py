"""What else an AGS file brings, and how the client's codes go back."""

import pytest

from labtests.models import Borehole, Change, Sample, Test
from labtests.services.bench.project_schedule import change_schedule
from labtests.services.bench.scheduling import describe_test, schedule_test
from labtests.services.guards import Refusal
from labtests.services.review.submission import submit_test
from labtests.services.site.boreholes import update_borehole
from tests.exchange.files import ags_errors, ags_rows, export, exported_samples, group, import_file
from tests.laboratory import TIN, page_text

pytestmark = pytest.mark.django_db


def curve(specimen, *points):
    rows = ({"SPEC_REF": specimen, "GRAT_SIZE": d, "GRAT_PERP": p} for d, p in points)
    return group("GRAT", *rows)


SIEVES = curve("1", ("20", "100"), ("2", "80"), ("0.063", "46"))
PIPETTE = curve("2", ("0.02", "40"), ("0.002", "18"))


@pytest.mark.parametrize("content", [SIEVES + PIPETTE, PIPETTE + SIEVES])
def test_sieving_and_sedimentation_sent_as_two_specimens_are_one_curve(content):
    import_file(content)
    shares = exported_samples()[0]["other_values"]
    assert [shares[name] for name in ("gravel", "sand", "silt", "clay")] == [0.2, 0.34, 0.28, 0.18]
    assert len(ags_rows(export("ags")[0], "GRAG")) == 2


def test_a_second_whole_curve_is_said_to_be_unused():
    import_file(SIEVES + curve("2", ("20", "100"), ("0.063", "12")))
    assert "reported a second grading, which is not used" in str(exported_samples()[0]["findings"])


def triaxial(condition, sample_type="U", kind="UU"):
    key = {"SAMP_TYPE": sample_type}
    stages = (
        {"TRIT_TESN": n, "TRIT_IMC": "25", "TRIT_BDEN": rho}
        for n, rho in (("1", "2.00"), ("2", "2.05"))
    )
    test = group("TRIG", key | {"TRIG_TYPE": kind, "TRIG_COND": condition})
    return test + group("TRIT", *(key | stage for stage in stages))


@pytest.mark.parametrize(
    ("content", "densities"),
    [
        (triaxial("UNDISTURBED", kind="UUM"), 1),
        (triaxial("Undisturbed"), 2),
        (triaxial("", "UT", "UUM"), 1),
        (triaxial("", "B"), 0),
        (triaxial("REMOULDED"), 0),
        (group("CONG", {"CONG_MCI": "25", "CONG_BDEN": "2.00"}), 1),
        (group("CONG", {"CONG_BDEN": "2.00", "CONG_REM": "Recompacted, 2.5 kg"}), 0),
    ],
)
def test_only_undisturbed_specimens_give_a_density_and_none_goes_out(content, densities):
    said = import_file(group("SAMP", {}) + content)
    assert Test.objects.filter(method="density").count() == densities
    assert ("not known to be undisturbed" in said) == (not densities)
    assert not ags_rows(export("ags")[0], "LDEN")


def test_a_specimens_density_is_named_and_gives_way_to_a_density_test(lab, web):
    scheduled = group("LBST", {"LBST_TEST": "Density"})
    import_file(triaxial("UNDISTURBED", kind="UUM") + scheduled, project="P1")
    assert exported_samples("P1")[0]["values"]["rho_d"] == 1.6
    assert Test.objects.filter(status="testing").count() == 1
    page = Sample.objects.get().get_absolute_url()
    assert "density of the triaxial specimen" in page_text(web.get(page))
    import_file(
        group("LDEN", {"LDEN_BDEN": "1.90"}) + group("CONG", {"CONG_BDEN": "2.10"}), project="P1"
    )
    assert exported_samples("P1")[0]["values"]["rho"] == 1.9


def test_organic_matter_is_reported_and_cannot_be_scheduled(lab, web):
    rows = ({"GCHM_CODE": code, "GCHM_RESL": r} for code, r in (("OGM", "4.2"), ("LOI", "9")))
    import_file(group("GCHM", *rows), project="P1")
    assert exported_samples("P1")[0]["other_values"] == {
        "organic_matter": 0.042,
        "loss_on_ignition": 0.09,
    }
    assert "Organic matter" in page_text(web.get(lab.project.get_absolute_url()))
    sent, _ = export("ags", project="P1")
    assert (ags_errors(sent), len(ags_rows(sent, "GCHM"))) == ({}, 2)
    with pytest.raises(Refusal, match="no test method"):
        schedule_test(actor=lab.technician, sample=Sample.objects.get(), method="organic_matter")


def test_a_sample_takes_one_of_our_numbers_only_when_we_are_to_test_it(lab, web):
    def asking(ref, status):
        return {"SAMP_REF": ref, "LBST_TEST": "Moisture content", "LBST_STAT": status}

    def numbers():
        return [each.lab_number[-5:] for each in Sample.objects.order_by("ref")]

    results = group("LNMC", *({"SAMP_REF": ref, "LNMC_MC": "20"} for ref in "2345"))
    import_file(group("LBST", asking("1", ""), asking("2", "NOT REQUIRED")) + results, project="P1")
    assert numbers() == ["-0001", "00001", "00002", "00003", "00004"]
    _, _, third, fourth, _ = Sample.objects.order_by("ref")
    added = web.post(f"{third.get_absolute_url()}tests/new/", {"method": "density"}, follow=True)
    assert "AGS-00002 is now" in page_text(added)
    assert web.get("/search/", {"q": "ags-00002"}).url == third.get_absolute_url()
    change_schedule(actor=lab.technician, project=lab.project, add=[(fourth.pk, "density")])
    import_file(group("LBST", {"SAMP_REF": "5", "LBST_TEST": "PSD"}), project="P1")
    assert numbers() == ["-0001", "00001", "-0002", "-0003", "-0004"]
    assert Change.objects.filter(what="Lab number", old="AGS-00002", sample=third).exists()


def test_the_clients_codes_go_back(lab):
    meanings = [
        ("LOCA_TYPE", "CP", "Cable tool"),
        ("LOCA_TYPE", "RC", "Cored"),
        ("GEOL_LEG", "201", "CLAY"),
    ]
    names = ("ABBR_HDNG", "ABBR_CODE", "ABBR_DESC")
    import_file(
        group("ABBR", *(dict(zip(names, each, strict=True)) for each in meanings))
        + group("LOCA", {"LOCA_ID": "BH1", "LOCA_TYPE": "CP+RC"})
        + group("GEOL", {"LOCA_ID": "BH1", "GEOL_TOP": "0", "GEOL_BASE": "2", "GEOL_LEG": "201"})
        + group(
            "LBST",
            *({"LBSG_REF": "Sch 3", "LBST_TEST": name} for name in ("NMC", "Atterberg", "PSD")),
        ),
        project="P1",
    )
    water = Test.objects.get(method="water_content")
    lab.enter(water, TIN)
    lab.enter(Test.objects.get(method="plastic_limit"), {"tare": "20"})
    describe_test(actor=lab.technician, test=water, options={}, deviations="Dried at 50 C")
    submit_test(actor=lab.technician, test=water)
    lab.approve(water.sample)

    sent, _ = export("ags", project="P1")
    assert not ags_errors(sent)
    assert ags_rows(sent, "LOCA")[0]["LOCA_TYPE"] == "CP+RC"
    assert {tuple(row[h] for h in names) for row in ags_rows(sent, "ABBR")} > {*meanings}
    assert [(r["LBSG_REF"], r["LBST_TEST"], r["LBST_STAT"]) for r in ags_rows(sent, "LBST")] == [
        ("Sch 3", "NMC", "COMPLETED"),
        ("Sch 3", "Atterberg", "IN PROGRESS"),
        ("Sch 3", "PSD", "AWAITING START"),
    ]
    assert [(r["LNMC_DEV"], r["LNMC_REM"]) for r in ags_rows(sent, "LNMC")] == [
        ("Dried at 50 C", "")
    ]
    update_borehole(
        actor=lab.engineer, borehole=Borehole.objects.get(), kind="trial_pit", reason="A pit"
    )
    assert ags_rows(export("ags", project="P1")[0], "LOCA")[0]["LOCA_TYPE"] == "TP"


def test_a_repeated_heading_gives_neither_value():
    content = group("LNMC", {"LNMC_MC": "23.4", "AGAIN": "31.0"}).replace("AGAIN", "LNMC_MC")
    assert "LNMC_MC: Its heading stands twice" in import_file(content)
    assert exported_samples()[0]["values"] == {}


def test_figures_under_a_broken_row_of_units_are_not_read():
    content = group("LDEN", {"LDEN_BDEN": "2.00"}, LDEN_BDEN="kN/m3").replace('m3"', 'm3" x')
    assert "unreadable row of units" in import_file(group("SAMP", {}) + content)
    assert exported_samples()[0]["values"] == {}


def test_a_byte_of_an_old_code_page_is_named():
    content = group("SAMP", {"SAMP_DESC": "425? sieve, 5°"}).encode("cp1252").replace(b"?", b"\xe6")
    assert "Line 4: It is in an old code page, and is read as “425µ sieve" in import_file(content)
    assert Sample.objects.get().description == "425µ sieve, 5°"
