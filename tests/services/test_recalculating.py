"""A change of settings that is too large to follow at once."""

import pytest

from labtests.maintenance.verifying import stale_samples
from labtests.models import Certificate, Recalculation, Summary
from labtests.services import certified_edits, recalculating
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.site.projects import update_project
from tests.laboratory import TIN, amount, page_text


@pytest.fixture
def samples(lab, monkeypatch):
    """Each has ρd = 1.513 Mg/m³, and no Gs of its own."""
    monkeypatch.setattr(recalculating, "AT_ONCE", 1)
    update_project(actor=lab.engineer, project=lab.project, assumed_gs=amount("2.60"))
    return [lab.cylinder(top=f"{n} m", gs=None) for n in (1, 2, 3)]


def test_what_awaits_it_is_withheld_from_pages_and_derived_afresh_for_files(lab, web, samples):
    address = lab.project.get_absolute_url()
    before = web.get(f"{address}results.csv").content
    update_project(actor=lab.engineer, project=lab.project, assumed_gs=amount("2.80"))
    assert {each.data["values"]["Gs"] for each in Summary.objects.all()} == {2.6}
    for page in (web.get(address), web.get(lab.borehole.get_absolute_url())):
        assert "The results of 3 samples are left out" in page_text(page)
        assert not any(row.values for row in page.context["report"].rows)
    meanwhile = web.get(f"{address}results.csv").content
    recalculating.finish_recalculations()
    assert before != meanwhile == web.get(f"{address}results.csv").content
    assert "left out here" not in page_text(web.get(address))
    assert (list(stale_samples()), Recalculation.objects.count()) == ([], 0)


def test_it_is_taken_up_where_it_stopped_and_yields_to_a_weighing(lab, samples, monkeypatch):
    update_project(actor=lab.engineer, project=lab.project, assumed_gs=amount("2.80"))
    work_out, seen = recalculating._work_out, []

    def interrupted(change, ids):
        seen.extend(ids)
        outcome = work_out(change, ids)
        if len(seen) == 2:
            raise KeyboardInterrupt
        if len(seen) == 3:
            lab.test(samples[1], "water_content", TIN)
        return outcome

    monkeypatch.setattr(recalculating, "_work_out", interrupted)
    with pytest.raises(KeyboardInterrupt):
        recalculating.finish_recalculations()
    recalculating.finish_recalculations()
    assert seen == [samples[n].pk for n in (0, 1, 1, 1, 2)]
    assert list(stale_samples()) == []


def test_whoever_changed_a_result_by_a_setting_cannot_approve_it_meanwhile(lab, samples):
    sample = lab.submit(samples[2])
    update_laboratory(actor=lab.manager, weighing_uncertainty=amount("0.5 g"))
    assert Recalculation.objects.exists()
    with pytest.raises(Refusal, match="worked on this yourself"):
        lab.approve(sample, by=lab.manager)
    assert lab.approve(sample)


def test_a_tolerance_leaves_approved_results_alone(lab, samples):
    for sample in samples:
        lab.certify(sample)
    update_laboratory(actor=lab.manager, weighing_uncertainty=amount("0.5 g"))
    assert (Recalculation.objects.count(), list(stale_samples())) == (0, [])


def test_a_new_client_marks_every_certificate_at_once_and_leaves_the_rest(
    lab, web, samples, monkeypatch
):
    monkeypatch.setattr(certified_edits, "AT_ONCE", 1)
    for sample in samples:
        lab.certify(sample)

    def rename(client, reason):
        update_project(actor=lab.engineer, project=lab.project, client=client, reason=reason)

    def marks():
        return [each.reissue_because for each in Certificate.objects.all()]

    rename("Another client", "Sold on")
    assert marks() == ["Sold on"] * 3
    assert "3 samples are left out" in page_text(web.get(lab.project.get_absolute_url()))
    recalculating.finish_recalculations()
    assert (marks(), list(stale_samples())) == (["Sold on"] * 3, [])
    rename(lab.project.client, "The sale fell through")
    recalculating.finish_recalculations()
    assert (marks(), list(stale_samples())) == ([""] * 3, [])
