from datetime import timedelta

import pytest
from django.utils import timezone

from labtests.models import Reading
from labtests.selectors.bench import oven_contents
from labtests.services import derive_phase_properties
from labtests.services.bench.containers import register_container, update_container
from labtests.services.bench.entries import Entry
from labtests.services.bench.equipment import add_equipment, update_equipment
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.bench.readings import record_readings
from labtests.services.bench.worksheets import create_worksheet
from labtests.services.guards import Refusal
from labtests.services.review.submission import submit_ready
from labtests.services.site.projects import update_project
from tests.laboratory import CYLINDER, TIN, amount

WET = {"tin": "T1", "tare": "20.00", "wet": "120.00"}


@pytest.fixture
def tin(lab):
    return register_container(actor=lab.technician, number="T1", tare=amount("20.00 g"))


def one_by_one(lab, method, row, **sample):
    test = lab.test(lab.sample(**sample), method)
    for cell, text in row.items():
        results = lab.enter(test, {cell: text})
    return results.tests[0].determinations[0]


def test_a_tins_number_fills_in_its_tare_and_reweighing_it_changes_no_result(lab, tin):
    sample = lab.sample()
    lab.test(sample, "water_content", {"tin": " t1", "wet": "120.00", "dry": "100.00"})
    update_container(actor=lab.technician, container=tin, tare=amount("25.00 g"))
    assert lab.values(sample) == {"w": 0.25}
    assert not lab.findings(sample)


def test_a_filled_tare_can_be_overtyped_without_a_reason_and_drift_is_pointed_out(lab, tin):
    sample = lab.sample()
    test = lab.test(sample, "water_content", {"tin": "T1"})
    record_readings(actor=lab.technician, test=test, entries=[Entry(1, "tare", "20.31", seen="")])
    assert "20.31 g here, but 20.00 g in the register" in lab.findings(sample)["note", "tare_drift"]


def test_another_tin_does_not_keep_the_first_ones_tare(lab, tin):
    test = lab.test(lab.sample(), "water_content", {"tin": "T1"})
    results = lab.enter(test, {"tin": "UNLISTED"}, reason="Wrong container")
    assert "tare" not in results.tests[0].determinations[0].readings


def test_a_tin_cannot_hold_two_undried_specimens(lab):
    first = lab.test(lab.sample(), "water_content", WET)
    second = lab.test(lab.sample(), "density", water="trimmings")
    with pytest.raises(Refusal, match=f"undried specimen of {first.sample}"):
        lab.enter(second, WET)
    exclude_determination(actor=lab.technician, test=first, number=1, reason="Spilt")
    lab.enter(second, WET)
    assert [each.tin.determination.test for each in oven_contents()] == [second]


def test_the_oven_finds_the_test_whatever_its_method_and_follows_it_to_constant_mass(lab):
    sample = lab.sample()
    lab.test(sample, "density", CYLINDER | {"tin": "D7", "dry": ""})
    states = []
    for mass in ("131.5", "130.52", "S S    130.50 g"):
        record_dry_weighing(actor=lab.engineer, tin="d7", mass=mass)
        states.append([each.tin.drying for each in oven_contents()])
    assert states == [[], ["again"], []]
    assert lab.values(sample)["w"] == pytest.approx(37.5 / 130.5)


def test_a_weighing_sent_late_goes_to_what_the_tin_held_when_it_was_typed(lab):
    old, yesterday = lab.test(lab.sample(), "water_content"), timezone.now() - timedelta(days=1)
    typed = [Entry(1, cell, text, taken_at=yesterday) for cell, text in (WET | TIN).items()]
    record_readings(actor=lab.technician, test=old, entries=typed)
    lab.test(lab.sample(), "water_content", WET)
    late = {"tin": "T1", "mass": "99.99", "taken_at": yesterday + timedelta(hours=20)}
    reading, _ = record_dry_weighing(actor=lab.technician, **late)
    assert (reading.determination.test, reading.position) == (old, 2)
    record_dry_weighing(actor=lab.technician, token=reading.token, **late)
    assert Reading.objects.filter(cell="dry").count() == 2


def test_a_tin_is_due_after_its_standards_drying_time(lab):
    lab.test(lab.sample(), "water_content", WET)
    (drying,) = oven_contents()
    assert drying.due_at - drying.tin.loaded_at == timedelta(hours=16)


@pytest.mark.parametrize(
    ("typed", "mend"),
    [
        (("24.18", "58.39", "63.43"), {"wet": "63.43 g", "dry": "58.39 g"}),
        (("24.18", "634.3", "58.39"), {"wet": "63.43 g"}),
        (("24.18", "634.30", "58.39"), {"wet": "63.43 g"}),
        (("24.18", "6343", "58.39"), {"wet": "63.43 g"}),
        (("24.18", "634.3", ""), {"wet": "63.43 g"}),
        (("24.18", "63,431", "58.39"), {"wet": "63.431 g"}),
        (("24.18", "6.343", ""), {"wet": "63.43 g"}),
        (("24.18", "63.43", "583.9"), {"dry": "58.39 g"}),
        (("24.18", "63.43", "5.839"), {"dry": "58.39 g"}),
        (("241.8", "63.43", "58.39"), {"tare": "24.18 g"}),
        (("2.418", "63.43", "58.39"), {"tare": "24.18 g"}),
    ],
)
def test_a_slip_gets_its_likely_mend_and_is_stored_as_typed(lab, typed, mend):
    row = one_by_one(lab, "water_content", dict(zip(TIN, typed, strict=True)))
    assert {cell: str(a) for (cell, _), a in row.mends[0].changes.items()} == mend
    assert [reading.under("g") for reading in row.stored.current.values()] == [
        t.replace(",", "") for t in typed if t
    ]


@pytest.mark.parametrize("later", ["at the oven", "next day", "by someone else"])
def test_masses_weighed_at_different_times_are_never_offered_as_swapped(lab, later):
    test = lab.test(lab.sample(), "water_content", {"tin": "T1", "tare": "20.0", "wet": "82.1"})
    if later == "at the oven":
        _, results = record_dry_weighing(actor=lab.technician, tin="T1", mass="86.3")
    else:
        when = timezone.now() + timedelta(days=later == "next day")
        actor = lab.technician if later == "next day" else lab.engineer
        typed = [Entry(1, "dry", "86.3", taken_at=when)]
        results = record_readings(actor=actor, test=test, entries=typed)
    transposed, again = results.tests[0].determinations[0].mends
    assert transposed.changes == {("dry", 1): amount("68.3 g")}
    assert float(transposed.outcome.values["w"].value) == pytest.approx(13.8 / 48.3)
    assert (again.action, again.changes) == ("Weigh again", {("dry", 1): None})

    lab.enter(test, {"dry": ""}, reason=again.reason)
    assert [each.tin.number for each in oven_contents()] == ["T1"]


def test_a_misplaced_point_in_a_dimension(lab):
    row = one_by_one(lab, "density", CYLINDER | {"diameter": ["38.1", "3.80", "38.0"]})
    assert row.findings[0].advice == "Should “Diameter 2” be 38.0 mm?"


def test_real_peat_is_no_slip(lab):
    row = one_by_one(lab, "water_content", {"tare": "18.20", "wet": "122.00", "dry": "28.20"})
    assert float(row.outcome.values["w"].value) == 9.38
    assert not row.findings


def equip(lab, test, days_to_calibration=30, temperature="105 °C"):
    due = timezone.localdate() + timedelta(days=days_to_calibration)
    fields = {
        "kind": "balance",
        "name": "B1",
        "calibration_due": due,
        "uncertainty": amount("0.1 g"),
    }
    balance = add_equipment(actor=lab.manager, **fields)
    chosen = {"balance": balance, "oven_temperature": amount(temperature)}
    create_worksheet(actor=lab.technician, tests=[test], **chosen)
    lab.enter(test, TIN)
    return balance


@pytest.mark.parametrize(("temperature", "warns"), [("50 °C", False), ("105 °C", True)])
def test_organic_soil_dried_too_hot(lab, temperature, warns):
    sample = lab.sample(organic="peat")
    equip(lab, lab.test(sample, "water_content"), temperature=temperature)
    assert (("warning", "organic_dried_hot") in lab.findings(sample)) == warns


@pytest.mark.parametrize(("days", "warns"), [(0, False), (-1, True)])
def test_a_test_keeps_the_state_of_its_balance_on_the_day(lab, days, warns):
    sample = lab.sample()
    balance = equip(lab, lab.test(sample, "water_content"), days)
    later = {
        "calibration_due": timezone.localdate() + timedelta(days=365),
        "uncertainty": amount("1 g"),
    }
    update_equipment(actor=lab.manager, equipment=balance, **later)
    assert (("warning", "balance_overdue") in lab.findings(sample)) == warns
    # ∂w/∂wet = 1/80, ∂w/∂dry = −100/80², ∂w/∂tare = 20/80², each at 0.1 g.
    w = derive_phase_properties(sample).phases.whole.uncertain["w"]
    assert w.expanded_uncertainty == pytest.approx(2 * 0.1 * 0.020252, rel=1e-4)


def test_soil_as_wet_as_peat_is_warned_of_though_nobody_marked_it(lab):
    sample = lab.sample()
    equip(lab, test := lab.test(sample, "water_content"))
    lab.enter(test, {"dry": "40.00"}, reason="Misread")
    assert ("warning", "organic_dried_hot") in lab.findings(sample)


def test_a_dry_mass_typed_again_may_be_meant_as_a_correction(lab):
    lab.test(lab.sample(), "water_content", WET)
    for mass in ("110.00", "100.00"):
        _, results = record_dry_weighing(actor=lab.technician, tin="T1", mass=mass)
    (mend,) = results.tests[0].determinations[0].mends
    assert mend.changes == {("dry", 1): amount("100.00 g"), ("dry", 2): None}


def test_a_worksheet_holds_back_a_tin_that_is_not_at_constant_mass(lab):
    tests = [
        lab.test(lab.sample(), "water_content", TIN | {"dry": dry}) for dry in (100, [101, 100])
    ]
    (refusal,) = submit_ready(actor=lab.technician, tests=tests)
    assert (refusal.test, refusal.field) == (tests[1], "1-dry-1")
    assert refusal.cause.startswith("The soil has not reached constant mass.")


def test_grams_typed_under_pounds(lab):
    update_project(actor=lab.engineer, project=lab.project, units="us")
    test = lab.test(lab.sample(), "density", procedure="volume")
    (row,) = lab.enter(test, {"volume": "86 cm3", "mass": "168"}).tests[0].determinations
    assert row.findings[0].advice == "Should “Soil, with mould” be 168 g?"


@pytest.mark.parametrize(
    ("dry", "is_constant"),
    [
        (["120.10", "120.00"], True),  # 0.1 % of 100 g of soil
        (["120.11", "120.00"], False),
        (["25.02", "25.00"], True),  # of 5 g, 0.02 g is more than 0.1 %
        (["25.03", "25.00"], False),
    ],
)
def test_constant_mass_on_both_sides_of_its_limit(lab, dry, is_constant):
    lab.test(
        sample := lab.sample(), "water_content", {"tare": "20.00", "wet": "130.00", "dry": dry}
    )
    assert (("warning", "not_constant_mass") not in lab.findings(sample)) == is_constant


def test_messages_use_the_projects_units(lab):
    update_project(actor=lab.engineer, project=lab.project, units="us")
    mould = {"volume": "0.1", "tare": "0", "dry": ["10.50", "10.00"]}
    sample = lab.sample()
    lab.test(
        sample, "density", mould | {"mass": "12.0"}, mould | {"mass": "13.0"}, procedure="volume"
    )
    messages = " ".join(f.message for f in derive_phase_properties(sample).findings)
    assert "dry weighings differ by 0.5 lb," in messages
    # The limit is 0.10 Mg/m³.
    assert "The repeats differ by 10.00 lb/ft³, but the limit is 6.24 lb/ft³." in messages


@pytest.mark.parametrize(
    ("kind", "figure", "slip", "meant"),
    [
        ("mould", "volume", "1 cm³", "1 L"),
        ("mould", "tare", "4.25 g", "4.25 kg"),
        ("ring", "diameter", "5 mm", "5 cm"),
        ("sand_cone", "sand_density", "14.5 Mg/m³", "1450 kg/m³"),
        ("tin", "tare", "21050 g", "21.050 g"),
    ],
)
def test_the_register_refuses_a_slip_of_units(lab, kind, figure, slip, meant):
    named = {"actor": lab.technician, "number": "C1", "kind": kind}
    with pytest.raises(Refusal, match="not believable"):
        register_container(**named, **{figure: amount(slip)})
    container = register_container(**named, **{figure: amount(meant)})
    with pytest.raises(Refusal, match="not believable"):
        update_container(actor=lab.technician, container=container, **{figure: amount(slip)})
