"""A scenario for each transition, and for what each must refuse."""

import hashlib

import pytest
from django.core.exceptions import PermissionDenied

from labtests.models import Certificate, Role
from labtests.services.bench.equipment import use_equipment
from labtests.services.bench.exclusions import exclude_determination
from labtests.services.bench.oven import record_dry_weighing
from labtests.services.bench.readings import record_readings
from labtests.services.bench.scheduling import describe_test, void_test
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review.submission import (
    reopen_test,
    return_test,
    submit_test,
    take_back_test,
)
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample, void_sample
from tests.laboratory import CYLINDER, TIN, amount, entries, pdf_text


@pytest.fixture
def test(lab):
    return lab.test(lab.sample(), "water_content", TIN | {"tin": "T1"})


def status(test):
    test.refresh_from_db()
    return test.status


def standing():
    return {each.number: each.status for each in Certificate.objects.all()}


def test_submit_and_take_back(lab, test):
    submit_test(actor=lab.technician, test=test)
    assert status(test) == "submitted"
    take_back_test(actor=lab.technician, test=test)
    assert status(test) == "testing"


@pytest.mark.parametrize(
    ("dry", "reason"), [("", "no value for “Dry"), ("130", "above the wet mass")]
)
def test_a_half_done_or_faulty_test_cannot_be_submitted(lab, dry, reason):
    test = lab.test(lab.sample(), "water_content", TIN | {"dry": ""})
    lab.enter(test, {"dry": dry})
    with pytest.raises(Refusal, match=reason):
        submit_test(actor=lab.technician, test=test)


def test_return_needs_an_engineer_and_a_comment(lab, test):
    lab.submit(test.sample)
    with pytest.raises(PermissionDenied):
        return_test(actor=lab.technician, test=test, reason="No")
    with pytest.raises(Refusal):
        return_test(actor=lab.engineer, test=test, reason=" ")
    return_test(actor=lab.engineer, test=test, reason="Do a second tin")
    assert (status(test), test.status_note) == ("testing", "Returned by engineer: Do a second tin")


def test_approval_issues_a_certificate_that_is_stored_with_its_hash(lab, test):
    (certificate,) = lab.certify(test.sample)
    assert (status(test), certificate.number) == ("approved", "C-00001")
    assert certificate.sha256 == hashlib.sha256(certificate.file.pdf).hexdigest()
    assert certificate.file.data["report"]["tests"][0]["results"][0]["number"] == "25.0"
    with pytest.raises(Refusal, match="is now approved"):
        take_back_test(actor=lab.technician, test=test)


def test_a_technician_cannot_approve_reopen_or_withdraw(lab, test):
    other = lab.user(Role.TECHNICIAN, "other")
    with pytest.raises(PermissionDenied):
        lab.approve(lab.submit(test.sample), by=other)
    (certificate,) = lab.approve(test.sample)
    with pytest.raises(PermissionDenied):
        reopen_test(actor=other, test=test, reason="No")
    with pytest.raises(PermissionDenied):
        withdraw_certificate(actor=other, certificate=certificate, reason="No")


def test_nobody_approves_what_they_weighed_unless_the_laboratory_allows_it(lab, test):
    record_readings(actor=lab.engineer, test=test, entries=entries({}, TIN))
    with pytest.raises(Refusal, match="You worked on this yourself"):
        lab.certify(test.sample)
    update_laboratory(actor=lab.manager, may_approve_own_work=True)
    assert lab.approve(test.sample)


def test_every_warning_needs_an_answer_and_the_certificate_prints_it(lab, test):
    lab.enter(test, {}, TIN | {"wet": "140"})
    (warning,) = lab.review(lab.submit(test.sample)).warnings
    with pytest.raises(Refusal, match="needs an answer"):
        lab.approve(test.sample, **{warning.key: " "})
    (certificate,) = lab.approve(test.sample, **{warning.key: "Laminated soil"})
    assert (
        "differ by 25.0 percentage points, but the limit is 3.8. "
        "Answer from engineer: Laminated soil" in pdf_text(certificate.file.pdf)
    )


def corrected(lab, test):
    take_back_test(actor=lab.technician, test=test)
    lab.enter(test, {"wet": "121"}, reason="Misread")
    lab.submit(test.sample)


@pytest.mark.parametrize(
    "change",
    [
        corrected,
        lambda lab, test: update_sample(actor=lab.technician, sample=test.sample, ref="U9"),
        lambda lab, test: update_project(actor=lab.engineer, project=lab.project, client="Other"),
        lambda lab, test: update_laboratory(actor=lab.manager, weighing_uncertainty=amount("1 g")),
        lambda lab, test: lab.submit(lab.test(test.sample, "density", CYLINDER).sample),
    ],
)
def test_approval_is_refused_if_anything_changed_since_it_was_seen(lab, test, change):
    seen = lab.review(lab.submit(test.sample))
    change(lab, test)
    with pytest.raises(Refusal, match="changed after you opened it"):
        lab.approve(test.sample, seen)
    assert not standing()


@pytest.mark.parametrize("lock", ["submit", "certify"])
@pytest.mark.parametrize(
    "write",
    [
        lambda actor, test: record_readings(actor=actor, test=test, entries=entries({}, TIN)),
        lambda actor, test: record_dry_weighing(actor=actor, tin="T1", mass="99"),
        lambda actor, test: exclude_determination(actor=actor, test=test, number=1, reason="Spilt"),
        lambda actor, test: describe_test(actor=actor, test=test, options={}, deviations="x"),
        lambda actor, test: use_equipment(
            actor=actor, test=test, balance=None, oven=None, oven_temperature=None
        ),
        lambda actor, test: void_test(actor=actor, test=test, reason="Spilt"),
        lambda actor, test: void_sample(actor=actor, sample=test.sample, reason="Spilt"),
    ],
)
def test_a_submitted_or_approved_test_cannot_be_changed(lab, test, lock, write):
    getattr(lab, lock)(test.sample)
    with pytest.raises(Refusal):
        write(lab.manager, test)


def test_later_settings_leave_approved_results_as_they_were(lab):
    sample = lab.cylinder()
    lab.certify(sample)
    before = lab.values(sample)
    update_sample(actor=lab.technician, sample=sample, assumed_gs=amount("2.60"), saturated=True)
    update_project(actor=lab.engineer, project=lab.project, gamma_w=amount("10 kN/m³"), units="us")
    lab.test(sample, "water_content", TIN)
    assert lab.values(sample) == before
    assert ("note", "settings_changed") in lab.findings(sample)


def test_a_certificate_draws_on_approved_tests_alone(lab, test):
    lab.submit(test.sample)
    lab.test(test.sample, "density", CYLINDER)
    (certificate,) = lab.approve(test.sample)
    assert "Bulk density" not in pdf_text(certificate.file.pdf)


def test_a_later_test_gets_its_own_certificate_and_an_amendment_reissues_both(lab, test):
    sample = test.sample
    lab.certify(sample)
    lab.test(sample, "density", {"volume": 100, "mass": 200}, procedure="volume", water="natural")
    (second,) = lab.certify(sample)
    assert standing() == {"C-00001": "current", "C-00002": "current"}
    assert "approved test: water content (certificate C-00001)" in pdf_text(second.file.pdf)

    with pytest.raises(Refusal):
        reopen_test(actor=lab.engineer, test=test, reason="")
    reopen_test(actor=lab.engineer, test=test, reason="Wrong wet mass")
    lab.enter(test, {"wet": "140.00"}, reason="Misread")
    water, density = lab.certify(sample)
    assert list(standing().values()) == ["superseded", "superseded", "current", "current"]
    assert "replaces certificate C-00001" in pdf_text(water.file.pdf)
    assert "Wet + tare 120.00 g 140.00 g" in pdf_text(water.file.pdf)
    assert "Dry density 1.60 Mg/m³ 1.33 Mg/m³" in pdf_text(density.file.pdf)
    assert "Wrong wet mass" in pdf_text(density.file.pdf)


def test_two_reopened_tests_may_come_back_one_at_a_time(lab, test):
    density = lab.test(test.sample, "density", CYLINDER)
    lab.certify(test.sample)
    for each in (test, density):
        reopen_test(actor=lab.engineer, test=each, reason="Check")
    submit_test(actor=lab.technician, test=test)
    (second,) = lab.approve(test.sample)
    (third,) = lab.certify(test.sample)
    assert [len(each.file.data["report"]["tests"]) for each in (second, third)] == [1, 2]
    assert (third.issue, third.replaces) == (3, second)


def test_a_certified_test_is_voided_only_after_its_certificate_is_withdrawn(lab, test):
    (certificate,) = lab.certify(test.sample)
    reopen_test(actor=lab.engineer, test=test, reason="Wrong bag")
    with pytest.raises(Refusal, match="first withdraw certificate C-00001"):
        void_test(actor=lab.technician, test=test, reason="Wrong bag")
    withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Wrong bag")
    void_test(actor=lab.technician, test=test, reason="Wrong bag")
    assert standing() == {"C-00001": "withdrawn"}


def test_a_reading_that_was_since_replaced_is_still_ones_own_work(lab, test):
    record_readings(
        actor=lab.engineer, test=test, entries=entries({"wet": "121"}, reason="Misread")
    )
    lab.enter(test, {"wet": "122"}, reason="Misread")
    assert [each.test for each in lab.review(lab.submit(test.sample)).own_work] == [test]
