"""Enter and Tab follow the shape of the sheet, and nothing reaches a cell unseen."""

from playwright.sync_api import expect

from tests.browser.steps import (
    all_saved,
    assert_accessible,
    open_as_technician,
    paste,
    press,
    type_each,
)

# The first tin is registered, and is weighed dry twice. The second has an error with a button.
TINS = """
from labtests.services.bench.containers import register_container
from labtests.services.bench.worksheets import create_worksheet
register_container(actor=lab.technician, number="T1", tare=amount("20.00 g"))
first = {"tin": "T1", "wet": "120.00", "dry": "100.00"}
tests = [lab.test(lab.sample("1 m"), "water_content", first)]
tests += [lab.test(lab.sample(f"{n} m"), "water_content") for n in (2, 3)]
for cell, text in {"tare": "20.00", "wet": "100.00", "dry": "120.00"}.items():
    lab.enter(tests[1], {cell: text})
trial = {"penetration": "15", "tare": "20.00", "wet": "34.00", "dry": ["30.00", "29.99"]}
lab.test(lab.sample("4 m"), "liquid_limit", trial)
print(create_worksheet(actor=lab.technician, tests=tests).get_absolute_url())
"""
CYLINDERS = """
from datetime import timedelta
from django.utils import timezone
from labtests.services.bench.clock import set_clock
from labtests.services.bench.worksheets import create_worksheet
first = {"soil": "50", "temperature": "20", "blank": "5"}
tests = [lab.test(lab.sample(f"{n} m", gs="2.65"), "hydrometer", first) for n in range(3)]
for test, minutes in zip(tests, (2, 1)):
    start = timezone.now() - timedelta(minutes=minutes)
    set_clock(actor=lab.technician, test=test, started_at=start, is_ended=False)
print(create_worksheet(actor=lab.technician, tests=tests, repeats=8).get_absolute_url())
"""
ROW = ("tin", "tare", "wet", "dry")


def cell(page, name):
    return page.locator(f"#id_{name}")


def walk(page, first, key, count):
    """Return the name of the cell `first`, and of the cell that each press of the key reaches."""
    cell(page, first).focus()
    names = [first]
    for _ in range(count - 1):
        page.keyboard.press(key)
        names.append(page.evaluate("document.activeElement.name"))
    return names


def dry_masses(installation):
    found = "Reading.objects.filter(cell='dry', determination__test__method='water_content')"
    found += ".order_by('determination__test', 'position')"
    return installation.script(f"print(*(f'{{r.position}}: {{r}}' for r in {found}), sep=', ')")


def test_tins_are_crossed_alike_whatever_they_hold_and_on_either_page(installation, page):
    open_as_technician(installation, page, TINS)
    across = [f"t{test}-1-{name}-1" for test in (1, 2, 3) for name in ROW]
    down = [f"t{test}-1-{name}-1" for name in ROW for test in (1, 2, 3)]

    def assert_the_rule():
        assert walk(page, across[0], "Tab", 12) == across
        assert walk(page, across[-1], "Shift+Tab", 12) == across[::-1]
        assert walk(page, down[0], "Enter", 12) == down
        assert walk(page, down[-1], "Shift+Enter", 12) == down[::-1]

    expect(page.locator(".remarks button").first).to_be_visible()
    expect(cell(page, "t1-1-dry-2")).to_have_count(0)
    assert_the_rule()
    page.keyboard.press("Alt+b")
    expect(page.locator(".remarks button").first).to_be_focused()

    # A further weighing is reached by asking, and then Enter goes down its column.
    cell(page, "t1-1-wet-1").focus()
    page.keyboard.press("Alt+a")
    type_each(page, ["99.99"])
    expect(cell(page, "t2-1-dry-2")).to_be_focused()
    all_saved(page)
    page.reload()
    expect(cell(page, "t1-1-dry-2")).to_have_value("99.99")
    assert_the_rule()
    page.get_by_label("Add a further reading of Dry + tare").click()
    expect(cell(page, "t1-1-dry-3")).to_be_focused()

    # A pasted row ends in its own water content, which is no second dry mass.
    cell(page, "t3-1-tin-1").focus()
    paste(page, "T3\t20.00\t140.00\t120.00\t20.0\n")
    preview = page.get_by_role("dialog")
    headings = ["Tin number", "Tare (g)", "Wet + tare (g)", "Dry + tare (g)", "Left out"]
    expect(preview.locator("thead th")).to_have_text(headings)
    expect(preview.locator("tbody td")).to_have_text(["T3", "20.00", "140.00", "120.00", "20.0"])
    assert_accessible(page)
    page.keyboard.press("Escape")
    expect(cell(page, "t3-1-tin-1")).to_be_focused()
    expect(cell(page, "t3-1-tin-1")).to_have_value("")
    assert dry_masses(installation) == "1: 100.00 g, 2: 99.99 g, 1: 120.00 g"
    paste(page, "T3\t20.00\t140.00\t120.00\t20.0\n")
    page.keyboard.press("Enter")
    expect(page.locator("#test-3 td.result")).to_have_text("20.0")
    all_saved(page)
    assert dry_masses(installation) == "1: 100.00 g, 2: 99.99 g, 1: 120.00 g, 1: 120.00 g"

    press(page, "Submit for review")
    press(page, "Go to the field")
    expect(cell(page, "t2-1-dry-1")).to_be_focused()

    page.goto("/tests/2/")
    across = [f"{tin}-{name}-1" for tin in (1, 2) for name in ROW]
    assert walk(page, across[0], "Tab", 8) == across
    assert walk(page, across[0], "Enter", 8) == [f"{n}-{name}-1" for name in ROW for n in (1, 2)]
    page.keyboard.press("Alt+r")
    assert walk(page, "2-dry-1", "Tab", 3) == ["2-dry-1", "3-tin-1", "3-tare-1"]

    # A liquid limit has a column for each trial, and the first trial has a further weighing.
    page.goto("/tests/4/")
    lines = ("penetration-1", "penetration-2", "tin-1", "tare-1", "wet-1", "dry-1")
    down = [f"{trial}-{line}" for trial in (1, 2) for line in lines]
    expect(cell(page, "1-dry-2")).to_have_value("29.99")
    assert walk(page, down[0], "Enter", 12) == down
    assert walk(page, "4-penetration-2", "Tab", 3) == ["4-penetration-2", "1-tin-1", "2-tin-1"]


def test_with_two_cylinders_the_sheet_says_which_reading_is_being_entered(installation, page):
    open_as_technician(installation, page, CYLINDERS)
    cylinders, bar = page.locator("section[data-test]"), page.locator("#timing")
    first, second, _ = (each.get_attribute("data-sample") for each in cylinders.all())
    expect(cylinders.locator("[data-progress]")).to_have_text(["Running", "Running", "In progress"])
    expect(cell(page, "t1-1-reading-1")).to_be_focused()
    expect(bar).to_contain_text(f"You are entering {first}, 2 min reading, due at")
    type_each(page, ["45"])
    expect(cell(page, "t1-2-reading-1")).to_be_focused()
    expect(bar).to_contain_text(f"You are entering {first}, 5 min reading, due at")
    expect(bar).to_contain_text(f"due soonest is {second}, 2 min reading, due at")
    assert_accessible(page)
    page.keyboard.press("Tab")
    expect(bar).to_contain_text(f"You are entering the temperature for {first}, 5 min reading.")
    page.keyboard.press("Alt+n")
    expect(cell(page, "t2-1-reading-1")).to_be_focused()
    expect(bar).to_contain_text(f"You are entering {second}, 2 min reading, due at")
