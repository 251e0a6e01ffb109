import json
from datetime import UTC, datetime, timedelta
from random import Random

from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, log_in, prepare, press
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
    address = prepare(installation, WORKSHEET.format(count=count))
    log_in(page, "technician")
    page.goto(address)
    expect(page.locator("#progress")).to_have_text("All saved")


def stored(installation, cell):
    return [tuple(each) for each in json.loads(installation.script(READINGS.format(cell=cell)))]


def type_each(page, texts, key="Enter"):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press(key)


def cell(page, row, name):
    return page.locator("tbody tr").nth(row).locator(f"input[name^='t'][name$='-{name}-1']")


def paste(page, text):
    page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", text);
            const event = new ClipboardEvent("paste", {clipboardData, bubbles: true});
            document.activeElement.dispatchEvent(event);
        }""",
        text,
    )


def all_saved(page):
    expect(page.locator("#progress")).to_have_text("All saved")


def test_forty_tins_wet_by_one_person_and_dry_in_any_order_by_another(installation, page):
    open_worksheet(installation, page, 40)
    wet = [f"{110 + n}.00" for n in range(40)]
    type_each(page, [f"t{n}" for n in range(40)])
    expect(cell(page, 0, "wet")).to_be_focused()  # the tares come from the register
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
    paste(page, "T0\r\nT1\r\nT2\r\n")
    expect(cell(page, 2, "tare")).to_have_value("20.00")
    page.get_by_label("Balance mode").check()
    cell(page, 0, "wet").focus()
    type_each(page, ["ST,+00120.00  g", "S D   120.40 g", "100.00"], key="Tab")
    expect(page.locator("tbody tr").nth(1)).to_contain_text("unstable")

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
    expect(page.locator("tr.excluded")).to_contain_text("Spilt")
    page.keyboard.press("Alt+r")
    type_each(page, ["T1"])
    all_saved(page)
    page.reload()
    expect(page.locator("tbody tr")).to_have_count(4)


def test_a_delivery_pasted_from_a_spreadsheet(installation, page):
    prepare(installation)
    log_in(page, "technician")
    press(page, "Receive samples")
    expect(page.locator("[name='1-borehole']")).to_be_focused()
    paste(page, "".join(f'BH2\t{n},5\t\tU{n}\tU\t\t"Grey\nclay"\r\n' for n in range(20)))
    page.get_by_label("Water content for all").check()
    press(page, "Register samples")
    expect(page.get_by_role("heading", level=1)).to_have_text("20 samples received")
    expect(page.get_by_role("row").last).to_contain_text("BH2 · 19.5 m · U19")
    press(page, "Start a worksheet")
    press(page, "Start the worksheet")
    expect(page.locator("tbody tr")).to_have_count(40)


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
    page.locator("[name='2-wet-1']").fill("61,25")
    page.context.clear_cookies(name="sessionid")
    press(page, "Save")
    page.get_by_label("Username").fill("technician")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator("[name='2-wet-1']")).to_have_value("61,25")


def test_a_server_error_is_never_taken_for_saved(installation, page):
    open_worksheet(installation, page, 1)
    page.route("**/bench/send/", lambda route: route.fulfill(status=500, body="Fault"))
    cell(page, 0, "wet").focus()
    with page.expect_response("**/bench/send/"):
        type_each(page, ["45.67"])
    with page.expect_response("**/bench/send/"):  # it is sent again, so it was kept
        pass
    expect(page.locator("#progress")).not_to_have_text("All saved")
    page.unroute("**/bench/send/")
    all_saved(page)
    assert stored(installation, "wet") == [("45.67", "technician")]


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
