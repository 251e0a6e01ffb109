import json
from datetime import UTC, datetime, timedelta
from random import Random

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    all_saved,
    assert_accessible,
    log_in,
    open_as_technician,
    paste,
    paste_and_save,
    prepare,
    press,
    start_session,
    type_each,
)
from tests.laboratory import PASSWORD

WORKSHEET = """
from labtests.services.bench.containers import register_container
from labtests.services.bench.worksheets import create_worksheet
for n in range({count}):
    register_container(actor=lab.technician, number=f"T{{n}}", tare=amount("20.00 g"))
tests = [lab.test(lab.sample(f"{{n}} m"), "water_content") for n in range({count})]
print(create_worksheet(actor=lab.technician, tests=tests).get_absolute_url())
"""
READINGS = """
import json
from labtests.models import Reading
readings = Reading.objects.filter(cell={cell!r}).order_by("determination__test", "pk")
print(json.dumps([[r.under("g"), r.taken_by.username] for r in readings]))
"""


def open_worksheet(installation, page, count):
    open_as_technician(installation, page, WORKSHEET.format(count=count))
    expect(page.locator("#progress")).to_have_text("All saved")


def stored(installation, cell):
    return [tuple(each) for each in json.loads(installation.script(READINGS.format(cell=cell)))]


def cell(page, row, name):
    return page.locator("tr[data-number]").nth(row).locator(f"input[name^='t'][name$='-{name}-1']")


def test_forty_tins_wet_by_one_person_and_dry_in_any_order_by_another(installation, page):
    open_worksheet(installation, page, 40)
    wet = [f"{110 + n}.00" for n in range(40)]
    type_each(page, [f"t{n}" for n in range(40)])
    expect(cell(page, 0, "tare")).to_be_focused()
    page.keyboard.press("Tab")  # the tares come from the register
    type_each(page, wet)
    all_saved(page)

    page.context.clear_cookies()
    log_in(page, "engineer")
    page.goto("/oven/")
    for n in Random(4).sample(range(40), 40):
        type_each(page, [f"T{n}", f"{90 + n}.00"])
    expect(page.locator("#left")).to_have_text("0")
    assert_accessible(page)

    assert stored(installation, "wet") == [(mass, "technician") for mass in wet]
    assert stored(installation, "dry") == [(f"{90 + n}.00", "engineer") for n in range(40)]
    expect(page.get_by_role("row").filter(has_text="T10")).to_contain_text("w 25.0 %")


def test_typing_goes_on_while_the_server_is_down_and_each_value_is_stored_once(installation, page):
    open_worksheet(installation, page, 12)
    wet = [f"{50 + n}.25" for n in range(12)]
    cell(page, 0, "wet").focus()
    type_each(page, wet[:4])
    installation.stop()  # with the last few perhaps half sent
    type_each(page, wet[4:8])
    expect(page.locator("#outbox")).to_contain_text("kept in this browser")
    type_each(page, wet[8:])
    expect(page.locator("#progress")).to_contain_text("readings are kept in this browser.")
    address = page.url
    page.goto("about:blank")

    installation.start()
    page.goto(address)
    all_saved(page)
    expect(cell(page, 11, "wet")).to_have_value(wet[11])
    assert stored(installation, "wet") == [(mass, "technician") for mass in wet]


def test_unsent_values_wait_for_the_person_who_typed_them(installation, page):
    open_worksheet(installation, page, 1)
    address = page.url
    page.context.clear_cookies()
    cell(page, 0, "wet").focus()
    type_each(page, ["45.67"])
    expect(page.locator("#outbox")).to_contain_text("Log in as technician")

    log_in(page, "engineer")
    expect(page.locator("#outbox")).to_contain_text("until technician logs in")
    page.goto(address)
    cell(page, 0, "wet").focus()
    type_each(page, ["46.00"])
    all_saved(page)

    log_in(page, "technician")
    expect(page.locator("#outbox")).to_contain_text("engineer entered 46.00 g")
    page.goto(address)
    expect(page.get_by_role("button", name="Keep theirs: 46.00 g")).to_be_visible()
    cell(page, 0, "wet").press("Enter")
    page.keyboard.press("b")
    all_saved(page)
    assert stored(installation, "wet") == [("46.00", "engineer"), ("45.67", "technician")]


def test_balances_pasting_corrections_and_mends_by_keyboard(installation, page):
    open_worksheet(installation, page, 3)
    paste_and_save(page, "T0\r\nT1\r\nT2\r\n")
    expect(cell(page, 2, "tare")).to_have_value("20.00")
    page.get_by_label("Balance mode").check()
    cell(page, 0, "wet").focus()
    type_each(page, ["ST,+00120.00  g", "S D   120.40 g", "100.00"], key="Tab")
    expect(page.locator("tbody").nth(1)).to_contain_text("unstable")

    cell(page, 0, "dry").focus()
    type_each(page, ["100.00"])
    expect(page.locator("td.result").first).to_have_text("25.0")
    expect(cell(page, 1, "dry")).to_be_focused()
    page.keyboard.press("ArrowLeft")
    type_each(page, ["120.50"])
    page.keyboard.press("ArrowRight")
    page.keyboard.type("120.00")
    page.keyboard.press("ArrowUp")
    expect(page.get_by_text("Swap the wet and dry masses?")).to_be_visible()
    assert_accessible(page)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Alt+m")
    page.keyboard.press("a")
    expect(page.locator("td.result").last).to_have_text("25.0")

    cell(page, 0, "wet").focus()
    type_each(page, ["140.00"])
    assert_accessible(page)
    page.keyboard.press("b")
    expect(page.locator("td.result").first).to_have_text("50.0")
    expect(page.locator("tbody tr").first.locator("del").nth(2)).to_have_text("120.00")
    expect(cell(page, 1, "wet")).to_be_focused()

    page.keyboard.press("Alt+x")
    page.keyboard.press("a")
    expect(page.locator("tr.excluded + tr")).to_contain_text("Spilt")
    page.keyboard.press("Alt+r")
    type_each(page, ["T1"])
    all_saved(page)
    page.reload()
    expect(page.locator("tr[data-number]")).to_have_count(4)


def test_a_delivery_pasted_from_a_spreadsheet(installation, page):
    prepare(installation)
    start_session(installation, page, "technician")
    page.goto("/")
    press(page, "Receive samples")
    expect(page.locator("[name='1-borehole']")).to_be_focused()
    paste(page, "".join(f'BH2\t{n},5\t\tU{n}\tU\t\t"Grey\nclay"\r\n' for n in range(20)))
    page.get_by_label("Water content for all").check()
    press(page, "Register samples")
    expect(page.get_by_role("heading", level=1)).to_have_text("20 samples received")
    expect(page.get_by_role("row").last).to_contain_text("BH2 · 19.5 m · U19")
    press(page, "Start a worksheet")
    press(page, "Start the worksheet")
    expect(page.locator("tr[data-number]")).to_have_count(40)


def test_a_skipped_mass_and_an_expired_login_lose_nothing(installation, page):
    source = """
for n in (41, 42):
    test = lab.test(lab.sample(), "water_content", TIN | {"tin": n, "dry": ""})
print(test.get_absolute_url())
"""
    address = prepare(installation, source)
    log_in(page, "technician")
    page.goto("/oven/")
    type_each(page, ["41", "42", "100.00"])
    expect(page.locator("#left")).to_have_text("1")
    expect(page.locator("#weighed tbody th")).to_have_text(["42"])

    page.goto(address)
    page.context.clear_cookies(name="sessionid")
    page.locator("[name='2-wet-1']").fill("61,25")
    press(page, "Back to the sample")
    page.get_by_label("Username").fill("technician")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Sample")
    page.goto(address)
    all_saved(page)
    expect(page.locator("[name='2-wet-1']")).to_have_value("61.25")


def test_an_entry_that_the_server_keeps_failing_on_is_kept_and_holds_nothing_up(installation, page):
    open_worksheet(installation, page, 2)

    def fail_on_one(route):
        if "45.67" in route.request.post_data:
            return route.fulfill(status=500, body="Fault")
        return route.continue_()

    page.route("**/bench/send/", fail_on_one)
    cell(page, 0, "wet").focus()
    type_each(page, ["45.67", "50.00", "40.00"])
    expect(page.locator("#progress")).to_have_text("1 reading is not saved.")
    expect(page.locator("tbody").first).to_contain_text("The server failed each time")
    expect(page.locator("#outbox")).to_be_hidden()
    assert stored(installation, "wet") == [("50.00", "technician")]
    assert stored(installation, "dry") == [("40.00", "technician")]

    page.goto("/")
    page.unroute("**/bench/send/")
    expect(page.locator("#outbox")).to_contain_text("“45.67”. The server failed")
    expect(page.get_by_role("button", name="Discard")).to_be_visible()
    press(page, "Try again")
    expect(page.locator("#outbox")).to_be_hidden()
    page.goto("/worksheets/1/")
    all_saved(page)
    assert stored(installation, "wet")[0] == ("45.67", "technician")


def test_a_browser_without_aria_properties_saves(installation, page):
    page.add_init_script(
        "for (const name of ['ariaLabel', 'ariaInvalid', 'role']) delete Element.prototype[name]"
    )
    open_worksheet(installation, page, 1)
    cell(page, 0, "wet").focus()
    type_each(page, ["45.67"])
    expect(page.locator("td.saved")).to_have_count(1)
    assert stored(installation, "wet") == [("45.67", "technician")]


@pytest.mark.parametrize(
    "fault",
    [
        "Storage.prototype.setItem = (key) => { if (key.includes('outbox')) throw Error('Full') }",
        "delete AbortSignal.timeout",
        "delete window.BroadcastChannel",
    ],
)
def test_a_script_error_says_that_nothing_is_saved_and_leaves_a_plain_form(
    installation, browser, fault
):
    address = prepare(installation, WORKSHEET.format(count=1))
    with browser.new_context(base_url=installation.url) as context:
        page = context.new_page()
        page.add_init_script(fault)
        start_session(installation, page, "technician")
        page.goto(address, wait_until="networkidle")
        cell(page, 0, "wet").fill("45.67")
        cell(page, 0, "wet").blur()
        expect(page.get_by_text("readings are no longer saved as you type them")).to_be_visible()
        expect(page.locator("#progress")).to_be_hidden()
        expect(cell(page, 0, "wet")).to_have_value("45.67")
        with page.expect_navigation():
            press(page, "Save what is typed")
    assert stored(installation, "wet") == [("45.67", "technician")]


def test_t1_typed_for_t12_is_shown_queried_and_put_right_by_keyboard(installation, page):
    source = """
lab.test(lab.sample("1 m"), "water_content", TIN | {"tin": "T1"})
lab.test(lab.sample("2 m"), "water_content", {"tin": "T12", "tare": "20.0", "wet": "82.1"})
lab.test(lab.sample("3 m"), "water_content", {"tin": "T13", "tare": "20.0", "wet": "90.0"})
print("/oven/")
"""
    open_as_technician(installation, page, source)
    type_each(page, ["T1"])
    expect(page.locator("#found")).to_contain_text("BH1 · 1 m, water content. Weighed dry already")
    type_each(page, ["68.3"])
    expect(page.locator("#weighed")).to_contain_text("weighed 100.00 g dry. What is 68.3 g?")
    page.keyboard.press("Alt+w")
    type_each(page, ["T13", ""])  # wrong again, and this time it is saved
    expect(page.locator("#left")).to_have_text("1")
    page.keyboard.press("Alt+w")
    expect(page.locator("#left")).to_have_text("2")
    type_each(page, ["T12", ""])
    expect(page.locator("#weighed")).to_contain_text("w 28.6 %")
    assert_accessible(page)
    page.keyboard.press("Alt+z")
    expect(page.locator("#weighed del")).to_have_count(3)

    type_each(page, ["T12", "86.3"])
    expect(page.locator("#weighed")).to_contain_text("Weigh again")
    expect(page.locator("#weighed")).not_to_contain_text("Swap")
    press(page, "Change “Dry + tare” to 68.3 g (w 28.6 %)")
    expect(page.locator("#weighed")).to_contain_text("Saved: w 28.6 %")
    current = (
        "print([str(r) for r in Reading.objects.filter(cell='dry', is_current=True) if str(r)])"
    )
    assert installation.script(current) == "['100.00 g', '68.3 g']"


def test_an_entry_that_waited_keeps_the_time_at_which_it_was_typed(installation, page):
    open_worksheet(installation, page, 1)
    page.route("**/bench/send/", lambda route: route.abort())
    typed_at = datetime.now(UTC)
    page.clock.set_fixed_time(typed_at)
    cell(page, 0, "wet").focus()
    type_each(page, ["45.67"])
    expect(page.locator("#outbox")).to_contain_text("kept in this browser")
    page.clock.set_fixed_time(typed_at + timedelta(hours=30))
    page.unroute("**/bench/send/")
    all_saved(page)
    taken_at = installation.script("print(Reading.objects.get().taken_at.isoformat())")
    assert round((typed_at - datetime.fromisoformat(taken_at)) / timedelta(hours=1)) == 30
