"""Stepping through a list with the arrow keys does nothing until the choice is confirmed."""

from playwright.sync_api import expect

from tests.browser.steps import all_saved, prepare, press, start_session

DENSITY = """
lab.cylinder()
print(lab.test(lab.sample(), "density").get_absolute_url())
"""
SHEET = b"Borehole,Depth (m),Tare (g),Wet + tare (g),Dry + tare (g)\nBH1,1,20,120,100\n"


def test_no_list_acts_until_it_is_confirmed(installation, page):
    test = prepare(installation, DENSITY)
    start_session(installation, page, "engineer")
    page.add_init_script("addEventListener('submit', () => (window.wasSent = true))")

    def step(choice, key="ArrowDown"):
        before = choice.input_value()
        choice.press(key)
        assert choice.input_value() != before
        assert not page.evaluate("window.wasSent")

    page.goto("/projects/1/")
    step(page.get_by_label("Property", exact=True))
    step(page.get_by_label("Colour by"), "ArrowUp")

    page.goto("/projects/1/import/")
    sheet = {"name": "tins.csv", "mimeType": "text/csv", "buffer": SHEET}
    page.locator("[type=file]").set_input_files(sheet)
    press(page, "Preview")
    button = page.get_by_role("button", name="Import", exact=True)
    expect(button).to_be_enabled()
    page.wait_for_load_state()
    step(page.get_by_label("Unit of Depth (m)"))
    expect(button).to_be_disabled()
    expect(page.get_by_text("Update the preview before you import.")).to_be_visible()
    with page.expect_navigation():
        press(page, "Update the preview")
    expect(button).to_be_enabled()

    page.goto(test)
    all_saved(page)
    procedure = page.locator("#id_procedure")
    before = procedure.input_value()
    step(procedure)
    procedure.press("Escape")
    expect(procedure).to_have_value(before)
    step(procedure)
    expect(page.locator("#progress")).to_have_text("All saved")
    step(procedure)
    chosen = procedure.input_value()
    with page.expect_navigation():
        procedure.press("Enter")
    expect(procedure).to_have_value(chosen)
    assert installation.script("print(Change.objects.filter(what='Procedure').count())") == "1"
