"""Ours and another laboratory's are never taken for each other."""

from labtests.services.laboratory.settings import update_laboratory
from tests.exchange.ags.test_ags import group
from tests.exchange.files import ags_rows, export, import_file
from tests.laboratory import TIN


def test_the_accrediting_body_goes_with_our_results_alone(lab):
    update_laboratory(actor=lab.manager, accreditation="Example body 1")
    import_file(group("LNMC", {"LNMC_MC": "25"}), project="P1")
    lab.certify(lab.test(lab.sample("5 m"), "water_content", TIN).sample)
    rows = ags_rows(export("ags", project="P1")[0], "LNMC")
    assert [row["LNMC_CRED"] for row in rows] == ["", "Example body 1"]


def test_fractions_reported_without_a_curve_are_not_drawn_as_approved(lab, web):
    shares = {"GRAG_GRAV": "20.0", "GRAG_SAND": "50.0", "GRAG_FINE": "30.0"}
    import_file(group("GRAG", shares), project="P1")
    svg = web.get(lab.borehole.get_absolute_url()).context["report"].charts["log"].svg
    assert "fines 30 %, sand 50 %, gravel 20 % (reported by another laboratory)" in svg
    assert "Reported by another laboratory" in svg
