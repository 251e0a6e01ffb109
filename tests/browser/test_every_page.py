import re

import pytest

from tests.browser.steps import assert_accessible, log_in, press

DOWNLOAD = re.compile(r"\.\w{3,4}(\?|$)|/backups/\d")


@pytest.fixture
def installation(own_installation):
    return own_installation


def test_every_kind_of_page_is_accessible_and_fits_a_tablet(installation, page):
    installation.run("demo")
    installation.start()
    assert "/setup/" in installation.setup_url  # the example's people cannot log in
    installation.with_lab()
    page.goto("/login/")
    assert_accessible(page)
    log_in(page, "manager")

    queue, seen = ["/", "/no-such-page/"], set()
    while queue:
        address = queue.pop(0)
        kind = re.sub(r"\d+|\?.*|#.*", "", address)
        if kind in seen or DOWNLOAD.search(address):
            continue
        seen.add(kind)
        page.set_viewport_size({"width": 1366, "height": 768})
        assert page.goto(address).ok or address == "/no-such-page/"
        assert_accessible(page)
        page.set_viewport_size({"width": 768, "height": 1024})
        assert page.evaluate("document.documentElement.scrollWidth") <= 768, address
        queue += page.locator("a[href^='/']").evaluate_all(
            "all => all.map(a => a.getAttribute('href'))"
        )
    page.goto("/projects/")
    press(page, "DEMO")
    press(page, "Import")
    sheet = {"name": "a.csv", "mimeType": "text/csv", "buffer": b"Hole,Depth,X\nBH1,9,1\nBH1,x,1"}
    page.get_by_label("File").set_input_files(sheet)
    press(page, "Preview")
    page.get_by_role("button", name="Import without the refused rows").wait_for()
    assert_accessible(page)
    assert {"/samples//", "/tests//", "/samples//history/"} <= seen
