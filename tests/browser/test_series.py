"""A series is typed against its presets, survives a reload, and has its construction dragged."""

from playwright.sync_api import expect

from tests.browser.steps import (
    assert_accessible,
    open_as_technician,
    press,
    start_session,
    type_each,
)

UNCONFINED = """
size = {"diameter": 38, "height": 76}
print(lab.test(lab.sample(), "triaxial", size, procedure="unconfined").get_absolute_url())
"""


def test_a_series_goes_from_its_typing_to_a_moved_construction(installation, page):
    open_as_technician(installation, page, UNCONFINED)
    page.get_by_role("link", name="Stage 1").click()
    rows = page.get_by_label("Readings", exact=True)
    expect(rows).to_have_value("0.00\t")
    type_each(page, ["0", "0.08", "0.14", "0.18", "0.2", "0.19", "0.17"])
    expect(page.get_by_role("heading", name="7 rows")).to_be_visible()
    assert_accessible(page)
    page.reload()
    press(page, "Put them back")
    press(page, "Save")
    # 200 N at 1 mm of 76 mm is on 1149.2 mm², which is 174 kPa.
    expect(page.locator("[data-figures] b")).to_have_text(["87", "174"])
    page.get_by_role("link", name="Stage 1").click()
    expect(page.get_by_role("heading", name="7 rows")).to_be_visible()
    expect(page.get_by_text("never saved")).to_be_hidden()
    press(page, "Cancel")
    with page.expect_navigation():
        press(page, "Submit for review")

    start_session(installation, page, "engineer")
    page.goto("/review/")
    page.get_by_role("link", name="-0001").click()
    assert_accessible(page)
    page.get_by_role("link", name="Stress against strain").click()
    assert_accessible(page)
    page.locator("[data-handle]").hover()
    page.mouse.down()
    page.mouse.move(300, 300)
    with page.expect_navigation():
        page.mouse.up()
    strain = page.locator("[name=failure_x]")
    assert 0.2 < float(strain.input_value()) < 1.2
    strain.fill("0.9868")
    page.get_by_label("Reason").fill("It cracked here")
    press(page, "Save this construction")
    press(page, "Open the sample")
    # 180 N at 0.75 mm is on 1145.4 mm², which is 157 kPa.
    expect(page.locator(".tests")).to_contain_text("157")
    expect(page.locator(".tests")).to_contain_text("set by hand by engineer (It cracked here)")
