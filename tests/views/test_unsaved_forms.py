"""A form survives a login that expired or changed while it was open."""

import pytest
from django.test import Client

from labtests.models import Test
from tests.laboratory import PASSWORD, form_in, opened_form, page_text

OURS = {"Origin": "http://testserver"}
LOGIN = {"username": "technician", "password": PASSWORD}


@pytest.fixture
def browser(lab):
    client = Client(enforce_csrf_checks=True)
    client.force_login(lab.technician)
    return client


@pytest.fixture
def address(lab):
    return f"/projects/{lab.project.pk}/schedule/?page=1"


@pytest.fixture
def ticked(lab, browser, address):
    pk = lab.sample().pk
    return opened_form(browser, address) | {f"{pk}-sieving": "on", f"{pk}-due_on": "2031-02-03"}


def save(browser, page, address):
    assert not Test.objects.exists()
    assert f'action="{address}"' in page.content.decode()
    browser.post(address, form_in(page), headers=OURS)
    test = Test.objects.get()
    assert (test.method, str(test.sample.due_on)) == ("sieving", "2031-02-03")


@pytest.mark.parametrize("lost", [["sessionid"], ["sessionid", "csrftoken"]])
def test_a_form_outlasts_an_expired_login_and_a_wrong_password(browser, address, ticked, lost):
    for cookie in lost:
        del browser.cookies[cookie]
    page = browser.post(address, ticked, headers=OURS)
    assert "Your login has expired" in page_text(page)
    page = browser.post("/login/", form_in(page) | LOGIN | {"password": "wrong"})
    save(browser, browser.post("/login/", form_in(page) | LOGIN), address)


def test_a_form_outlasts_a_new_login_in_another_tab(browser, address, ticked):
    browser.post("/login/", opened_form(browser, "/login/") | LOGIN)
    save(browser, browser.post(address, ticked, headers=OURS), address)


@pytest.mark.parametrize("headers", [{}, {"Origin": "null"}, {"Origin": "http://other.example"}])
def test_another_sites_form_is_never_offered_for_saving(browser, address, ticked, headers):
    page = browser.post(address, ticked | {"csrfmiddlewaretoken": "x"}, headers=headers)
    assert page.status_code == 403
    assert b"2031-02-03" not in page.content


def test_a_kept_form_goes_only_to_this_site_and_holds_no_password(browser, address, ticked):
    del browser.cookies["sessionid"]
    assert browser.post(address, ticked | {"new_password1": "secret"}).status_code == 302
    kept = form_in(browser.post(address, ticked)) | {"next": "//other.example/"}
    assert b"other.example" not in browser.post("/login/", kept | LOGIN).content
