"""Refusals that no ordinary day's work reaches."""

import pytest
from django.core.exceptions import PermissionDenied

from labtests.models import Summary
from labtests.services.bench.containers import register_container
from labtests.services.bench.equipment import add_equipment, use_equipment
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.bench.worksheets import create_worksheet
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from tests.laboratory import TIN, amount


def test_a_deactivated_person_can_write_nothing(lab):
    lab.technician.is_active = False
    with pytest.raises(PermissionDenied, match="deactivated"):
        lab.sample()


def test_the_examples_equipment_and_tares_never_reach_a_real_test(lab):
    example = {"actor": lab.manager, "is_example": True}
    balance = add_equipment(kind="balance", name="B", calibration_due="2099-01-01", **example)
    register_container(number="EX1", tare=amount("20.00 g"), **example)
    test = lab.test(lab.sample(), "water_content")
    with pytest.raises(Refusal, match="Example equipment"):
        use_equipment(
            actor=lab.technician, test=test, balance=balance, oven=None, oven_temperature=None
        )
    assert "tare" not in lab.enter(test, {"tin": "EX1"}).tests[0].determinations[0].readings


def test_an_excluded_tin_takes_no_weighing_at_the_oven(lab):
    test = lab.test(lab.sample(), "water_content", TIN | {"tin": "T1", "dry": ""})
    exclude_determination(actor=lab.technician, test=test, number=1, reason="Spilt")
    with pytest.raises(Refusal, match="is excluded: Spilt"):
        record_dry_weighing(actor=lab.technician, tin="T1", mass="100.00")


def test_a_test_is_on_one_worksheet(lab):
    test = lab.test(lab.sample(), "water_content")
    create_worksheet(actor=lab.technician, tests=[test])
    with pytest.raises(Refusal, match="has just been put on worksheet"):
        create_worksheet(actor=lab.technician, tests=[test])


def test_stored_findings_follow_the_laboratorys_limits(lab):
    lab.test(sample := lab.sample(), "water_content", TIN, TIN | {"wet": "123.00"})
    assert Summary.objects.get(sample=sample).data["worst"] == "warning"
    update_laboratory(actor=lab.manager, water_content_points=amount("5 %"))
    assert Summary.objects.get(sample=sample).data["worst"] is None


def test_a_faulty_determination_withholds_the_mean(lab):
    test = lab.test(sample := lab.sample(), "water_content", TIN, TIN | {"dry": ""})
    lab.enter(test, {}, {"dry": "130.00"})
    assert "w" not in lab.values(sample)
