import pytest
from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, press
from tests.laboratory import PASSWORD, pdf_text


def fill(page, fields):
    for label, text in fields.items():
        page.get_by_label(label).and_(page.locator("input")).first.fill(text)


@pytest.fixture
def installation(own_installation):
    return own_installation


def test_from_an_empty_installation_to_a_pdf(installation, page):
    installation.start()
    page.goto(installation.setup_url)
    assert_accessible(page)
    fill(page, {"Laboratory name": "Example Soils", "full name": "Example manager"})
    fill(page, {"Username": "first", "Password": PASSWORD, "Password again": PASSWORD})
    page.get_by_label("Load the example").uncheck()
    press(page, "Set up and log in")

    press(page, "New project")
    fill(page, {"Code": "P1", "Name": "Example quay"})
    press(page, "Create project")
    press(page, "New borehole or pit")
    fill(page, {"Name": "BH1"})
    press(page, "Create")
    press(page, "New sample")
    fill(page, {"Depth to top": "1,50", "Assumed Gs": "2.73"})
    press(page, "Register sample")
    press(page, "Add a test")
    press(page, "Density")
    fill(page, {"Diameter 1": "38", "Length 1": "76", "Specimen mass": "168"})
    fill(page, {"Tare": "0", "Dry + tare": "310.5"})
    page.keyboard.press("Enter")

    expect(page.get_by_text("heavier than the wet specimen")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Change “Dry + tare” to 130.5 g").click()
    press(page, "Back to the sample")

    for name, number in {"w": "28.7", "e": "0.803", "S": "97.7"}.items():
        expect(page.locator(f".headline [data-quantity={name}] b")).to_have_text(number)
    with page.expect_download() as download:
        press(page, "Draft PDF")
    printed = pdf_text(download.value.path().read_bytes())
    for phrase in ("Water content w (%) 28.7", "Void ratio e 0.803", "saturation S 97.7", "DRAFT"):
        assert phrase in printed
