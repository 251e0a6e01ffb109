"""Other laboratories' own files."""

from collections import Counter

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from labtests.exchange.ags.dictionary import SAMPLE_KEY, SPECIMEN_KEY
from labtests.models import Change, Project, Sample, Test
from tests.exchange.files import (
    ags_errors,
    ags_rows,
    export,
    exported_samples,
    import_file,
    real_file,
)
from tests.laboratory import page_text

pytestmark = [pytest.mark.django_db, pytest.mark.slow]

FILES = {
    "small_bom": ({"SAMP": 20, "LNMC": 4, "GRAG": 4, "LLPL": 4}, ["LBST 12"]),
    "portadown_peat": (
        {"SAMP": 751, "LNMC": 244, "LDEN": 5, "GRAG": 141, "GRAT": 3768, "LLPL": 166},
        ["is above the top"],
    ),
    "dlr_woolwich": (
        {"SAMP": 951, "LNMC": 96, "LDEN": 8, "LPDN": 6, "GRAG": 82, "LLPL": 42},
        ["Line 3843: ", "not precise enough to use", "read as non-plastic"],
    ),
    "wigan_assumed_density": (
        {"SAMP": 571, "LNMC": 29, "LDEN": 5, "LPDN": 5, "GRAG": 62, "LLPL": 35},
        ["Line 3905: ", "index of 23 %, but 16 % was reported"],
    ),
    "mattest_cp1252": ({"SAMP": 535, "LNMC": 60, "GRAG": 33, "LLPL": 59}, ["read as non-plastic"]),
    "socotec_no_samp": ({"GRAG": 89, "GRAT": 1410}, ["have no SAMP row"]),
    "hindley_bad_curve": (
        {"SAMP": 105, "LNMC": 11, "GRAG": 4, "LLPL": 11},
        ["Line 315, GRAT_PERP: The curve falls"],
    ),
    "linebreak_in_field": ({"GEOL": 10}, []),
}
# By group, the strengths and the stages' figures that must go out exactly as they came.
STRENGTHS = {
    "TRIT": ("TRIT_CELL", "TRIT_DEVF", "TRIT_CU", "TRIT_STRN", "TRIT_MODE"),
    "TREG": ("TREG_COH", "TREG_PHI"),
    "TRET": ("TRET_CELL", "TRET_DEVF", "TRET_PWPF"),
    "SHBG": ("SHBG_PCOH", "SHBG_PHI", "SHBG_RCOH", "SHBG_RPHI"),
    "SHBT": ("SHBT_NORM", "SHBT_PEAK", "SHBT_RES"),
    "CBRT": ("CBRT_TOP", "CBRT_BASE", "CBRT_SWEL"),
    "CONG": ("CONG_IVR", "CONG_PDEN"),
    "CONS": ("CONS_INCF", "CONS_INCE", "CONS_INMV", "CONS_CVRT", "CONS_CVLG"),
    "LVAN": ("LVAN_VNPK", "LVAN_VNRM"),
}


@pytest.mark.parametrize("name", FILES)
def test_an_ags4_file_imports_whole_shows_its_reports_and_exports_validly(web, name):
    content, (counts, said) = real_file(f"ags/ags4_{name}.ags").read_bytes(), FILES[name]
    printed = import_file(content)
    assert not [text for text in said if text not in printed]
    changes = Change.objects.count()
    import_file(content)
    assert Change.objects.count() == changes

    project = Project.objects.get(code="NEW")
    tested = Sample.objects.filter(pk__in=Test.objects.values("sample"))
    for record in (project, *project.boreholes.all()[:8], *tested[::20]):
        assert web.get(record.get_absolute_url()).status_code == 200

    exported, _ = export("ags")
    assert not ags_errors(exported)
    assert {group: len(ags_rows(exported, group)) for group in counts} == counts
    for group, headings in (each for each in STRENGTHS.items() if each[0].encode() in content):
        sent, returned = (
            {
                (*map(row.get, SPECIMEN_KEY), each, row[each])
                for row in ags_rows(file, group)
                for each in headings
                if row.get(each)
            }
            for file in (content, exported)
        )
        assert sent == returned, group
    if "LNMC" in counts:
        for group, headings in (
            ("SAMP", SAMPLE_KEY),
            ("LNMC", (*SAMPLE_KEY, "SPEC_REF", "LNMC_MC")),
        ):
            sent, returned = (
                Counter(tuple(row[h] for h in headings) for row in ags_rows(file, group))
                for file in (content, exported)
            )
            assert sent == returned


# Holes, samples, water contents, limits, gradings and compaction tests.
ARCHIVES = {
    "ags3_repeated_groups": (13, 618, 9, 24, 7, 0),
    "ags3_compaction": (43, 375, 43, 39, 13, 4),
    "ags3_small_cp1252": (2, 43 + 2, 8, 6, 8, 0),
    "ags3_no_blank_lines": (10, 42, 13, 9, 5, 0),
    "compaction/ags4_lurgan": (24, 193, 68, 39, 44, 9),
    "compaction/ags4_mattest": (87, 910, 62, 50, 57, 13),
}


@pytest.mark.parametrize("name", ARCHIVES)
def test_an_archive_imports_with_its_counts_and_exports_validly(name):
    import_file(real_file(f"ags/{name}.ags").read_bytes())
    exported, _ = export("ags")
    assert not ags_errors(exported)
    groups = ("LOCA", "SAMP", "LNMC", "LLPL", "GRAG", "CMPG")
    assert tuple(len(ags_rows(exported, group)) for group in groups) == ARCHIVES[name]


def test_woolwich_keeps_all_its_gradings():
    import_file(real_file("ags/ags4_dlr_woolwich.ags").read_bytes())
    assert sum("gravel" in each["other_values"] for each in exported_samples()) == 64


def test_moisture_trays_mapped_in_the_browser(lab, web):
    upload = SimpleUploadedFile("trays.xlsx", real_file("sheets/moisture_trays.xlsx").read_bytes())
    url = web.post(f"/projects/{lab.project.pk}/import/", {"file": upload}).url
    assert "The sheet names no borehole." in page_text(web.get(url))

    preview = web.get(url, {"borehole": "Cores"})
    assert "108 of the sheet's own results" in page_text(preview)
    assert [notice.message for notice in preview.context["plan"].said("To look at")] == [
        "Cores · 81. The sheet says 63.15 %; its readings give 101.7 %.",
        "Cores · 155. The sheet says 28.55 %, but it lacks the readings to give that.",
        "Cores · 155. Water content: Tin 1 has no value for “Wet + tare”.",
    ]
    web.post(f"{url}?borehole=Cores")
    samples = {each["ref"]: each["values"] for each in exported_samples("P1")}
    assert (len(samples), samples["155"]) == (110, {})
    assert samples["131"]["w"] == pytest.approx(0.71 / 1.1)


def test_a_compaction_sheet_gives_a_curve_for_each_effort():
    printed = import_file(real_file("sheets/proctor_density.csv").read_bytes(), "--borehole", "Mix")
    assert "10 of the sheet's own results" in printed
    assert [each.options["procedure"] for each in Test.objects.all()] == ["d698", "d1557"]
    standard = exported_samples()[0]
    densest = (3583.5 - 1484.5) / 937.4 / 1.113748
    assert standard["other_values"]["rho_d_max"] == pytest.approx(densest, abs=0.005)
    assert "rho" not in standard["values"]


def test_a_sheet_of_casagrande_trials_gives_liquid_limits():
    printed = import_file(
        real_file("sheets/liquid_limit_raw.csv").read_bytes(), "--borehole", "Mix"
    )
    assert "Liquid limit weighings: 140 added" in printed
    first = exported_samples()[0]
    # w is 17.7, 18.2 and 18.3 % at 29, 22 and 19 blows.
    assert (first["other_values"], first["values"]) == ({"LL": 0.18}, {})


def test_a_sheet_of_dry_cores_asks_which_volume_is_meant():
    content, flags = real_file("sheets/core_dry_masses_cr.csv").read_bytes(), ["--borehole", "AL"]
    with pytest.raises(CommandError, match="“Volume” can be one column only"):
        import_file(content, *flags)
    for heading in ("CoreVolume_cm3", "CoreSleeveMass_g", "NonsoilMassLarge_g"):
        flags += ["--column", f"{heading}="]
    import_file(content, *flags)
    assert exported_samples()[0]["values"]["rho_d"] == pytest.approx(1003.2 / 839.9)
