"""Checks how an engineer moves a construction, or accepts one that is proposed."""

import pytest

from labtests.services.derivation.results.deriving import results_of
from tests.laboratory import opened_form, page_text
from tests.methods.strength.specimens import PEAKED, oedometer, record, shear_box, triaxial


@pytest.fixture
def move(lab, client):
    client.force_login(lab.engineer)

    def send(test, key, form=None, **fields):
        address = f"/tests/{test.pk}/constructions/{key}/"
        return client.post(address, (form or opened_form(client, address)) | fields)

    return send


def figure(test, name):
    test.sample.refresh_from_db()
    found = results_of(test.sample).of_test(test.pk).whole.values.get(name)
    return found and float(found.value)


def test_a_preconsolidation_pressure_is_a_result_only_once_it_is_accepted(lab, move):
    test = oedometer(lab)
    assert figure(test, "sigma_p") is None
    assert move(test, "sigma_p", reason="The bend is clear").status_code == 302
    # The first stages and the last ones lie on lines that meet at about 110 kPa.
    assert 100 < figure(test, "sigma_p") < 150


def test_a_moved_failure_point_needs_a_reason_and_can_be_discarded(lab, move):
    test = triaxial(lab)
    assert "reason" in move(test, "stage-1", failure_x="2.5").context["form"].errors
    assert move(test, "stage-1", failure_x="2.5", **{"try": ""}).status_code == 200
    assert figure(test, "su") == pytest.approx(83.77, abs=0.01)
    # At 2.5 % strain the area is 1163.2 mm², so 150 N is 128.96 kPa.
    move(test, "stage-1", failure_x="2.5", reason="It cracked here")
    assert figure(test, "su") == pytest.approx(64.48, abs=0.01)
    move(test, "stage-1", by_rule="", reason="It did not")
    assert figure(test, "su") == pytest.approx(83.77, abs=0.01)


def test_a_moved_construction_is_printed_with_its_author_and_reason(lab, move):
    test = shear_box(lab)
    line = {"start_x": 0, "start_y": 0, "end_x": 100, "end_y": 100}
    move(test, "peak", reason="It is a sand", **{f"envelope_{n}": v for n, v in line.items()})
    assert (figure(test, "c_eff"), figure(test, "phi_eff")) == pytest.approx((0, 45))
    lab.certify(test.sample, by=lab.user(lab.engineer.role, "second"))
    assert "set by hand by engineer (It is a sand)" in str(test.sample.certificates.get().file.data)


def test_a_construction_lapses_when_its_readings_change(lab, client, move):
    test = triaxial(lab)
    move(test, "stage-1", failure_x="2.5", reason="It cracked here")
    form = opened_form(client, f"/tests/{test.pk}/constructions/stage-1/")
    record(lab, test, 1, [*PEAKED, (9.5, 0.15)], reason="One more reading")
    assert figure(test, "su") == pytest.approx(83.77, abs=0.01)
    assert "no longer used" in page_text(client.get(test.sample.get_absolute_url()))
    assert move(test, "stage-1", form, reason="Again").status_code == 200
    assert figure(test, "su") == pytest.approx(83.77, abs=0.01)


def test_a_technician_cannot_move_one(lab, client):
    client.force_login(lab.technician)
    assert client.post(f"/tests/{triaxial(lab).pk}/constructions/stage-1/").status_code == 403
