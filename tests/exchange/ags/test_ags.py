from contextlib import suppress

import pytest
from django.core.exceptions import PermissionDenied
from django.core.management import CommandError
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from labtests.exchange.import_choices import Choices
from labtests.exchange.import_files import ImportFile
from labtests.models import Sample, Stratum, Test
from labtests.reports.site.table_footnotes import for_reading
from labtests.services.bench.scheduling import void_test
from labtests.services.guards import Refusal
from labtests.services.importing.planning import plan_import
from labtests.services.site.boreholes import update_borehole
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample
from tests.exchange.files import (
    KEY,
    ags_errors,
    ags_rows,
    export,
    exported_samples,
    group,
    import_file,
)
from tests.installation import POSTGRESQL
from tests.laboratory import TIN, amount, page_text, pdf_text
from tests.methods.test_grading_and_limits import sieve_2
from tests.validation.examples import LL_1, PL_1

pytestmark = pytest.mark.django_db

SITE = (
    group(
        "GEOL",
        {
            "LOCA_ID": "BH1",
            "GEOL_TOP": "0.00",
            "GEOL_BASE": "3.00",
            "GEOL_DESC": 'Dips 5°,\r\n8" thick',
        },
    )
    + group("SAMP", {})
    + group("LNMC", {"LNMC_MC": "25"})
    + group("LDEN", {"LDEN_MC": "25", "LDEN_BDEN": "2.00", "LDEN_DDEN": "1.60"})
    + group("LPDN", {"LPDN_PDEN": "#2.65"})
    + group(
        "GRAT",
        *(
            {"GRAT_SIZE": d, "GRAT_PERP": p}
            for d, p in (("2.00", "90"), ("0.0630", "60"), ("20.0", "100"))
        ),
    )
    + group("LLPL", {"LLPL_LL": "45", "LLPL_PL": "20", "LLPL_PI": "25"})
)


@pytest.mark.parametrize(
    "content",
    [
        SITE.encode("utf-8-sig"),
        SITE.encode("cp1252"),
        SITE.encode("utf-16"),
        SITE.replace("\r\n", "\n").encode(),
        SITE.replace("\r\n", "\r").encode(),
    ],
    ids=["mark", "cp1252", "utf-16", "lf", "cr"],
)
def test_reported_results_feed_the_same_derivation(content):
    import_file(content)
    (sample,) = exported_samples()
    assert sample["values"]["e"] == pytest.approx(2.65 / 1.6 - 1)
    assert (sample["words"]["uscs"], sample["other_values"]["LI"]) == ("CL", 0.2)
    assert "e" in {*sample["assumed"]} & {*sample["reported"]}
    assert Stratum.objects.get().description == 'Dips 5°, 8" thick'


def test_they_are_marked_and_never_certified_as_ours(lab, web):
    import_file(SITE, project="P1")
    sample = Sample.objects.get()
    for shown in (
        page_text(web.get(sample.get_absolute_url())),
        pdf_text(web.get(f"/samples/{sample.pk}/draft.pdf").content),
    ):
        assert "† Reported by another laboratory" in shown
    lab.test(sample, "water_content", TIN | {"wet": "140"})
    assert "25.0 %. The reported result is 50.0 %." in lab.findings(sample)["note", "other_test"]
    assert "Bulk density" not in pdf_text(lab.certify(sample)[0].file.pdf)


def test_a_stated_soil_method_is_preferred_and_nothing_is_averaged():
    soil = {"SPEC_REF": "1", "LNMC_MC": "354", "LNMC_METH": "BS 1377 : Part 2"}
    import_file(group("LNMC", soil, {"SPEC_REF": "2", "LNMC_MC": "63", "LNMC_LAB": "Chemistry"}))
    (sample,) = exported_samples()
    assert sample["values"] == {"w": 3.54}
    assert "Chemistry gives w = 63.0 %" in sample["findings"][0]["message"]


@pytest.mark.parametrize(
    ("text", "values", "said"),
    [
        (group("LNMC", {"LNMC_MC": "938"}), {"w": 9.38}, "Water content results: 1 added"),
        (group("LNMC", {"LNMC_MC": "-21"}), {"w": None}, "-21 %, which is impossible"),
        (group("LNMC", {"LNMC_MC": "<1"}), {"w": None}, "Line 4, LNMC_MC: “<1” is not a number"),
        (
            group("LDEN", {"LDEN_BDEN": "19.62"}, LDEN_BDEN="kN/m3"),
            {"rho": 2},
            "Density results: 1",
        ),
        (
            group("LDEN", {"LDEN_BDEN": "1850"}, LDEN_BDEN="kg/m3"),
            {"rho": 1.85},
            "Density results: 1",
        ),
        (
            group("LDEN", {"LDEN_MC": "25", "LDEN_BDEN": "2.00", "LDEN_DDEN": "1.40"}),
            {"rho_d": 1.6},
            "give ρd = 1.60 Mg/m³, not 1.40",
        ),
        (group("LPDN", {"LPDN_PDEN": "2"}), {"Gs": None}, "not precise enough to use"),
        (
            group("LLPL", {"LLPL_LL": "30", "LLPL_PL": "NP"}),
            {"PL": "NP", "LL": 0.3},
            "limits results: 1",
        ),
        (
            group("LLPL", {"LLPL_LL": "0", "LLPL_PL": "0"}),
            {"PL": "NP", "LL": None},
            "read as non-plastic",
        ),
        (
            group("LLPL", {"LLPL_LL": "30", "LLPL_PL": ""}),
            {"PL": None, "PI": None},
            "have no SAMP row",
        ),
        (group("SAMP", {"SAMP_BASE": "1.00"}), {}, "is above the top"),
        (group("SAMP", {}) + group("CHEM", {}), {}, "CHEM (1)"),
    ],
)
def test_each_quirk_is_read_as_it_is_meant(text, values, said):
    assert said in import_file(text)
    (sample,) = exported_samples()
    found = sample["values"] | sample["other_values"] | sample["words"]
    assert {name: found.get(name) for name in values} == pytest.approx(values)


@pytest.mark.parametrize(
    "fault",
    [
        '"DATA","BH1","2.00","8" tube","U",""',
        '"DATA","BH1","2.00","U"',
        '"DATA","BH1","x","","",""',
    ],
)
def test_a_faulty_row_is_named_and_the_rest_go_in(fault):
    text = group("SAMP", {}).rstrip() + f'\r\n{fault}\r\n"DATA","BH1","3.00","3","U",""\r\n'
    assert "Refused. Line 5, SAMP" in import_file(text)
    assert [sample["top"] for sample in exported_samples()] == [1.5, 3]


def test_a_schedule_becomes_scheduled_tests():
    names = (
        "Atterberg 4 Point",
        "BS 1377-2 : Moisture Content",
        "Natural water content of rock sample",
    )
    printed = import_file(group("LBST", *({"LBST_TEST": name} for name in names)))
    assert [test.method for test in Test.objects.all()] == [
        "liquid_limit",
        "plastic_limit",
        "water_content",
    ]
    assert "no method for: “Natural water content of rock sample”" in printed


def test_keys_go_back_exactly_as_they_came_even_after_an_edit(lab, web):
    keys = [
        {
            "LOCA_ID": "A/1 #2 ",
            "SAMP_TOP": "01.5",
            "SAMP_REF": " 01",
            "SAMP_TYPE": "WS+HY",
            "SAMP_ID": "X",
        },
        {"LOCA_ID": "A/1 #2 ", "SAMP_TOP": "", "SAMP_REF": "", "SAMP_TYPE": "", "SAMP_ID": "X"},
    ]
    import_file(group("SAMP", *keys))
    sample = Sample.objects.earliest("pk")
    typed = {
        "borehole": sample.borehole_id,
        "top": "1.5",
        "ref": " 01",
        "type": "WS+HY",
        "client_id": "X",
    }
    assert (
        web.post(f"/samples/{sample.pk}/edit/", typed | {"description": "Grey"}).status_code == 302
    )
    exported, _ = export("ags")
    assert [{h: row[h] for h in KEY} for row in ags_rows(exported, "SAMP")] == keys
    assert not ags_errors(exported)


def test_our_own_results_export_validly_and_unapproved_ones_only_on_request(lab):
    update_project(actor=lab.engineer, project=lab.project, name="Łódź\nquay", standard="ASTM")
    sample = lab.cylinder(ref="U1", type="U")
    sieve_2(lab, sample)
    lab.test(sample, "liquid_limit", *LL_1)
    lab.test(sample, "plastic_limit", *PL_1)
    lab.certify(sample)
    lab.test(sample, "water_content", TIN)

    exported, said = export("ags", project="P1")
    assert not ags_errors(exported)
    assert (ags_rows(exported, "PROJ")[0]["PROJ_NAME"], "transliterated" in said) == (
        "Lodz quay",
        True,
    )
    (density,), (limits,), (grading,) = (ags_rows(exported, g) for g in ("LDEN", "LLPL", "GRAG"))
    assert [density[f"LDEN_{h}"] for h in ("MC", "BDEN", "DDEN")] == ["28.7", "1.95", "1.51"]
    assert [limits[f"LLPL_{h}"] for h in ("LL", "PL", "PI")] == ["26", "16", "10"]
    assert grading["GRAG_GRAV"] == "37.1"  # above 2 mm, though the project is ASTM
    assert not ags_rows(exported, "LNMC")

    exported, _ = export("ags", "--unapproved", project="P1")
    assert not ags_errors(exported)
    assert ags_rows(exported, "LNMC")[0]["LNMC_REM"] == "PRELIMINARY: not approved"


def test_an_export_says_when_the_clients_keys_make_it_invalid(lab):
    lab.sample(ref="U1"), lab.sample(ref="U1")
    update_sample(actor=lab.technician, sample=lab.sample(), ref="عينة", top=amount("5 ft"))
    _, said = export("ags", project="P1")
    assert "SAMP has 2 rows with the key BH1 | 1.50 | U1" in said
    assert "SAMP_REF “عينة” has characters that AGS4 does not allow." in said
    assert "It is exported unchanged" in said


def test_a_file_with_nothing_in_it_is_refused():
    with pytest.raises(CommandError, match="holds no locations"):
        import_file('"GROUP","PROJ"\r\n')


pieces = st.sampled_from(
    ['"', ",", "\r\n", "0", "-", "1e9", "#", "NP", '"DATA",', '"GROUP","LDEN"', "é", ""]
)
damage = st.lists(
    st.tuples(st.integers(0, len(SITE)), st.integers(0, 6), pieces | st.text(max_size=3)),
    min_size=1,
    max_size=6,
)
INTACT = group("LNMC", {"LOCA_ID": "BH0", "LNMC_MC": "31"})


def planned_samples(lab, text):
    incoming = ImportFile("damaged", text.encode(), Choices()).read(lab.project)
    plan = plan_import(lab.engineer, lab.project, incoming)
    assert plan.added["Samples"] == len(incoming.samples)
    return incoming.samples


@given(damage)
@settings(max_examples=100, derandomize=False)
@seed(bool(POSTGRESQL))  # each database gets different examples
def test_damage_gives_no_traceback_and_spares_the_group_before_it(lab, edits):
    text = SITE
    for at, length, piece in edits:
        text = text[:at] + piece + text[at + length :]
    if "\0" in text or not text.startswith('"GROUP","GEOL"'):
        with suppress(Refusal):  # a NUL or a damaged first line may cost the whole file
            planned_samples(lab, text)
    samples = planned_samples(lab, INTACT + text.replace("\0", ""))
    (intact,) = (sample for sample in samples if sample.key.borehole == "BH0")
    assert [result.source["row"] for result in intact.results] == [{"LNMC_MC": "31"}]


def test_a_revised_result_is_listed_and_takes_the_place_of_the_earlier_one():
    first, revised = (group("LNMC", {"LNMC_MC": w}) for w in ("16", "61"))
    import_file(first)
    assert "Revised: LNMC_MC 16 → 61." in import_file(revised)
    assert "adds nothing" in import_file(first)
    assert [each.status for each in Test.objects.all()] == ["void", "reported"]
    assert exported_samples()[0]["values"]["w"] == 0.61
    assert [row["LNMC_MC"] for row in ags_rows(export("ags")[0], "LNMC")] == ["61"]


def test_our_plastic_limit_counts_before_a_reported_np(lab):
    import_file(group("LLPL", {"LLPL_LL": "40", "LLPL_PL": "NP"}), project="P1")
    lab.test(Sample.objects.get(), "plastic_limit", {"tare": 20, "wet": 32, "dry": 30})
    assert exported_samples("P1")[0]["other_values"]["PI"] == 0.2


def test_only_an_engineer_voids_a_reported_test(lab):
    import_file(group("LNMC", KEY | {"LNMC_MC": "25"}))
    test = Test.objects.get()
    with pytest.raises(PermissionDenied):
        void_test(actor=lab.technician, test=test, reason="Not ours")
    void_test(actor=lab.engineer, test=test, reason="Not ours")
    assert "w" not in exported_samples()[0]["values"]


def water(name, *rows):
    return group("LOCA", *({"LOCA_ID": "BH1"} | row for row in rows)).replace(
        'LOCA"', f'{name}"', 1
    )


@pytest.mark.parametrize(
    ("strikes", "levels", "said"),
    [
        (["7.50", "4.10"], [], "4.10 m deep, from a water strike "),
        (["4.10"], [("20", "1.70"), ("5", "3.00")], "1.70 m deep, from a water strike at 4.10 m"),
        (["0.00", ""], [], "not recorded"),
    ],
)
def test_the_water_table_comes_from_the_first_strike_until_one_is_entered(
    lab, web, strikes, levels, said
):
    risen = [{"WSTG_DPTH": "4.10", "WSTD_NMIN": n, "WSTD_POST": level} for n, level in levels]
    content = water("WSTG", *({"WSTG_DPTH": each} for each in strikes))
    import_file(SITE + content + (water("WSTD", *risen) if risen else ""), project="P1")
    page = lab.borehole.get_absolute_url()
    assert f"Water table {said}" in page_text(web.get(page))
    update_borehole(actor=lab.engineer, borehole=lab.borehole, water_depth=amount("2 m"))
    assert "strike" not in page_text(web.get(page))


def test_what_they_reported_is_told_from_what_is_derived_and_said_once(lab, web):
    import_file(SITE, project="P1")
    (sample,) = exported_samples("P1")
    assert {"fines", "e", "LI"} <= set(sample["derived"]) < set(sample["reported"])
    assert not {"w_natural", "LL", "rho"} & set(sample["derived"])
    address = f"/projects/{lab.project.pk}/"
    printed = pdf_text(web.get(f"{address}report.pdf").content)
    assert "All these results were reported by another laboratory." in printed
    assert "†" not in printed
    assert "Fines (%)§" in printed

    lab.test(lab.sample("5 m"), "water_content", TIN)
    table = for_reading(web.get(address).context["results"])
    columns = {
        each.key: (each.marks, table.rows[0][index].marks)
        for index, each in enumerate(table.columns)
    }
    assert [columns[name] for name in ("w_natural", "LL", "fines")] == [
        *(("", "reported"), ("reported", ""), ("derived", ""))
    ]
