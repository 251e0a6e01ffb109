import unicodedata
from io import BytesIO

import pytest
from pypdf import PdfReader

from labtests.models import Certificate
from labtests.services.guards import Refusal
from labtests.services.laboratory.people import update_person
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.site.projects import update_project
from tests.laboratory import CYLINDER, TIN, page_text, pdf_text
from tests.methods.compaction.test_field_density import gauged
from tests.methods.test_grading_and_limits import sieve_2
from tests.validation.examples import LL_1, PL_1

pytestmark = pytest.mark.real_pdfs

FLASK = {"empty": 100, "with_soil": 180, "with_soil_and_water": 400.8, "with_water": 350}


def full_sample(lab, **fields):
    dates = {"sampled_on": "2026-03-02", "received_on": "2026-03-04"}
    key = {"ref": "U1", "type": "U", "client_id": "C7", "condition": "Sealed"}
    sample = lab.sample(**dates | key | {"description": "Soft grey clay"} | fields)
    lab.test(sample, "water_content", TIN, TIN)
    lab.test(sample, "density", CYLINDER | {"diameter": [38, 38.1, 37.9]} | TIN, water="trimmings")
    lab.test(sample, "particle_density", *[FLASK | {"temperature": 20}] * 2)
    return sample


@pytest.mark.parametrize(("paper", "height"), [("a4", 842), ("us-letter", 792)])
def test_it_carries_every_item_of_clause_7_8_2_1_on_one_pdf_a_page(lab, paper, height):
    update_laboratory(actor=lab.manager, paper=paper, public_address="https://lab.example")
    client = {"client": "Example client", "client_contact": "2 Example Lane\n555 0100"}
    update_project(actor=lab.engineer, project=lab.project, sampling="Driven tubes", **client)
    (certificate,) = lab.certify(full_sample(lab))

    (page,) = PdfReader(BytesIO(certificate.file.pdf)).pages
    assert round(page.mediabox.height) == height
    assert b"<pdfaid:part>2</pdfaid:part>" in certificate.file.pdf
    assert (
        page["/Annots"][0].get_object()["/A"]["/URI"]
        == f"https://lab.example/verify/{certificate.token}/"
    )
    printed = pdf_text(certificate.file.pdf)
    items = {
        "a": ["Test certificate"],
        "b": ["Example Soils", "1 Example Road"],
        "c": ["Tested at the laboratory"],
        "d": ["C-00001", "Page 1 of 1", "End of certificate C-00001"],
        "e": ["Example client", "555 0100"],
        "f": ["ISO 17892-1", "ISO 17892-2", "ISO 17892-3"],
        "g": ["Soft grey clay", certificate.sample.lab_number, "Sealed"],
        "h": ["Sampled 2 Mar 2026", "Received 4 Mar 2026"],
        "i": ["Tested by technician, "],
        "j": [certificate.file.data["date"]],
        "k": ["Driven tubes"],
        "l": ["relate only to the items tested"],
        "m": ["1.95 ± 0.03 Mg/m³"],
        "n": ["No deviations from the methods were recorded."],
        "o": ["Approved by engineer"],
        "p": ["No result is from an external provider"],
    }
    assert not {
        item: phrase
        for item, phrases in items.items()
        for phrase in phrases
        if phrase not in printed
    }


@pytest.mark.parametrize(("standard", "w"), [("ISO", "28.7"), ("BS", "29"), ("IS", "29")])
def test_results_are_at_the_methods_precision_and_assumed_ones_are_marked(lab, standard, w):
    update_project(actor=lab.engineer, project=lab.project, standard=standard)
    printed = pdf_text(lab.certify(lab.cylinder())[0].file.pdf)
    assert f"Density specimen's water content w {w}" in printed
    assert "e 0.803*" in printed
    assert "* Based on Gs = 2.73, assumed for the sample" in printed


@pytest.mark.parametrize(
    "text", ["Żółć gęślą", "Đất sét Nguyễn", "Глина мягкая", "= #x *y* $z$ <a> @b ≤ 5"]
)
def test_names_and_markup_print_as_typed(lab, text):
    printed = pdf_text(lab.certify(lab.cylinder(description=text))[0].file.pdf)
    assert text in unicodedata.normalize("NFC", printed)


def test_arabic_is_set_in_its_own_font(lab):
    (certificate,) = lab.certify(lab.cylinder(description="طين رمادي (BH1)"))
    assert b"NotoSansArabic" in certificate.file.pdf


def test_long_unbroken_text_wraps(lab):
    (certificate,) = lab.certify(lab.cylinder(description="W" * 300))
    lines = PdfReader(BytesIO(certificate.file.pdf)).pages[0].extract_text().splitlines()
    counts = [line.count("W") for line in lines if "WWW" in line.replace("\u200b", "")]
    assert sum(counts) == 300
    assert max(counts) < 40


def test_a_character_that_cannot_print_is_named_with_its_field_and_takes_no_number(lab):
    with pytest.raises(Refusal, match=r"U\+F0B7.*sample's description"):
        lab.certify(lab.cylinder(description="\uf0b7 Grey clay"))
    assert not Certificate.objects.exists()
    assert lab.certify(lab.cylinder())[0].number == "C-00001"


def test_a_laboratory_chooses_its_prefix_its_statement_and_whether_readings_follow(lab):
    assert "Appendix: readings" in pdf_text(lab.certify(lab.cylinder())[0].file.pdf)
    settings = {"certificate_prefix": "ES.26", "statement": "Our own words", "omits_readings": True}
    update_laboratory(actor=lab.manager, **settings)
    update_person(actor=lab.manager, person=lab.engineer, job_title="Principal engineer")
    lab.engineer.refresh_from_db()
    printed = pdf_text(lab.certify(lab.cylinder())[0].file.pdf)
    for said in ("ES.26-00001", "Our own words", "Approved by engineer Principal engineer"):
        assert said in printed
    assert "Appendix" not in printed


@pytest.mark.parametrize("paper", ["a4", "us-letter"])
def test_five_kinds_of_test_fit_one_page_and_every_page_names_the_sample(lab, paper):
    def certified():
        sieve_2(lab, sample := full_sample(lab))
        lab.test(sample, "liquid_limit", *LL_1, procedure="casagrande")
        lab.test(sample, "plastic_limit", *PL_1)
        return sample, PdfReader(BytesIO(lab.certify(sample)[0].file.pdf)).pages

    update_laboratory(actor=lab.manager, paper=paper, omits_readings=True)
    assert len(certified()[1]) == 1
    update_laboratory(actor=lab.manager, omits_readings=False)
    sample, pages = certified()
    assert len(pages) > 1
    assert all(f"Sample {sample}" in page.extract_text() for page in pages)


def test_each_measurement_that_was_made_once_is_named(lab):
    printed = pdf_text(lab.certify(lab.cylinder())[0].file.pdf)
    assert (
        "The density test's water content and the bulk density were each measured once" in printed
    )


def test_a_field_density_is_at_a_location_and_a_laboratory_test_is_from_a_borehole(lab, web):
    sample = gauged(lab).sample
    (field,), (laboratory,) = lab.certify(sample), lab.certify(lab.cylinder())
    place = sample.borehole.name
    assert f"Location {place}" in page_text(web.get(sample.get_absolute_url()))
    assert field.file.data["report"]["facts"][0] == ["Location", place]
    assert laboratory.file.data["report"]["facts"][0] == ["Borehole", place]


def test_a_limits_certificate_has_no_phase_quantities_prompts_or_assumed_gs(lab):
    lab.test(sample := lab.sample(gs="2.70"), "liquid_limit", *LL_1, procedure="casagrande")
    lab.test(sample, "plastic_limit", *PL_1)
    printed = pdf_text(lab.certify(sample)[0].file.pdf)
    assert "Liquid limit LL 26 % Plastic limit PL 16 % Plasticity index PI 10 %" in printed
    assert not [each for each in ("Gs", "needs", "if none", "USCS", "Void") if each in printed]
