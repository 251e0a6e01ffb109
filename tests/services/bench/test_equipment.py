from datetime import timedelta

import pytest
from django.utils import timezone

from labtests.models import Reading, Summary
from labtests.services.bench.equipment import add_equipment, update_equipment, use_equipment
from tests.laboratory import TIN, amount, page_text

UNRECORDED = ("warning", "equipment_not_recorded")


def register(lab, kind, **fields):
    fields = {"name": kind.capitalize(), "calibration_due": "2099-01-01"} | fields
    return add_equipment(actor=lab.manager, kind=kind, **fields)


def use(lab, test, balance=None, oven=None, at=None):
    temperature = amount(at) if at else None
    use_equipment(
        actor=lab.technician, test=test, balance=balance, oven=oven, oven_temperature=temperature
    )


def test_once_there_is_a_register_a_test_that_names_nothing_warns(lab):
    lab.certify(earlier := lab.cylinder())
    test = lab.test(sample := lab.sample(), "water_content", TIN)
    assert UNRECORDED not in lab.findings(sample)

    balance, oven = register(lab, "balance"), register(lab, "oven")
    assert (
        lab.findings(sample)[UNRECORDED]
        == "No balance, oven or drying temperature is recorded for this test."
    )
    assert Summary.objects.get(sample=sample).data["worst"] == "warning"
    assert UNRECORDED not in lab.findings(earlier)
    use(lab, test, balance, oven)
    assert lab.findings(sample)[UNRECORDED] == "No drying temperature is recorded for this test."
    use(lab, test, balance, oven, "105 °C")
    assert UNRECORDED not in lab.findings(sample)


def test_only_what_the_test_needs_and_the_laboratory_has_is_asked_for(lab):
    register(lab, "balance", is_example=True, name="Example balance")
    oven = register(lab, "oven")
    wet = lab.test(
        lab.sample(), "density", {"volume": 1, "mass": 2}, procedure="volume", water="natural"
    )
    assert UNRECORDED not in lab.findings(wet.sample)
    dried = lab.test(lab.sample(), "water_content", TIN)
    assert (
        lab.findings(dried.sample)[UNRECORDED]
        == "No oven or drying temperature is recorded for this test."
    )
    update_equipment(actor=lab.manager, equipment=oven, is_active=False)
    assert Summary.objects.get(sample=dried.sample).data["worst"] != "warning"


@pytest.mark.parametrize(
    ("since", "until", "listed"),
    [(None, None, [0, 1]), (3, None, [1]), (None, 3, [0]), (10, 10, [0]), (9, 1, [])],
)
def test_the_tests_that_used_a_balance_between_two_dates(lab, web, since, until, listed):
    balance = register(lab, "balance", serial_number="SN-17", calibration_reference="CAL/26/4")
    tests = [lab.test(lab.sample(), "water_content", TIN) for _ in range(3)]
    for test in tests[:2]:
        use(lab, test, balance)
    now = timezone.now()
    Reading.objects.filter(determination__test=tests[0]).update(taken_at=now - timedelta(days=10))
    Reading.objects.filter(determination__test=tests[1]).update(taken_at=now)
    lab.certify(tests[0].sample)

    days = {"since": since, "until": until}
    period = {name: (now - timedelta(days=ago)).date() for name, ago in days.items() if ago}
    page = web.get(f"/equipment/{balance.pk}/tests/", period)
    assert [each.pk for each in page.context["page"]] == [tests[n].pk for n in reversed(listed)]
    exported = web.get(
        f"/equipment/{balance.pk}/tests/", period | {"download": ""}
    ).content.decode()
    assert ("C-00001 (current)" in exported) == (0 in listed)
    assert "SN-17 CAL/26/4" in page_text(web.get("/equipment/"))
