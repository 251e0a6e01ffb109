"""Receiving a delivery, and scheduling its tests."""

from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, open_as_technician, paste, press
from tests.laboratory import PASSWORD

SCHEDULE = """
for n in range({count}):
    lab.sample(f"{{n}} m")
print(f"/projects/{{lab.project.pk}}/schedule/")
"""
LONG_NAMES = """
for n in range(2):
    lab.sample(f"1{n}.50 m", ref="UT104", description="Firm brown slightly sandy silty CLAY. " * 3)
print(f"/projects/{lab.project.pk}/schedule/")
"""
RECEIVE = 'print(f"/projects/{lab.project.pk}/receive/")'


def test_five_tests_on_thirty_samples_in_one_save(installation, page):
    open_as_technician(installation, page, SCHEDULE.format(count=30))
    expect(page.get_by_label("Water content", exact=True).first).to_be_focused()
    for _ in range(5):
        page.keyboard.press("Space")
        page.keyboard.press("ArrowRight")
    page.keyboard.press("Control+Shift+D")
    assert_accessible(page)
    page.keyboard.press("Control+Enter")
    expect(page.get_by_text("Scheduled 150 tests.")).to_be_visible()
    assert installation.script("print(Test.objects.count())") == "150"


def test_a_clients_schedule_goes_by_its_headings_and_lab_numbers(installation, page):
    open_as_technician(installation, page, SCHEDULE.format(count=2))
    first, second = page.locator("tbody th a").all_inner_texts()
    paste(page, f"Lab no\tAtterberg\tMC\tPSD\tSulphate\n{second}\tx\t\t\tx\n{first}\t\t1\tX\t\n")
    expect(page.get_by_role("alert")).to_have_text(
        "These pasted columns match no column here, and were left out: Sulphate."
    )
    ticked = page.locator("tbody :checked").evaluate_all("all => all.map(each => each.name)")
    assert ticked == ["1-water_content", "1-sieving", "2-liquid_limit", "2-plastic_limit"]


def test_a_delivery_with_its_headings_is_kept_as_a_draft_until_it_is_registered(installation, page):
    open_as_technician(installation, page, RECEIVE)
    address = page.url
    expect(page.locator("[name='1-borehole']")).to_be_focused()
    rows = "".join(f"Clay\tU{n}\tBH1\t{n}.00-{n}.45\tx\n" for n in range(20))
    paste(page, f"Description\tSample no.\tHole\tDepth (m)\tMoisture content\n{rows}")
    press(page, "Today")
    page.goto(address)
    expect(page.get_by_text("It has not been registered yet")).to_be_visible()
    press(page, "Register samples")
    expect(page.get_by_role("row").last).to_contain_text("BH1 · 19.00 m · U19")
    expect(page.get_by_role("row").last).to_contain_text("Water content")
    page.wait_for_load_state()
    page.goto(address)
    expect(page.locator("[name='1-borehole']")).to_be_focused()
    expect(page.locator("[name='1-borehole']")).to_have_value("")


def test_the_grids_fit_a_laptop_and_a_pasted_heading_is_never_a_tin(installation, page):
    open_as_technician(installation, page, LONG_NAMES)
    overflow = "table => table.parentElement.scrollWidth - table.parentElement.clientWidth"
    assert page.locator("table.grid").evaluate(overflow) == 0

    page.goto(page.url.replace("schedule", "receive"))
    assert page.locator("table.grid").evaluate(overflow) == 0
    description = page.locator("[name='1-description']")
    description.fill("Firm brown slightly sandy silty CLAY")
    assert description.evaluate("box => box.scrollWidth - box.clientWidth") == 0
    page.locator("[name='1-borehole']").fill("BH01")
    for _ in range(2):
        press(page, "Register samples")
        expect(page.get_by_role("alert")).to_contain_text("Did you mean BH1?")
    page.get_by_title("Open a calendar").last.click()
    page.locator("input.calendar").fill("2031-03-04", force=True)
    expect(page.get_by_label("Results due")).to_have_value("2031-03-04")
    page.keyboard.press("Escape")
    page.get_by_label("BH01 is a different borehole from BH1").check()
    press(page, "Register samples")
    expect(page.get_by_role("heading", name="Received")).to_be_visible()

    for block, row in {
        "Tin\nT1\n": ["T1", ""],
        "Tin no.\tMass (g)\nT1\t20.01\n": ["T1", "20.01"],
        "Tare weight (lb)\tContainer ID\n0.04\tT1\n": ["T1", "0.04 lb"],
        "Tin 1\t20.01\n": ["Tin 1", "20.01"],
    }.items():
        page.goto("/containers/new/tin/")
        expect(page.locator("[name='1-number']")).to_be_focused()
        paste(page, block)
        assert [page.locator(f"[name='1-{n}']").input_value() for n in ("number", "tare")] == row
        page.evaluate("localStorage.clear(); sessionStorage.clear()")


def test_a_schedules_ticks_outlast_an_expired_login(installation, page):
    open_as_technician(installation, page, SCHEDULE.format(count=2))
    page.locator("[name='2-sieving']").check()
    page.context.clear_cookies()
    press(page, "Save")
    page.get_by_label("Username").fill("technician")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    press(page, "Save the form")
    expect(page.get_by_text("Scheduled 1 test.")).to_be_visible()
    expect(page.locator("[name='2-sieving']")).to_be_checked()
