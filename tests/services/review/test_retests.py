"""A second test of one kind replaces the first, gives way to it, or is a second specimen."""

import pytest

from labtests.models import Certificate, CertificateFile, Status, Test
from labtests.selectors.standing import certificate_standing, certificates
from labtests.services.bench.project_schedule import name_specimen
from labtests.services.bench.scheduling import void_test
from labtests.services.derivation.certificates.retests import Choice, Decision
from labtests.services.guards import Refusal
from labtests.services.review.submission import reopen_test, submit_test
from labtests.services.review.withdrawal import withdraw_certificate
from labtests.services.site.samples import update_sample
from tests.exchange.files import exported_samples
from tests.laboratory import CYLINDER, TIN, form_in, page_text, pdf_text
from tests.methods.compaction.test_field_density import curve, gauged

WETTER = TIN | {"wet": "124.00"}  # 30 %, where TIN is 25 %


@pytest.fixture
def retested(lab):
    """A certified water content's certificate, and its submitted retest."""
    lab.test(sample := lab.sample(), "water_content", TIN)
    (certificate,) = lab.certify(sample)
    retest = lab.test(sample, "water_content", WETTER)
    lab.submit(sample)
    return certificate, retest


def standings():
    return {each.number: certificate_standing(each).words for each in certificates()}


def decide(lab, retest, choice, name=""):
    return lab.certify(retest.sample, decisions={retest.pk: Decision(Choice(choice), name)})


def test_the_page_shows_both_tests_and_issues_only_a_choice_that_it_has_shown(lab, web, retested):
    _, retest = retested
    page = web.get(address := f"/review/{retest.sample_id}/")
    shown = page_text(page)
    assert "The first test is on certificate C-00001 Natural water content wn 25.0" in shown
    assert "The retest Natural water content wn 30.0" in shown
    choice = {f"retest-{retest.pk}": "specimens", f"specimen-{retest.pk}": "Base"}
    page = web.post(address, form_in(page) | choice)
    assert "Nothing has been approved yet" in page_text(page)
    assert "Water content Specimen Base" in page_text(page)
    assert Certificate.objects.count() == 1

    web.post(address, form_in(page))
    assert standings() == {"C-00001": "current", "C-00002": "current"}
    (sample,) = exported_samples("P1")
    found = [
        (each["specimen"], each["values"]["w"]) for each in (sample, *sample["further_specimens"])
    ]
    assert found == [("", 0.25), ("Base", 0.3)]


@pytest.mark.parametrize("is_chosen", [True, False])
def test_a_replaced_certificate_is_superseded_and_names_its_successor(
    lab, client, retested, is_chosen
):
    old, retest = retested
    (new,) = decide(lab, retest, "replaces") if is_chosen else lab.certify(retest.sample)
    assert standings() == {"C-00001": "superseded", "C-00002": "current"}
    assert "Certificate C-00002 replaces this one" in page_text(client.get(f"/verify/{old.token}/"))
    (block,) = new.file.data["blocks"]
    assert block["leading"][0]["number"] == "30.0"
    assert new.file.data["amendment"]["changes"][0] == ("Natural water content", "25.0 %", "30.0 %")
    assert "Another water content test now gives the result" in pdf_text(new.file.pdf)


def test_if_the_first_stands_its_certificate_is_untouched_and_a_reason_is_kept(lab, retested):
    _, retest = retested
    with pytest.raises(Refusal, match="needs an answer"):
        lab.approve(retest.sample, decisions={retest.pk: Decision(Choice.FIRST_STANDS)})
    assert decide(lab, retest, "stands") == []
    assert (standings(), lab.values(retest.sample)["w"]) == ({"C-00001": "current"}, 0.25)
    assert Test.objects.get(pk=retest.pk).status == Status.SET_ASIDE
    assert retest.sample.changes.get(what="Warning answered").reason == "Accepted"


def test_a_second_specimen_needs_a_name_of_its_own(lab):
    sample = lab.sample()
    for row in (TIN, WETTER):
        test = lab.test(sample, "water_content", row)
        name_specimen(actor=lab.technician, test=test, ref="A", depth=None)
    with pytest.raises(Refusal, match="Specimen “a” has a water content test already"):
        decide(lab, test, "specimens", "a")
    (certificate,) = decide(lab, test, "specimens")
    assert [each["specimen"] for each in certificate.file.data["blocks"]] == [
        "Specimen A",
        "Specimen B",
    ]


def test_the_rest_of_a_certificate_is_reissued_without_the_replaced_result(lab):
    lab.test(sample := lab.cylinder(), "water_content", TIN)
    lab.certify(sample)
    lab.test(sample, "water_content", WETTER)
    rest, retest = lab.certify(sample)
    assert [[b["title"] for b in each.file.data["blocks"]] for each in (rest, retest)] == [
        ["Density"],
        ["Water content"],
    ]
    assert f"which is on certificate {retest}" in rest.file.data["amendment"]["reason"]
    assert withdraw_certificate(actor=lab.engineer, certificate=retest, reason="Wrong bag") == [
        retest
    ]


def test_withdrawing_a_bad_retest_sends_the_first_test_back_to_review(lab, retested):
    old, retest = retested
    (new,) = lab.certify(sample := retest.sample)
    withdraw_certificate(actor=lab.engineer, certificate=new, reason="Wrong bag")
    assert (old.tests.get().status, lab.values(sample)["w"]) == (Status.SUBMITTED, 0.25)
    (again,) = lab.approve(sample)
    assert again.file.data["blocks"][0]["leading"][0]["number"] == "25.0"
    assert again.replaces == new


def test_a_retest_of_a_reopened_test_takes_over_its_certificate(lab):
    first = lab.test(sample := lab.sample(), "water_content", TIN)
    (old,) = lab.certify(sample)
    reopen_test(actor=lab.engineer, test=first, reason="Doubtful")
    retest = lab.test(sample, "water_content", WETTER)
    submit_test(actor=lab.technician, test=retest)
    (new,) = lab.approve(sample)
    void_test(actor=lab.technician, test=first, reason="Repeated")
    assert (new.replaces, standings()[new.number]) == (old, "current")


def test_field_densities_follow_the_compaction_test_that_replaces_their_reference(lab):
    lab.certify((first := curve(lab)).sample)
    (of_the_fill,) = lab.certify((fill := gauged(lab, first)).sample)
    retest = curve(lab, first.sample)
    (new,) = lab.certify(first.sample)
    assert Test.objects.get(pk=fill.pk).reference == retest
    withdrawn = withdraw_certificate(actor=lab.engineer, certificate=new, reason="Wrong soil")
    assert withdrawn == [new, of_the_fill]


def test_a_stored_pair_keeps_its_choice_and_its_first_test_outlives_the_retest(lab, retested):
    """Format 2 left both approved, with the first on a certificate that rested on the second."""
    old, retest = retested
    lab.certify(sample := retest.sample)
    first = old.tests.get()
    Test.objects.filter(pk=first.pk).update(status=Status.APPROVED, set_aside_for=None)
    Certificate.objects.update(status="current", replaces=None)
    own = [row for row in old.file.statements if ":w_natural" not in row[0]]
    CertificateFile.objects.filter(pk=old.pk).update(statements=own)
    old.rests_on.add(retest)
    update_sample(actor=lab.engineer, sample=sample, ref="U1", reason="Left out")
    of_first, of_retest = lab.reissue(sample)
    assert lab.values(sample)["w"] == 0.3
    assert f"not the reported result. See certificate {of_retest}." in pdf_text(of_first.file.pdf)

    of_first.rests_on.add(retest)
    assert withdraw_certificate(actor=lab.engineer, certificate=of_retest, reason="Bad") == [
        of_retest
    ]
    assert standings()[of_first.number] == "awaiting reissue"
    (restored,) = lab.reissue(sample)
    assert restored.file.data["blocks"][0]["title"] == "Water content"


def test_withdrawing_one_specimen_leaves_the_other_ones_certificate_current(lab):
    issued, sample = [], lab.sample(gs="2.73")
    for ref in "AB":
        name_specimen(
            actor=lab.technician, test=lab.test(sample, "density", CYLINDER), ref=ref, depth=None
        )
        issued += lab.certify(sample)
    withdraw_certificate(actor=lab.engineer, certificate=issued[0], reason="Disturbed")
    assert standings() == {"C-00001": "withdrawn", "C-00002": "current"}
