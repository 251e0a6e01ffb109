"""Two people with one form open."""

from datetime import date

import pytest

from labtests.models import Laboratory
from labtests.selectors.samples import strata_of
from labtests.services.bench.containers import register_container
from labtests.services.bench.equipment import add_equipment, use_equipment
from labtests.services.bench.worksheets import create_worksheet
from labtests.services.site.strata import set_strata
from tests.laboratory import PASSWORD, TIN, amount, opened_form, page_text


@pytest.fixture
def web(lab, client):
    client.force_login(lab.manager)
    return client


def a_sample(lab):
    sample = lab.sample(received_on=date(2026, 1, 5), description="Grey\nclay")
    return sample, f"/samples/{sample.pk}/edit/"


def a_container(lab):
    tin = register_container(actor=lab.manager, number="T1", tare=amount("20.00 g"))
    return tin, tin.get_absolute_url()


def a_balance(lab):
    balance = add_equipment(
        actor=lab.manager, kind="balance", name="B", calibration_due="2099-01-01"
    )
    return balance, f"/equipment/{balance.pk}/"


def a_test(lab):
    test = lab.test(lab.sample(), "water_content", TIN)
    return test, test.get_absolute_url()


# A record and its form; what someone else changes; and a text field with two values for it.
FORMS = {
    "sample": (
        a_sample,
        {"assumed_gs": "1.6", "organic": "peat", "saturated": "on"},
        "description",
    ),
    "borehole": (
        lambda lab: (lab.borehole, f"/boreholes/{lab.borehole.pk}/edit/"),
        {"water_depth": "1.20", "kind": "trial_pit"},
        "name",
    ),
    "project": (
        lambda lab: (lab.project, f"/projects/{lab.project.pk}/edit/"),
        {"gamma_w": "10 kN/m³", "units": "us"},
        "client",
    ),
    "laboratory": (
        lambda lab: (Laboratory.current(), "/laboratory/"),
        {"gs_spread": "0.05", "may_approve_own_work": "on", "uncertainties_confirmed": ""},
        "address",
    ),
    "person": (
        lambda lab: (lab.technician, f"/people/{lab.technician.pk}/"),
        {"role": "2", "is_active": "", "full_name": "Example person"},
        "username",
    ),
    "container": (a_container, {"tare": "21.00"}, "number"),
    "equipment": (a_balance, {"calibration_due": "2098-01-01"}, "serial_number"),
    "test": (a_test, {"oven_temperature": "60", "exclude_1": "Spilt"}, "deviations"),
}


def shown(web, address, names):
    return {name: opened_form(web, address).get(name, "") for name in names}


@pytest.mark.parametrize("kind", FORMS)
def test_saving_leaves_what_someone_else_has_set(lab, web, kind):
    make, theirs, field = FORMS[kind]
    record, address = make(lab)
    mine = opened_form(web, address)
    assert web.post(address, opened_form(web, address) | theirs).status_code == 302
    assert web.post(address, mine | {field: "MINE"}).status_code == 302
    record.refresh_from_db()
    assert (getattr(record, field), shown(web, address, theirs)) == ("MINE", theirs)


@pytest.mark.parametrize("kind", FORMS)
def test_a_real_clash_shows_both_values_and_a_second_save_settles_it(lab, web, kind):
    make, theirs, field = FORMS[kind]
    record, address = make(lab)
    mine = opened_form(web, address) | {field: "MINE"}
    web.post(address, opened_form(web, address) | theirs | {field: "THEIRS"})
    clash = web.post(address, mine)
    assert "someone else has changed this field to “THEIRS”" in page_text(clash)
    assert "with yours, which is “MINE”" in page_text(clash)
    record.refresh_from_db()
    assert getattr(record, field) == "THEIRS"

    form = clash.context["form"]
    assert web.post(address, form.data.dict() | {"seen": form.seen}).status_code == 302
    record.refresh_from_db()
    assert (getattr(record, field), shown(web, address, theirs)) == ("MINE", theirs)


def test_strata_merge_by_row_and_by_cell(lab, web):
    def log():
        return [
            (each.top.number, each.description, each.unit) for each in strata_of([lab.borehole])
        ]

    rows = {n: {"top": amount(f"{n} m"), "base": amount(f"{n + 1} m")} for n in range(3)}
    set_strata(actor=lab.engineer, borehole=lab.borehole, rows=rows)
    address = f"/boreholes/{lab.borehole.pk}/strata/"
    mine = opened_form(web, address)
    theirs = {"1-unit": "Fill", "2-description": "Clay", "4-top": "3", "4-base": "4"}
    web.post(address, mine | theirs)
    assert web.post(address, mine | {"1-description": "Brick", "3-unit": "Till"}).status_code == 302
    assert log() == [(0, "Brick", "Fill"), (1, "Clay", ""), (2, "", "Till"), (3, "", "")]

    clash = web.post(address, mine | {"2-description": "Silt"})
    assert "someone else has changed this field to “Clay”" in page_text(clash)
    assert "with yours, which is “Silt”" in page_text(clash)
    assert log()[1] == (1, "Clay", "")


def test_a_worksheets_equipment_leaves_what_a_test_was_given_by_itself(lab, web):
    test, _ = a_test(lab)
    balance, _ = a_balance(lab)
    sheet = create_worksheet(actor=lab.manager, tests=[test], oven_temperature=amount("105 °C"))
    use_equipment(
        actor=lab.manager, test=test, balance=None, oven=None, oven_temperature=amount("50 °C")
    )
    address = f"{sheet.get_absolute_url()}equipment/"
    web.post(address, opened_form(web, address) | {"balance": balance.pk})
    test.refresh_from_db()
    assert (test.balance, str(test.oven_temperature)) == (balance, "50 °C")


@pytest.mark.parametrize("seen", ["[", "[[1]]", '{"description": 5}', "[" * 100_000])
def test_a_garbled_record_of_what_was_seen_gives_no_traceback(lab, web, seen):
    for address in (a_sample(lab)[1], f"/boreholes/{lab.borehole.pk}/strata/"):
        assert web.post(address, opened_form(web, address) | {"seen": seen}).status_code < 400


@pytest.mark.parametrize("address", ["/password/", "/people/new/", "/people/{}/password/"])
def test_a_refused_password_is_not_sent_back(lab, web, address):
    typed = {"current": PASSWORD, "password": "first secret", "password_again": "second secret"}
    page = web.post(address.format(lab.technician.pk), typed).content.decode()
    assert "passwords differ" in page
    assert not any(each in page for each in typed.values())
