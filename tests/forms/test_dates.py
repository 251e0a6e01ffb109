import re
from datetime import date

import pytest
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from labtests.forms.dates import dates_in_order, read_date
from labtests.models import Sample
from tests.laboratory import opened_form, page_text


@pytest.mark.parametrize(
    "text",
    [
        *("2026-12-31", " 2026/12/31 ", "31/12/2026", "12/31/2026", "31.12.2026", "31. 12. 2026."),
        *(
            "31-12-2026",
            "31 Dec 2026",
            "31-DEC-2026",
            "December 31, 2026",
            "20261231",
            "٣١/١٢/٢٠٢٦",
        ),
    ],
)
def test_a_date_with_one_meaning_is_accepted(text):
    assert read_date(text) == date(2026, 12, 31)


@pytest.mark.parametrize("text", ["2026-4-3", "2026/04/03", "3 Apr 2026", "Apr 3 2026"])
def test_a_leading_year_or_a_named_month_settles_the_order(text):
    assert read_date(text) == date(2026, 4, 3)


def test_the_order_does_not_matter_when_the_day_and_month_are_equal():
    assert read_date("5/5/2026") == date(2026, 5, 5)


def test_a_date_with_two_meanings_is_refused_with_how_to_type_each():
    with pytest.raises(ValueError, match="could be") as refusal:
        read_date("03/04/2026")
    assert str(refusal.value) == (
        "“03/04/2026” could be 3 April or 4 March. "
        "Type 2026-04-03 for 3 April, or 2026-03-04 for 4 March."
    )


@pytest.mark.parametrize(
    "text",
    [
        *("", "1/2", "31/12/26", "31/02/2026", "13/13/2026", "2026-31-12", "0/1/2026"),
        *("31/12/2026 or later", "26-12-31", "31 Dec 26", "31/12/0026", "2026123"),
        *("1 Ma 2026", "Dec Jan 2026", "1/1/0000", "²/²/2026", "9" * 5000 + "/1/2026"),
    ],
    ids=lambda text: text[:12],
)
def test_anything_else_is_refused_with_an_example(text):
    with pytest.raises(ValueError, match=r"cannot be read as a date.*2027-01-31"):
        read_date(text)


@given(st.dates(date(1900, 1, 1), date(2999, 12, 31)), st.sampled_from(["%d/%m/%Y", "%m/%d/%Y"]))
def test_the_day_and_the_month_are_never_exchanged(day, layout):
    if day.day > 12 or day.day == day.month:
        assert read_date(day.strftime(layout)) == day
    else:
        with pytest.raises(ValueError, match=f"{day} for"):
            read_date(day.strftime(layout))


def test_a_form_s_date_field_reads_dates_in_the_same_way(lab, web):
    address = f"/samples/{lab.sample().pk}/edit/"
    form = opened_form(web, address)
    refused = web.post(address, form | {"due_on": "03/04/2031"})
    assert "could be 3 April or 4 March" in page_text(refused)
    web.post(address, form | {"due_on": "31/12/2031"})
    assert Sample.objects.get().due_on == date(2031, 12, 31)


@pytest.mark.parametrize(
    ("order", "text", "month", "day"),
    [
        *(("dmy", text, 4, 3) for text in ("03/04/2026", "3.4.26", "2026-04-03", "Apr 3 2026")),
        *(("mdy", text, 3, 4) for text in ("03/04/2026", "3/4/26", "2026-03-04", "4 Mar 2026")),
    ],
)
def test_the_laboratorys_order_settles_a_date_in_digits(order, text, month, day):
    with dates_in_order(order):
        assert read_date(text) == date(2026, month, day)


@pytest.mark.parametrize("text", ["12/31/2026", "26-12-31", "3/4"])
def test_a_date_in_another_order_is_refused_with_the_laboratorys_own(text):
    with dates_in_order("dmy"), pytest.raises(ValueError, match="day/month/year, such as 31/01"):
        read_date(text)


@pytest.mark.parametrize("page", ["sample", "receive", "schedule"])
def test_each_date_box_shows_and_reads_the_order_that_a_manager_chose(lab, client, page):
    client.force_login(lab.manager)
    pk, project = lab.sample().pk, f"/projects/{lab.project.pk}"
    address, name, more = {
        "sample": (f"/samples/{pk}/edit/", "due_on", {}),
        "receive": (f"{project}/receive/", "due_on", {"1-borehole": "BH1", "1-top": "9"}),
        "schedule": (f"{project}/schedule/", f"{pk}-due_on", {}),
    }[page]

    def box(response):
        return re.search(rf'<input[^>]* name="{name}"[^>]*>', response.content.decode())[0]

    assert 'placeholder="yyyy-mm-dd"' in box(client.get(address))
    typed = opened_form(client, address) | more | {name: "03/04/2031"}
    refused = box(client.post(address, typed))
    assert 'aria-invalid="true"' in refused
    assert 'value="03/04/2031"' in refused

    settings = reverse("laboratory")
    client.post(settings, opened_form(client, settings) | {"date_order": "mdy"})
    assert 'placeholder="mm/dd/yyyy"' in box(client.get(address))
    client.post(address, typed)
    assert Sample.objects.latest("pk").due_on == date(2031, 3, 4)
