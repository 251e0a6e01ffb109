"""Each method's own sheet, by keyboard."""

import pytest
from playwright.sync_api import expect

from tests.browser.steps import (
    all_saved,
    assert_accessible,
    open_as_technician,
    paste,
    paste_and_save,
    press,
    type_each,
)

ON_A_WORKSHEET = """
from labtests.services.bench.worksheets import create_worksheet
tests = [lab.test(lab.sample(f"{{n}} m", gs="2.65"), {method!r}) for n in range({count})]
print(create_worksheet(actor=lab.technician, tests=tests, repeats={repeats}).get_absolute_url())
"""
ASTM_SIEVING = 'print(lab.test(lab.sample(), "sieving", sieves="ASTM").get_absolute_url())'
# On the 14 ASTM sieves from 75 mm down, of 1,000 g that were 800 g once washed.
RETAINED = ["0", "0", "0", "0", "50", "100", "150", "100", "100", "100", "80", "60", "40", "20"]


def blank(page, key):
    return page.locator(f"input[name$='{key}']:not([type=hidden])")


def line(page, label):
    return page.get_by_role("row").filter(has=page.get_by_role("rowheader", name=label))


def test_a_washed_sieving_at_one_enter_a_sieve(installation, page):
    open_as_technician(installation, page, ASTM_SIEVING)
    type_each(page, ["", "0", "", "1000", "", "", "800"])
    expect(blank(page, "1-on_75000-1")).to_be_focused()
    type_each(page, RETAINED[:7])
    expect(line(page, "4.75 mm (No. 4)").locator(".result")).to_have_text(["300", "70.0"])
    expect(page.locator("[data-chart] svg")).to_be_visible()
    type_each(page, [*RETAINED[7:], "0"])
    expect(line(page, "(No. 200)").locator(".result")).to_have_text(["800", "20.0"])
    expect(page.locator("[data-progress]")).to_have_text("Complete")
    expect(page.locator("[data-figures]")).to_contain_text("Gravel40.0 %")  # on 2 mm and over
    assert_accessible(page)
    press(page, "Back to the sample")
    expect(page.locator(":target")).to_contain_text("Sieving")


def test_a_pasted_column_of_sieves_and_a_mass_that_cannot_be(installation, page):
    open_as_technician(installation, page, ASTM_SIEVING)
    type_each(page, ["", "0", "", "1000", "", "", "800"])
    paste(page, "75\t0\n50\t0\n")
    expect(page.get_by_role("dialog")).to_contain_text("2 pasted values have no cell here")
    expect(page.get_by_role("dialog").get_by_role("row").nth(1)).to_contain_text("75 mm")
    page.keyboard.press("Escape")
    expect(blank(page, "1-on_75000-1")).to_have_value("")
    paste_and_save(page, "\n".join([*RETAINED[:4], "5000"]) + "\n")
    finding = line(page, "19 mm").locator("+ tr")
    expect(finding).to_contain_text("add up to 5000 g so far, but the soil weighed only 1000 g")


def test_three_cylinders_side_by_side_are_read_in_the_order_that_they_are_due(installation, page):
    source = ON_A_WORKSHEET.format(method="hydrometer", count=3, repeats=8)
    open_as_technician(installation, page, source)
    for soil in blank(page, "1-soil-1").all():
        soil.focus()
        type_each(page, ["50.0", "1"])
        page.keyboard.press("Alt+s")
        type_each(page, ["", "20", "5"], key="Tab")
    all_saved(page)
    for reading in (45, 40, 35, 30, 25, 20):
        for cylinder in range(3):
            page.keyboard.press("Alt+n")
            type_each(page, [str(reading - cylinder)])
    all_saved(page)
    cylinders = page.locator("section[data-test]")
    assert len({each.bounding_box()["y"] for each in cylinders.all()}) == 1
    expect(cylinders.locator("[data-progress]")).to_have_text(["Running"] * 3)
    sixth = cylinders.last.locator("tr[data-number='6'] input:not([type=hidden])")
    assert [each.input_value() for each in sixth.all()] == ["250", "18", "20", "5"]
    expect(cylinders.last.locator("tr[data-number='6'] .result").last).to_have_text("26.0")
    assert_accessible(page)

    address = page.url
    page.goto("/")
    expect(page.get_by_role("region", name="Readings due").get_by_role("listitem")).to_have_count(3)
    page.goto(address)
    expect(blank(page, "7-reading-1").first).to_be_focused()
    press(page, "End the test")
    expect(cylinders.locator("[data-progress]")).to_have_text(["Complete", "Running", "Running"])


def test_limits_show_their_line_and_their_limit_on_the_worksheet(installation, page):
    source = ON_A_WORKSHEET.format(method="liquid_limit", count=2, repeats=2)
    open_as_technician(installation, page, source)
    type_each(page, ["15", "15", "", "0", "14", "10", "25", "25", "", "0", "15", "10"])
    first = page.locator("section[data-test]").first
    expect(first.locator("[data-figures]")).to_contain_text("45 %")  # midway from 40 to 50 %
    expect(first.locator("[data-chart] svg")).to_be_visible()
    expect(blank(page, "1-penetration-1").last).to_be_focused()
    blank(page, "1-dry-1").first.press("Alt+a")
    expect(blank(page, "1-dry-2")).to_be_focused()
    page.keyboard.type("10.00")
    page.keyboard.press("Alt+r")
    expect(blank(page, "3-penetration-1")).to_be_focused()
    blank(page, "1-dry-1").first.press("Alt+a")
    expect(blank(page, "1-dry-3")).to_be_focused()


def test_the_plastic_limit_stands_beside_its_tins(installation, page):
    source = ON_A_WORKSHEET.format(method="plastic_limit", count=1, repeats=2)
    open_as_technician(installation, page, source)
    paste_and_save(page, "\t0\t12.00\t10.00\n\t0\t12.20\t10.00\n")
    expect(page.locator("[data-whole=PL]")).to_have_text(["21", ""])


def test_one_tests_page_keeps_all_that_was_typed_when_one_clicks_away(installation, page):
    source = """
from labtests.services.bench.containers import register_container
register_container(actor=lab.technician, number="T1", tare=amount("20.00 g"))
print(lab.test(lab.sample(), "density").get_absolute_url())
"""
    open_as_technician(installation, page, source)
    address = page.url
    page.locator("#id_procedure").focus()
    page.locator("#id_procedure").select_option("volume")
    expect(blank(page, "1-volume-1")).to_be_visible()
    expect(page.locator("#id_procedure")).to_be_focused()
    blank(page, "1-tin-1").focus()
    type_each(page, ["t1"], key="Tab")
    expect(blank(page, "1-tare-1")).to_have_value("20.00")
    page.keyboard.press("Tab")
    expect(blank(page, "1-dry-1")).to_be_focused()
    page.get_by_label("Oven temperature").fill("hot")
    page.get_by_label("Deviations").fill("Crumbled")
    expect(page.get_by_text("“hot” is not a number")).to_be_visible()
    press(page, "Discard")
    blank(page, "1-volume-1").fill("100")
    press(page, "Projects")
    page.goto(address)
    all_saved(page)
    expect(blank(page, "1-volume-1")).to_have_value("100")
    expect(page.get_by_label("Deviations")).to_have_value("Crumbled")


def test_readings_typed_up_from_paper_are_the_testers(installation, page):
    open_as_technician(
        installation, page, 'print(lab.test(lab.sample(), "water_content").get_absolute_url())'
    )
    press(page, "Copy in a paper sheet")
    page.get_by_label("Tested by").select_option(label="engineer")
    page.get_by_label("Date tested").fill("2024-03-05")
    blank(page, "1-tare-1").focus()
    type_each(page, ["20", "120", "100"], key="Tab")
    press(page, "Back to the sample")
    engineer, technician = "\u2068engineer\u2069", "\u2068technician\u2069"
    said = f"Tested by {engineer}, 5 Mar 2024. Transcribed by {technician}."
    expect(page.locator(":target")).to_contain_text(said)


@pytest.mark.parametrize("method", ["density", "sieving"])
def test_a_finding_is_in_view_at_every_width(installation, page, method):
    open_as_technician(installation, page, ON_A_WORKSHEET.format(method=method, count=2, repeats=1))
    for key, text in (("1-tare-1", "50"), ("1-dry-1", "40")):
        blank(page, key).first.fill(text)
        page.keyboard.press("Enter")
    finding = page.locator(".remarks .error")
    for width in (1366, 820, 390):
        page.set_viewport_size({"width": width, "height": 900})
        for scroll in (0, 9999):
            page.locator(".grid-frame").first.evaluate(f"frame => frame.scrollLeft = {scroll}")
            box = finding.bounding_box()
            assert 0 <= box["x"] < box["x"] + box["width"] <= width
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_starting_the_clock_of_a_cylinder_that_is_set_up_goes_to_its_reading(installation, page):
    open_as_technician(
        installation, page, ON_A_WORKSHEET.format(method="hydrometer", count=1, repeats=8)
    )
    type_each(page, ["50.0", "1"])
    page.keyboard.press("Alt+s")
    expect(blank(page, "1-reading-1")).to_be_focused()


def test_the_next_tins_number_is_no_reason_for_a_correction(installation, page):
    source = 'print(lab.test(lab.sample(), "water_content", {"tin": "L1"}).get_absolute_url())'
    open_as_technician(installation, page, source)
    blank(page, "1-tin-1").fill("L9")
    page.keyboard.press("Enter")
    type_each(page, ["B7"])
    expect(page.get_by_role("dialog")).to_contain_text("“B7” has not been entered")
    type_each(page, ["c"])
    expect(page.get_by_role("dialog")).to_have_count(0)
    all_saved(page)
    expect(blank(page, "1-tin-1")).to_have_value("L9")


def test_a_correction_is_asked_about_with_its_figures_and_unit(installation, page):
    source = 'print(lab.test(lab.sample(), "water_content", {"wet": 3000}).get_absolute_url())'
    open_as_technician(installation, page, source)
    for text, question in (("", "Clear 3000 g?"), ("3.1 kg", "Replace 3000 g with 3.1 kg?")):
        blank(page, "1-wet-1").fill(text)
        page.keyboard.press("Enter")
        expect(page.get_by_role("dialog")).to_contain_text(question)
        page.keyboard.press("Escape")
        expect(blank(page, "1-wet-1")).to_have_value("3000")


def test_a_test_with_an_unsaved_correction_is_not_submitted_from_its_sample(installation, page):
    source = """
test = lab.test(lab.sample(), "water_content", {"tare": 0, "wet": 12, "dry": 10})
print(test.get_absolute_url())
"""
    open_as_technician(installation, page, source)
    page.route("**/bench/send/", lambda route: route.fulfill(status=500))
    blank(page, "1-dry-1").fill("11")
    page.keyboard.press("Enter")
    page.keyboard.press("a")
    expect(page.locator("#progress")).to_have_text("1 reading is not saved.")
    page.route(
        "**/js/unsent_tray.js", lambda route: page.wait_for_timeout(1500) or route.continue_()
    )
    press(page, "Back to the sample")
    press(page, "Submit")
    expect(page.get_by_text("because an entry is not saved yet")).to_be_visible()


def test_a_page_that_was_laid_out_just_before_a_save_still_shows_it(installation, page):
    source = 'print(lab.test(lab.sample(), "water_content").get_absolute_url())'
    open_as_technician(installation, page, source)
    before = page.request.get(page.url).text()
    other = page.context.new_page()

    def save_meanwhile(route):
        blank(page, "1-tare-1").fill("20")
        page.keyboard.press("Enter")
        all_saved(page)
        route.fulfill(body=before, content_type="text/html")

    other.route(page.url, save_meanwhile)
    other.goto(page.url)
    expect(blank(other, "1-tare-1")).to_have_value("20")


def test_a_compaction_curve_and_a_field_density_against_it(installation, page):
    source = """
test = lab.test(lab.sample(gs="2.7"), "compaction", tins="none")
lab.test(lab.sample(), "field_density", procedure="gauge")
print(test.get_absolute_url())
"""
    open_as_technician(installation, page, source)
    type_each(page, ["", "1130", "1000", "", ""])
    type_each(page, ["3057", "9.9", "3224", "12.0", "3281", "14.3", "3250", "16.1", "3196", "18.2"])
    expect(page.locator("[data-figures]")).to_contain_text("Maximum dry density1.89")
    expect(page.locator("[data-chart] svg")).to_contain_text("5 %")
    assert_accessible(page)

    page.goto("/tests/2/")
    type_each(page, ["2.061", "12.5"])
    page.get_by_label("Compaction test to compare with").select_option(index=1)
    expect(page.locator("[data-needs]")).to_contain_text("An engineer must first approve")
    assert_accessible(page)


def test_findings_that_point_at_no_cell_stand_beneath_the_table(installation, page):
    source = """
full = [3000, 3100, 3821]
points = [{"full": g, "tare": 20, "wet": 128 + 2 * n, "dry": 120} for n, g in enumerate(full)]
points[0] |= {"mould_mass": 1130, "volume": 1000}
print(lab.test(lab.sample(gs="2.70"), "compaction", *points).get_absolute_url())
"""
    open_as_technician(installation, page, source)
    remarks = page.locator("[data-remarks]")
    expect(remarks).to_contain_text("Point 3:")
    expect(remarks).to_contain_text("zero air voids")
    blank(page, "4-full-1").focus()
    type_each(page, ["3900", "", "20", "134", "120"])
    expect(remarks).to_contain_text("Add a wetter point")
