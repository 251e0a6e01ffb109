import pytest
from django.core.exceptions import PermissionDenied

from labtests.models import Role, Test
from labtests.services import derive_phase_properties
from labtests.services.bench.containers import register_container
from labtests.services.guards import Refusal
from labtests.services.review.overriding import override_results
from labtests.services.site.projects import update_project
from tests.exchange.files import ags_errors, ags_rows, export, exported_samples, import_file
from tests.laboratory import TIN, amount, page_text, pdf_text, tins
from tests.validation.examples import OVERSIZE_1, PROCTOR_4


def compacted(lab, rows=PROCTOR_4, sample=None, **options):
    return lab.test(
        sample or lab.sample(gs="2.7"), "compaction", *rows, **{"tins": "none"} | options
    )


def result(test):
    return derive_phase_properties(test.sample).of_test(test.pk)


def codes(test):
    return {each.code for each in result(test).findings if each.level != "note"}


def test_proctor_4_point_by_point(lab):
    test = compacted(lab)
    points = [each.outcome.values for each in result(test).determinations]
    assert [float(each["rho_d"].value) for each in points] == pytest.approx(
        [1.5291, 1.7534, 1.8696, 1.8819, 1.826, 1.7479], abs=5e-5
    )
    assert [100 * float(each["A"].value) for each in points] == pytest.approx(
        [30.979, 17.7, 8.3183, 3.3894, 2.9711, 3.452], abs=5e-4
    )
    assert not codes(test)


def test_compacted_soil_is_never_taken_for_the_ground(lab):
    sample = compacted(lab).sample
    assert not lab.values(sample).keys() & {"w", "rho", "rho_d", "e"}
    lab.test(sample, "water_content", TIN)
    (exported,) = exported_samples("P1")
    assert exported["values"]["w"] == 0.25
    assert exported["other_values"]["rho_d_max"] == pytest.approx(1.8918, abs=5e-5)


def test_two_tins_a_point_in_a_mould_from_the_register(lab):
    mould = {"tare": amount("4000 g"), "volume": amount("1000 cm³")}
    register_container(actor=lab.technician, number="M1", kind="mould", **mould)
    point = {"mould_number": "m1", "full": 6025, "tare": 20, "wet": 130, "dry": 120}
    test = compacted(lab, [point | {"tare_b": 20, "wet_b": 135, "dry_b": 120}], tins="2")
    assert [tuple(map(float, each)) for each in result(test).points] == [(0.125, 1.8)]
    assert codes(test) == {"repeats_differ"}
    assert "at least 3 points" in result(test).missing[0].sentence


def test_each_of_two_tins_is_named_on_the_sheet_and_when_it_is_missing(lab, web):
    point = {"mould_mass": 0, "volume": 1000, "full": 2025, "tare": 20, "wet": 130, "dry": 120}
    test = compacted(lab, [point], tins="2")
    assert result(test).missing[0].sentence == "Point 1 has no readings for tin 2."
    shown = page_text(web.get(test.get_absolute_url()))
    assert "Tin 1: wet + tare" in shown
    assert "Tin 2: dry + tare, weighing 2" in shown


def test_a_vibrated_specimen_takes_its_volume_from_its_height(lab):
    point = {"mould_mass": 0, "diameter": 152, "height": 140, "full": 5081, "w": 0}
    test = compacted(lab, [point], procedure="bs_vibrating")
    assert float(result(test).points[0][1]) == pytest.approx(2, abs=1e-4)  # 2,540.4 cm³
    assert codes(test) == {"out_of_range"}


def test_no_peak_is_given_unless_the_points_bracket_it(lab):
    test = compacted(lab, PROCTOR_4[:4])
    assert (result(test).words["rho_d_max"], codes(test)) == ("no peak", {"no_peak"})
    with pytest.raises(Refusal, match="no peak"):
        override(lab, test)
    lab.certify(test.sample)
    sent, _ = export("ags", project="P1")
    assert (ags_rows(sent, "CMPG")[0]["CMPG_MAXD"], ags_errors(sent)) == ("", {})
    assert not codes(compacted(lab, PROCTOR_4[:5]))
    one_dry_point = [PROCTOR_4[0] | PROCTOR_4[2], *PROCTOR_4[3:]]
    assert codes(compacted(lab, one_dry_point)) == {"few_points"}


def test_a_point_beyond_zero_air_voids_warns(lab):
    # The fifth, 1.826 at 16.1 %, is saturated if Gs is 2.586.
    assert codes(compacted(lab, sample=lab.sample(gs="2.58"))) == {"beyond_zero_air"}
    assert not codes(compacted(lab, sample=lab.sample(gs="2.59")))


@pytest.mark.parametrize(
    ("standard", "printed"), [("BS", "= 14 %"), ("ASTM", "= 13.7 %"), ("IS", "= 14 %")]
)
def test_the_certificate_gives_both_results_and_names_the_spline(lab, standard, printed):
    update_project(actor=lab.engineer, project=lab.project, standard=standard)
    test = compacted(lab, OVERSIZE_1, oversize="yes", procedure="bs_light")
    text = pdf_text(lab.certify(test.sample)[0].file.pdf)
    oversize = "20 % by dry mass, with a bulk Gs of 2.78"
    for part in ("1.91", printed[2:], "2.04", "Akima's method", oversize, "27 blows"):
        assert part in text


def override(lab, test, by=None, maximum="1.90 Mg/m³", optimum="13.0 %"):
    values = {"rho_d_max": amount(maximum), "w_opt": amount(optimum)}
    override_results(actor=by or lab.engineer, test=test, values=values, reason="Drawn by eye")


def test_an_engineer_overrides_the_peak_and_another_approves_it(lab):
    test = compacted(lab)
    with pytest.raises(PermissionDenied):
        override(lab, test, by=lab.technician)
    for wrong in ({"optimum": "19 %"}, {"maximum": "19.0 Mg/m³"}):
        with pytest.raises(Refusal, match="must lie"):
            override(lab, test, **wrong)
    override(lab, test)
    lab.submit(test.sample)
    with pytest.raises(Refusal, match="another engineer"):
        lab.approve(test.sample)
    (certificate,) = lab.approve(test.sample, by=lab.user(Role.ENGINEER, "second"))
    assert (
        "set by engineer (Drawn by eye); a smooth curve through the points (Akima's method) "
        "gives 1.892"
    ) in pdf_text(certificate.file.pdf)
    assert exported_samples("P1")[0]["other_values"] == {"rho_d_max": 1.9, "w_opt": 0.13}
    with pytest.raises(Refusal, match="approved"):
        override(lab, test)


def test_an_override_lapses_when_a_point_changes(lab, client):
    test = compacted(lab)
    client.force_login(lab.engineer)
    sent = {"rho_d_max": "1.90", "w_opt": "13", "reason": "Drawn by eye"}
    assert "Give both" in page_text(
        client.post(f"/tests/{test.pk}/override/", sent | {"w_opt": ""})
    )
    assert client.post(f"/tests/{test.pk}/override/", sent).status_code == 302
    assert float(result(test).values["rho_d_max"].value) == 1.9
    lab.enter(test, {"full": 2790}, reason="Typing slip")
    assert float(result(test).values["rho_d_max"].value) == pytest.approx(1.89, abs=0.005)
    assert "that engineer set is no longer used" in page_text(
        client.get(test.sample.get_absolute_url())
    )


def test_two_efforts_on_one_sample_are_two_results_in_ags4_and_back(lab):
    sample = compacted(lab).sample
    heavy = tins(full=[2100, 2220, 2270, 2250, 2200], w=[7, 9, 11, 13, 15])
    heavy[0] |= {"mould_mass": 0, "volume": 1000, "on_20": 4}
    compacted(lab, heavy, sample, procedure="bs_heavy")
    lab.certify(sample)
    sent, remarks = export("ags", project="P1")
    assert (ags_errors(sent), remarks) == ({}, "")
    headings = ("TESN", "TYPE", "MOLD", "200", "PDEN", "MAXD")
    assert [[row[f"CMPG_{each}"] for each in headings] for row in ags_rows(sent, "CMPG")] == [
        ["1", "2.5KG", "1 LITRE", "", "#2.70", "1.89"],
        ["2", "4.5KG", "1 LITRE", "4", "#2.70", "2.05"],
    ]
    assert len(ags_rows(sent, "CMPT")) == 11
    import_file(sent)
    assert "adds nothing" in import_file(sent)
    theirs = Test.objects.filter(status="reported").first()
    assert len(result(theirs).points) == 6
    again, _ = export("ags")
    for group in ("CMPG", "CMPT"):
        assert ags_rows(again, group) == ags_rows(sent, group)


def test_a_schedule_names_the_effort(lab):
    import_file("Borehole,Depth,Tests\nBH1,1,Compaction 2.5kg; Compaction 4.5kg; Compaction\n")
    assert [each.options["procedure"] for each in Test.objects.all()] == ["bs_light", "bs_heavy"]


@pytest.mark.parametrize(("retained", "warns"), [(20, False), (35, True)])
def test_the_oversize_is_no_less_than_what_is_retained(lab, retained, warns):
    shares = {"oversize": 20, "oversize_gs": "2.78", "oversize_w": 0, "on_20": retained}
    test = compacted(lab, [PROCTOR_4[0] | shares, *PROCTOR_4[1:]], oversize="yes")
    assert ("oversize_differs" in codes(test)) == warns
