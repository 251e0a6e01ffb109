"""Other laboratories' strength and consolidation results, read from AGS and sent out again."""

import pytest

from labtests.models import Borehole, Sample, Test
from tests.exchange.files import ags_errors, ags_rows, export, exported_samples, group, import_file
from tests.laboratory import page_text

pytestmark = pytest.mark.django_db


def rows(name, headings, *lines):
    """Return a group. `headings` and each line are separated by spaces, and - is a blank."""
    names = [each if "_" in each else f"{name}_{each}" for each in headings.split()]
    values = ([each.strip("-") and each for each in line.split()] for line in lines)
    return group(name, *(dict(zip(names, each, strict=True)) for each in values))


def results(content):
    import_file(content)
    (sample,) = exported_samples()
    return sample["other_values"]


MULTISTAGE = rows("TRIG", "TYPE", "UUM") + rows(
    "TRIT", "TESN CELL DEVF CU", "10 1,600 160 80", "2 100 130 65", "1 50 110 55", "11 - - -"
)
ENVELOPE = rows("SHBG", "SPEC_REF PCOH PHI", "1 5.0 30.0", "2 5.0 30.0", "3 5.0 30.0") + rows(
    "SHBT", "SPEC_REF TESN NORM PEAK", "1 1 50 33.9", "2 2 100 62.7", "3 3 200 120.5"
)
STAGES = rows("CONG", "TYPE IVR", "OEDOMETER 0.900") + rows(
    "CONS", "INCN INCF INCE INMV CVRT", "1 50 0.905 -0.053 Swelled", "2 100 0.860 0.47 2.1"
)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (MULTISTAGE, {"su": 55}),
        (rows("TRIG", "TYPE", "UU") + rows("TRIT", "TESN DEVF", "1 93"), {"su": 46.5}),
        (rows("TRIG", "TYPE", "UNC") + rows("TRIT", "TESN CU", "1 60"), {"su": 60, "qu": 120}),
        (rows("TRIG", "TYPE", "UU") + rows("TRIT", "TESN CU", "1 -60"), {}),
        (rows("TREG", "COH PHI", "8 27.5"), {"c_eff": 8, "phi_eff": 27.5}),
        (ENVELOPE, {"c_eff": 5, "phi_eff": 30}),
        (rows("LVAN", "VNPK VNRM", ">120 14"), {"su_remoulded": 14}),
        (
            rows("CBRT", "TESN TOP BASE", "1 4.4 3.6"),
            {"cbr": 0.04, "cbr_top": 0.044, "cbr_base": 0.036},
        ),
        (rows("CBRT", "TESN TOP BASE", "1 4.5 3.2"), {"cbr_top": 0.045, "cbr_base": 0.032}),
        (rows("CBRT", "TESN TOP", "1 4.5", "2 9.0"), {}),
        (STAGES, {"e_initial": 0.9}),
    ],
)
def test_the_result_that_each_test_gives_its_sample(content, expected):
    assert results(content) == pytest.approx(expected)


def test_they_go_out_as_they_came_and_a_second_import_adds_nothing():
    content = MULTISTAGE + ENVELOPE + STAGES + rows("LVAN", "VNPK", ">120")
    for _ in range(2):
        import_file(content)
    assert sorted(Test.objects.values_list("method", flat=True)) == [
        "oedometer",
        "shear_box",
        "triaxial",
        "vane",
    ]
    exported, _ = export("ags")
    assert not ags_errors(exported)

    def sent(name, *headings):
        return [[row[each] for each in headings] for row in ags_rows(exported, name)]

    assert sent("TRIT", "TRIT_TESN", "TRIT_CELL") == [["1", "50"], ["2", "100"], ["10", "1,600"]]
    assert sent("SHBG", "SPEC_REF") == sent("SHBT", "SPEC_REF") == [["1"], ["2"], ["3"]]
    assert sent("CONS", "CONS_INMV", "CONS_CVRT") == [["-0.053", "Swelled"], ["0.47", "2.1"]]
    assert sent("LVAN", "LVAN_VNPK") == [[">120"]]


def test_stages_that_are_numbered_as_specimens_are_one_test():
    import_file(
        rows("CONG", "SPEC_REF IVR", "1 0.9")
        + rows("CONS", "SPEC_REF INCN INCF", "1 1 50", "2 2 100")
    )
    assert Test.objects.get().determinations.count() == 2


def test_the_pages_show_each_stage_and_plot_the_strength(web):
    import_file(MULTISTAGE + ENVELOPE + STAGES, project="P1")
    page = page_text(web.get(Sample.objects.get().get_absolute_url()))
    for said in (
        "Cell pressure (kPa) 50 100 1600",
        "Strength: that of the first of 3 stages.",
        "Peak envelope",
        "mv (m²/MN) -0.053 0.47",
    ):
        assert said in page
    chart = web.get(Borehole.objects.get().get_absolute_url()).context["report"].charts["stress"]
    assert "Undrained shear strength 55 kPa" in chart.svg


def in_version_3(name, headings, units, *lines):
    def line(fields):
        return ",".join(f'"{each.strip("-")}"' for each in fields.split()) + "\r\n"

    starred = " ".join(
        f"*{each}" for each in f"HOLE_ID SAMP_TOP SAMP_REF SAMP_TYPE {headings}".split()
    )
    data = "".join(line(f"BH1 1.50 1 U {each}") for each in lines)
    return f'"**{name}"\r\n{line(starred)}{line(f"<UNITS> m - - {units}")}{data}\r\n'


def test_version_3_has_its_figures_moved_to_where_ags4_has_them():
    content = in_version_3("TRIG", "TRIG_TYPE TRIG_CU TRIG_PHI", "- kN/m2 deg", "UU 82 4")
    content += in_version_3("TRIX", "TRIX_TESN TRIX_DEVF", "- kN/m", "1 165")
    content += in_version_3("CBRG", "CBRG_SWEL", "mm", "1.5")
    content += in_version_3("CBRT", "CBRT_TESN CBRT_BOT", "- %", "1 3.0")
    content += in_version_3("CONS", "CONS_INCN CONS_INCF CONS_INCV", "- kN/m2 m2/yr", "1 50 2.36")
    assert results(content) == pytest.approx({"su": 82, "cbr": 0.03, "cbr_base": 0.03})
    exported, _ = export("ags")
    assert ags_rows(exported, "TRIG")[0]["TRIG_REM"] == "Friction angle in total stress: 4 deg"
    assert ags_rows(exported, "CBRT")[0]["CBRT_SWEL"] == "1.5"
    assert ags_rows(exported, "CONS")[0]["CONS_REM"] == "cv by an unstated method: 2.36 m2/yr"


def test_in_version_3_pore_pressures_mean_an_effective_stress_test():
    import_file(
        in_version_3("TRIG", "TRIG_PHI", "deg", "26")
        + in_version_3("TRIX", "TRIX_TESN TRIX_PWPF", "- kN/m2", "1 340")
    )
    assert Test.objects.get().method == "effective_triaxial"
