import pytest
from django.core.exceptions import PermissionDenied

from labtests.models import Change, Reading, Test
from labtests.services.bench.entries import Entry
from labtests.services.bench.readings import record_readings
from labtests.services.bench.recorder import Conflict, ReasonNeeded
from labtests.services.bench.scheduling import describe_test, void_test
from labtests.services.guards import Refusal
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample, void_sample
from tests.laboratory import CYLINDER, TIN, amount


@pytest.mark.parametrize(
    ("slip", "key", "reason"),
    [
        ({"wet": "abc"}, "1-wet-1", "not a number"),
        ({"tare": "-1"}, "1-tare-1", "negative"),
        ({"wet": "100", "dry": "120"}, "1-dry-1", "Swap the wet and dry masses?"),
        ({"dry": "20.00"}, "1-dry-1", "not above the tare"),
        ({"wet": "15", "dry": ""}, "1-wet-1", "not above the tare"),
        ({"tin": "T\x00"}, "1-tin-1", "ordinary characters"),
        ({"blows": "25"}, "1-blows-1", "no cell for “25”"),
    ],
)
def test_impossible_entries_are_refused_and_nothing_is_saved(lab, slip, key, reason):
    test = lab.test(lab.sample(), "water_content")
    with pytest.raises(Refusal) as caught:
        lab.enter(test, TIN | slip, TIN)
    assert reason in caught.value.by_field[key]
    assert not Reading.objects.exists()


def test_a_size_of_zero_is_refused(lab):
    with pytest.raises(Refusal, match="Diameter must be above 0"):
        lab.test(lab.sample(), "density", CYLINDER | {"diameter": "0"})


def test_todays_dry_mass_above_yesterdays_wet_one_is_saved_as_an_error(lab):
    sample = lab.sample()
    test = lab.test(sample, "water_content", TIN | {"dry": ""}, TIN)
    lab.enter(test, {"dry": "130"})
    assert ("error", "dry_above_wet") in lab.findings(sample)
    assert lab.values(sample) == {}


def test_a_correction_needs_a_reason_and_keeps_the_old_value(lab):
    sample = lab.sample()
    test = lab.test(sample, "water_content", TIN)
    with pytest.raises(ReasonNeeded):
        lab.enter(test, {"wet": "140.0"})
    lab.enter(test, {"wet": "140.0"}, reason="Misread")
    assert [str(r) for r in Reading.objects.filter(cell="wet")] == ["120.00 g", "140.0 g"]
    last = sample.changes.first()
    assert (last.by, last.old, last.new, last.reason) == (
        lab.technician,
        "120.00 g",
        "140.0 g",
        "Misread",
    )


def test_an_entry_made_without_seeing_the_saved_one_is_a_conflict(lab):
    test = lab.test(lab.sample(), "water_content", TIN)
    with pytest.raises(Conflict, match=r"technician entered 120\.00 g"):
        record_readings(actor=lab.engineer, test=test, entries=[Entry(1, "wet", "121", seen="")])


def test_a_resent_entry_is_stored_once_even_after_it_was_corrected(lab):
    test, entry = lab.test(lab.sample(), "water_content"), Entry(1, "wet", "50", seen="")
    record_readings(actor=lab.technician, test=test, entries=[entry])
    lab.enter(test, {"wet": "51"}, reason="Misread")
    record_readings(actor=lab.technician, test=test, entries=[entry])
    assert [str(reading) for reading in Reading.objects.all()] == ["50 g", "51 g"]


def test_readings_keep_their_unit_when_the_project_changes_its_own(lab):
    sample = lab.cylinder()
    before = lab.values(sample)["rho"]
    update_project(actor=lab.engineer, project=lab.project, units="us")
    assert lab.values(sample)["rho"] == before


def test_a_change_of_procedure_may_not_hide_a_reading(lab):
    test = lab.test(lab.sample(), "density", CYLINDER)
    with pytest.raises(Refusal, match="no place for the readings saved under “Diameter”"):
        describe_test(actor=lab.technician, test=test, options={"procedure": "prism"})


def test_voiding_keeps_a_test_with_readings_and_removes_one_without(lab):
    sample = lab.sample()
    for rows in ([TIN], []):
        void_test(actor=lab.technician, test=lab.test(sample, "water_content", *rows), reason="No")
    assert [test.status for test in Test.objects.all()] == ["void"]


def test_a_void_sample_takes_no_more_readings(lab):
    sample = lab.sample()
    test = lab.test(sample, "water_content")
    void_sample(actor=lab.technician, sample=sample, reason="Lost")
    with pytest.raises(Refusal, match=r"is void, .* Lost"):
        lab.enter(test, TIN)


def test_edits_to_records_are_in_the_history(lab):
    update_sample(actor=lab.engineer, sample=lab.sample(), top=amount("1.5 m"), ref="U1", type="")
    assert [(c.what, c.old, c.new) for c in Change.objects.all()[:2]] == [
        ("Reference", "", "U1"),
        ("Depth to top", "1.50 m", "1.5 m"),
    ]


def test_a_technician_may_not_change_a_project(lab):
    with pytest.raises(PermissionDenied):
        update_project(actor=lab.technician, project=lab.project, name="Mine")
