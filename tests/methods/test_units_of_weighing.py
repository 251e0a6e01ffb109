"""A US project chooses grams or pounds for each kind of heavy weighing."""

import pytest

from labtests.models import Project, Reading
from labtests.selectors.samples import samples
from labtests.services import derive_phase_properties
from labtests.services.bench.worksheets import create_worksheet
from labtests.services.derivation.certificates.review import reissues_of
from labtests.services.site.projects import update_project
from tests.laboratory import opened_form, page_text, pdf_text

# For each field of the project: a method, its options, a cell of that kind, and the cell's label.
KINDS = {
    "mould_mass_unit": ("compaction", {}, "full", "Mould + soil"),
    "field_mass_unit": ("field_density", {"procedure": "cutter"}, "full", "Cutter + soil"),
    "specimen_mass_unit": (
        "density",
        {"procedure": "volume", "water": "trimmings"},
        "mass",
        "Soil, with mould",
    ),
}


def units_read(lab):
    """Return the unit that a bare number gets in each kind of weighing. A tin is always in g."""
    units = []
    for method, options, cell, _ in KINDS.values():
        test = lab.test(lab.sample(), method, {cell: "13.43", "tare": "20"}, **options)
        saved = {r.cell: r.amount for r in Reading.objects.filter(determination__test=test)}
        assert str(saved["tare"]) == "20 g"
        units.append(saved[cell].unit.symbol)
    return units


def test_until_someone_chooses_only_moulds_are_weighed_in_grams(lab, client):
    client.force_login(lab.engineer)
    sent = {"code": "P1", "name": "Quay", "standard": "ASTM", "units": "us"}
    client.post(f"/projects/{lab.project.pk}/edit/", sent)  # as an older program would send it
    assert Project.objects.get().units == "us"
    assert units_read(lab) == ["g", "lb", "lb"]


def test_an_si_project_weighs_everything_in_grams(lab):
    update_project(actor=lab.engineer, project=lab.project, **dict.fromkeys(KINDS, "lb"))
    assert units_read(lab) == ["g", "g", "g"]


@pytest.mark.parametrize("kind", KINDS)
def test_the_chosen_unit_heads_every_sheet_and_reads_a_bare_number(lab, client, kind):
    client.force_login(lab.engineer)
    address, chosen = f"/projects/{lab.project.pk}/edit/", dict.fromkeys(KINDS, "g") | {kind: "lb"}
    client.post(address, opened_form(client, address) | chosen | {"units": "us"})
    assert units_read(lab) == list(chosen.values())

    method, options, _, label = KINDS[kind]
    test = lab.test(lab.sample(), method, **options)
    worksheet = create_worksheet(actor=lab.technician, tests=[test])
    for text in (
        page_text(client.get(test.get_absolute_url())),
        page_text(client.get(f"/worksheets/{worksheet.pk}/")),
        pdf_text(client.get(f"/worksheets/{worksheet.pk}/blank.pdf").content),
    ):
        assert f"{label} (lb)".replace(" ", "") in text.replace(" ", "")


def test_choosing_a_unit_changes_no_reading_and_no_certificate(lab):
    update_project(actor=lab.engineer, project=lab.project, units="us")
    cells = {"volume": "0.25", "mass": "30.75"}
    test = lab.test(lab.sample(), "density", cells, procedure="volume", water="dry")
    (certificate,) = lab.certify(test.sample)
    update_project(actor=lab.engineer, project=lab.project, specimen_mass_unit="g")
    assert lab.values(test.sample)["rho_d"] == pytest.approx(123 * 0.016018463)
    assert reissues_of([samples().get(pk=certificate.sample_id)]) == []


@pytest.mark.parametrize(
    ("mould", "full", "first"),
    [
        ("4196", "13.43", "Change “Mould + soil” to 13.43 lb"),
        ("9.25 lb", "13.43", "Change “Mould + soil” to 13.43 lb"),
        ("9.25", "13.43", "Change both to 9.25 lb and 13.43 lb"),
        ("4196", "6.092", "Change “Mould + soil” to 6.092 kg"),
        ("4196", "609.2", "Change “Mould + soil” to 6092 g"),
    ],
)
def test_a_missing_unit_is_offered_before_a_misplaced_point(lab, mould, full, first):
    update_project(actor=lab.engineer, project=lab.project, units="us", standard="ASTM")
    test = lab.test(lab.sample(), "compaction", {"mould_mass": mould}, tins="none")
    lab.enter(test, {"volume": "0.0333", "w": "12"})
    lab.enter(test, {"full": full})
    (point,) = derive_phase_properties(test.sample).of_test(test.pk).determinations
    assert point.mends[0].action == first


def test_a_later_point_gets_no_suggestion_that_rests_on_a_doubtful_mould(lab):
    update_project(actor=lab.engineer, project=lab.project, units="us", standard="ASTM")
    first = {"mould_mass": "9.30", "volume": "0.0333", "w": "12", "full": "13.20"}
    test = lab.test(lab.sample(), "compaction", first, {"w": "14", "full": "13.45"}, tins="none")

    def suggested():
        points = derive_phase_properties(test.sample).of_test(test.pk).determinations
        return [mend.action for point in points for mend in point.mends[:1]]

    assert suggested() == ["Change both to 9.30 lb and 13.20 lb"]
    lab.enter(test, {"mould_mass": "9.30 lb", "full": "13.20 lb"}, reason="Wrong unit")
    assert suggested() == ["Change “Mould + soil” to 13.45 lb"]
