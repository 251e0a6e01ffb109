"""Checks the four tests with a series against hand calculations, from readings to documents."""

import pytest

from labtests.services.derivation.results.deriving import results_of
from labtests.services.guards import Refusal
from tests.exchange.files import ags_errors, ags_rows, export
from tests.laboratory import page_text, pdf_text

from .specimens import EACH, PEAKED, cbr, oedometer, record, shear_box, triaxial


def outcome(lab, test):
    return results_of(test.sample).of_test(test.pk).whole


def figures(lab, test):
    return {name: float(each.value) for name, each in outcome(lab, test).values.items()}


def sent(lab, test, group, *headings):
    lab.certify(test.sample)
    file, _ = export("ags", project="P1")
    assert not ags_errors(file)
    return [[row[f"{group}_{each}"] for each in headings] for row in ags_rows(file, group)]


def test_a_triaxial_fails_at_its_peak_on_the_corrected_area(lab):
    # The area is 1134.1 / 0.95 = 1193.8 mm², so 200 N is 167.53 kPa.
    test = triaxial(lab)
    assert figures(lab, test)["su"] == pytest.approx(83.77, abs=0.01)
    assert sent(lab, test, "TRIT", "CELL", "DEVF", "STRN", "CU", "BDEN", "DDEN") == [
        ["100", "168", "5.0", "84", "1.95", "1.56"]
    ]


def test_an_unconfined_specimen_gives_qu_too(lab):
    found = figures(lab, triaxial(lab, procedure="unconfined"))
    assert (found["qu"], found["su"]) == pytest.approx((167.53, 83.77), abs=0.01)


def test_each_stage_of_a_multistage_triaxial_has_its_own_strength(lab):
    test = triaxial(lab, procedure="multistage")
    record(lab, test, 1, PEAKED[:5], reason="It was stopped at the peak")
    lab.enter(test, {}, {"cell_pressure": 200})
    # At 10 % strain the area is 1260.1 mm², so 250 N is 198.4 kPa.
    record(lab, test, 2, [(3.8, 0.2), (5.7, 0.235), (7.6, 0.25), (9.5, 0.24), (11.4, 0.22)])
    assert sent(lab, test, "TRIT", "CELL", "CU") == [["100", "84"], ["200", "99"]]


def test_a_cbr_is_the_higher_of_its_two_ratios_at_each_end(lab):
    # 1.32 kN is 10 % of 13.2 kN, and 1.8 kN is 9 % of 20 kN. The base is a tenth stronger.
    assert sent(lab, cbr(lab), "CBRT", "TOP", "BASE") == [["10", "11"]]


def test_a_shear_box_gives_the_line_through_its_peaks(lab):
    test = shear_box(lab)
    found = figures(lab, test)
    assert (found["c_eff"], found["phi_eff"]) == pytest.approx((10, 30), abs=0.03)
    assert sent(lab, test, "SHBT", "NORM", "PEAK") == [
        ["50", "38.9"],
        ["100", "67.7"],
        ["200", "125.5"],
    ]


def test_an_oedometer_gives_back_the_soil_that_made_its_readings(lab):
    # 136 g of solids in 88.357 cm³ have e = 0.7542, and they alone would be 11.402 mm high.
    test = oedometer(lab)
    found = figures(lab, test)
    assert found["compression_index"] == pytest.approx(0.9 / 11.402 / 0.30103, abs=0.001)
    assert found["swelling_index"] == pytest.approx(0.3 / 11.402 / 0.60206, abs=0.001)
    assert "sigma_p" not in found
    stages = sent(lab, test, "CONS", "INCF", "IVR", "INCE", "INMV", "CVRT", "CVLG")
    # The fifth stage compresses 18.85 mm by 0.9 mm under 200 kPa more.
    assert stages[4][:4] == ["400", "0.653", "0.574", "0.24"]
    assert [float(cv) for row in stages[:6] for cv in row[4:]] == pytest.approx([2] * 12, rel=0.1)
    assert stages[6][4:] == ["", ""]


def test_a_test_without_its_series_cannot_be_submitted(lab):
    test = lab.test(lab.sample(), "triaxial", {"diameter": 38, "height": 76, "cell_pressure": 50})
    with pytest.raises(Refusal, match="series"):
        lab.submit(test.sample)


@pytest.mark.real_pdfs
def test_all_four_reach_the_review_the_certificate_and_the_job_report(lab, client):
    sample = lab.sample(gs="2.70")
    client.force_login(lab.engineer)
    for enter in EACH:
        assert client.get(enter(lab, sample).get_absolute_url()).status_code == 200
    seen = page_text(client.get(f"/review/{lab.submit(sample).pk}/"))
    lab.certify(sample)
    printed = pdf_text(sample.certificates.get().file.pdf)
    for phrase in ("Mohr's circles", "Penetration (mm)", "Normal stress (kPa)", "0.262", "84"):
        assert phrase in seen
        assert phrase in printed
    own_pages = pdf_text(lab.issue_report().file.pdf).partition("Index of certificates Cert")[0]
    assert {"0.262", "84", "30.0"} <= {each.rstrip("*") for each in own_pages.split()}
