"""A job report's revisions account for everything that it has ever reported."""

import pytest

from labtests.selectors.job_reports import Scope
from labtests.services.bench.scheduling import void_test
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.guards import Refusal
from labtests.services.review.job_reports import Files, issue_job_report
from labtests.services.review.submission import reopen_test, submit_test
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.samples import update_sample
from tests.laboratory import PYCNOMETER, TIN, form_in, opened_form, pdf_text
from tests.services.review.test_job_reports import certified, sheet


def issue(lab, comment=""):
    """Issue the report without typesetting it, and return its changes."""
    scope = Scope(lab.project)
    seen = {"scope": scope, "fingerprint": Contents(scope).fingerprint, "comment": comment}
    files = Files(b"", b"", b"")
    report = issue_job_report(actor=lab.engineer, is_final=False, render=lambda _: files, **seen)
    return [(what, number, why) for what, number, _, why in report.changes]


def reopen(lab, certificate):
    reopen_test(actor=lab.engineer, test=certificate.tests.get(), reason="Tin misread")


@pytest.mark.real_pdfs
def test_withdrawn_tests_stay_under_not_reported_in_every_later_issue(lab):
    withdrawn = certified(lab)
    issue(lab)
    withdraw_certificate(actor=lab.engineer, certificate=withdrawn, reason="Wrong bag")
    assert issue(lab) == [("Withdrawn", "C-00001", "Wrong bag")]
    void_test(actor=lab.engineer, test=withdrawn.tests.get(), reason="Wrong bag")
    certified(lab, "3 m")
    report = lab.issue_report()
    assert [each[0] for each in report.changes] == ["Added"]
    (row,) = sheet(report, "Not reported")
    assert (row["Lab number"], row["Tests"], row["State"]) == (
        "26-0001",
        "Water content",
        "Withdrawn",
    )
    assert "Still to be reported" not in pdf_text(report.file.pdf)


def test_what_was_held_back_is_accounted_for_when_it_returns_or_is_withdrawn(lab):
    amended, withdrawn, restored = (certified(lab, f"{n} m") for n in range(3))
    issue(lab)
    reopen(lab, amended)
    reopen(lab, withdrawn)
    update_sample(actor=lab.engineer, sample=restored.sample, ref="U1", reason="Mistyped")
    assert {each[0] for each in issue(lab)} == {"Held back"}
    lab.certify(amended.sample)
    withdraw_certificate(actor=lab.engineer, certificate=withdrawn, reason="Wrong bag")
    update_sample(actor=lab.engineer, sample=restored.sample, ref="", reason="It was right")
    assert issue(lab) == [
        ("Withdrawn", "C-00002", "Wrong bag"),
        ("Amended", "C-00004", "Replaces C-00001: Tin misread"),
        ("Restored", "C-00003", "It was held back, and has not changed"),
    ]


def test_a_first_test_that_returns_after_its_retest_is_not_added(lab):
    lab.test(sample := lab.sample(), "water_content", TIN)
    lab.test(sample, "plastic_limit", TIN)
    lab.certify(sample)
    issue(lab)
    lab.test(sample, "water_content", TIN)
    withdraw_certificate(actor=lab.engineer, certificate=lab.certify(sample)[1], reason="Spilt")
    lab.approve(sample)
    assert ("Amended", "C-00004", "Gives results again that were on C-00001") in issue(lab)
    (withdrawn,) = Contents(Scope(lab.project)).outstanding
    assert withdrawn.state == "withdrawn (the results are from another test)"


def test_no_next_issue_is_promised_where_none_can_come(lab):
    (certificate,) = lab.certify(sample := lab.cylinder())
    issue(lab)
    reopen(lab, certificate)
    submit_test(actor=lab.technician, test=lab.test(sample, "particle_density", PYCNOMETER))
    lab.approve(sample)  # its Gs contradicts the certificate, which is superseded
    assert issue(lab)[0] == ("Held back", "C-00001", "The certificate is to be reissued")
    void_test(actor=lab.technician, test=certificate.tests.get(), reason="Disturbed")
    ((what, number, why),) = issue(lab)
    assert (what, number) == ("Withdrawn", "C-00001")
    assert why.endswith("will have no further issue")


def test_a_comment_is_carried_over_only_when_asked(lab, web):
    certified(lab)
    issue(lab, "More results will follow")
    form = opened_form(web, address := f"/projects/{lab.project.pk}/job-reports/new/")
    assert form["comment"] == ""
    copied = form_in(web.post(address, form | {"same_comment": "", "kind": "final"}))
    assert (copied["comment"], copied["kind"]) == ("More results will follow", "final")


def test_a_final_report_cannot_be_empty(lab):
    certificate = certified(lab)
    issue(lab)
    withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Wrong site")
    with pytest.raises(Refusal, match="A final report needs at least one current certificate"):
        lab.issue_report(is_final=True)


def test_a_certificate_does_not_say_that_nothing_has_changed_if_a_remark_has(lab):
    first = lab.test(sample := lab.sample(), "water_content", TIN)
    lab.certify(sample)
    retest = lab.test(sample, "water_content", TIN | {"wet": "120.20"})
    lab.certify(sample)
    reopen_test(actor=lab.engineer, test=first, reason="Misread")
    lab.enter(first, {"wet": "120.40"}, reason="Misread")
    lab.certify(sample)  # it is set aside again, and the retest's remark now has its new figure
    reopen_test(actor=lab.engineer, test=retest, reason="Checked")
    (again,) = lab.certify(sample)
    ((what, was, now),) = again.file.data["amendment"]["changes"]
    assert (what, "25.0 %" in was, "25.5 %" in now) == ("Remarks", True, True)
