from playwright.sync_api import expect

from tests.browser.steps import assert_accessible


def test_results_and_the_address_follow_typing(installation, page):
    installation.start()
    page.goto("/calculator/")
    for name, text in {
        "diameter": "38",
        "length": "76",
        "M": "168",
        "Ms": "130,5",
        "Gs": "2.73",
    }.items():
        page.locator(f"[name={name}]").press_sequentially(text)
    saturation = page.locator("[data-quantity=S] .value")
    expect(saturation).to_have_text("97.7")
    expect(page.locator("[name=Gs]")).to_be_focused()
    expect(page.locator("[data-phase=water]")).to_be_visible()

    page.get_by_label("Units").select_option("us")
    expect(page.locator("[data-quantity=rho] .value")).to_have_text("121.7")
    page.goto(page.url)
    expect(saturation).to_have_text("97.7")
    assert_accessible(page)

    page.locator("[name=w]").fill("40 %")
    expect(page.get_by_role("alert")).to_contain_text("not")
    expect(page.locator("[name=w]")).to_contain_class("is-invalid")
