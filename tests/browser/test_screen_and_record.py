"""Whatever the network and the login do, the screen ends up equal to the record.

WALKS=50 plays that many random sequences, in place of the usual few.
"""

import json
import os
from contextlib import suppress
from random import Random
from uuid import uuid4

import pytest
from playwright.sync_api import Error, expect

from tests.browser.steps import all_saved, assert_accessible, open_as_technician, press, type_each
from tests.installation import POSTGRESQL
from tests.laboratory import PASSWORD

TINS = ["T1", "T2", "T3"]
# Tests 1 and 2 are on a worksheet. Tests 3, 4 and 5 are in the oven, in those tins.
BENCH = """
from labtests.services.bench.worksheets import create_worksheet
tests = [lab.test(lab.sample(f"{n} m"), "water_content") for n in (1, 2)]
print(create_worksheet(actor=lab.technician, tests=tests).get_absolute_url())
for n in (1, 2, 3):
    lab.test(lab.sample(f"1{n} m"), "water_content", TIN | {"tin": f"T{n}", "dry": ""})
"""
RECORD = """
import json
readings = Reading.objects.filter(is_current=True).exclude(amount=None)
print(json.dumps({
    f"t{r.determination.test_id}-{r.determination.number}-{r.cell}-{r.position}": r.under("g")
    for r in readings
}))
"""
IS_SENT = """() => Object.keys(localStorage).every(
    (key) => !key.startsWith("soilweb.outbox.") || JSON.parse(localStorage[key]).problem
)"""
LINES = "#weighed tbody tr:not(.remarks)"


class Bench:
    """A technician's browser, with a network and a login that can fail."""

    def __init__(self, installation, page, source=""):
        self.installation, self.page, self.network = installation, page, "up"
        open_as_technician(installation, page, BENCH + source)
        self.login = [each for each in page.context.cookies() if each["name"] == "sessionid"]
        page.route("**/bench/send/", self._carry)

    def _carry(self, route):
        network = self.network
        with suppress(Error):  # The page may have been reloaded in the meantime.
            if network == "up":
                return route.continue_()
            if network != "down":
                route.fetch(max_redirects=0)  # The server acts, but its answer goes no further.
            return route.fulfill(status=500) if network == "faulty" else route.abort()

    def switch(self, network):
        self.network = network
        self.page.evaluate("dispatchEvent(new Event('online'))")

    def expire(self):
        self.page.context.clear_cookies(name="sessionid")

    def open(self, address):
        self.page.context.add_cookies(self.login)
        self.page.goto(address)

    def recover(self):
        self.page.context.add_cookies(self.login)
        self.switch("up")
        self.wait_until(lambda: self.page.evaluate(IS_SENT))

    def wait_until(self, condition):
        """Wait, and have the outbox try again at once rather than after its usual pause."""
        for _ in range(3000):
            if condition():
                return
            self.switch(self.network)
            self.page.wait_for_timeout(20)
        pytest.fail("The page never settled.")

    def record(self, *cells):
        stored = json.loads(self.installation.script(RECORD))
        return {key: text for key, text in stored.items() if any(each in key for each in cells)}

    def cell(self, key):
        return self.page.locator(f"td.reading input[name='{key}']")

    def type(self, key, text, answer="a"):
        """Type into a cell. Return whether a reason was asked for, and so `answer` was pressed."""
        self.cell(key).fill(text)
        self.page.keyboard.press("Enter")
        if is_asked := self.page.locator("dialog").count():
            self.page.keyboard.press(answer)
        return is_asked

    def weigh(self, tin, mass):
        self.page.get_by_label("Tin number").focus()
        type_each(self.page, [tin, mass])

    def mishap(self, random):
        what = random.choice(["up", "up", "down", "lossy", "lossy", "expire", "reload", "recover"])
        print(what)
        if what == "reload":
            self.open(self.page.url)
        elif what in ("expire", "recover"):
            getattr(self, what)()
        else:
            self.switch(what)


def walk_on_a_worksheet(bench, random):
    usual = {"t1-1-tare-1": 20, "t1-1-wet-1": 120, "t2-1-wet-1": 130}
    meant, mistyped = dict.fromkeys(usual, ""), set()
    bench.switch(random.choice(["down", "lossy"]))
    # Several steps in one cell make entries queue behind one another, which is where faults hide.
    for key in [key for key in random.choices(list(usual), k=4) for _ in range(4)]:
        if random.random() < 0.3:
            bench.mishap(random)
        mass = f"{usual[key]}.{random.randrange(10, 100)}"
        what = random.choice(["type", "mistype"] * 2 + ["respell", "clear", "escape", "decline"])
        print(what, key, mass)
        if what == "escape":
            bench.cell(key).fill(mass)
            bench.page.keyboard.press("Escape")
        elif what == "mistype":
            bench.type(key, mass.replace(".", ".."))
            mistyped.add(key)
        elif what == "decline":
            if not bench.type(key, mass, answer="Escape") and mass != meant[key]:
                meant[key] = mass
        else:
            meant[key] = {"type": mass, "clear": ""}.get(what, meant[key])
            bench.type(key, f"{meant[key]} g" if what == "respell" and meant[key] else meant[key])
            mistyped.discard(key)
    for key in sorted(mistyped):
        bench.type(key, meant[key])

    bench.recover()
    assert bench.record("t1-", "t2-") == {key: text for key, text in meant.items() if text}
    all_saved(bench.page)
    for key, text in meant.items():
        expect(bench.cell(key)).to_have_value(text)
    expect(bench.page.locator("#submit")).to_be_enabled()


def walk_at_the_oven(bench, random):
    page, lines = bench.page, []  # Each line has a tin, a mass, and what should become of it.
    bench.open("/oven/")
    for step in range(12):
        if random.random() < 0.5:
            bench.mishap(random)
        tin, mass = random.choice(TINS), f"100.{step:03}"
        what = random.choice(["weigh", "weigh", "mistype", "undo", "wrong tin"])
        print(what, tin, mass)
        if what in ("weigh", "mistype") or not lines:
            lines.append([tin, mass, "Saved"])
            if what == "mistype":
                lines[-1][1:] = mass.replace(".", ".."), "Not saved"
            bench.weigh(*lines[-1][:2])
        elif what == "undo" or lines[-1][2] == "Undone":
            page.keyboard.press("Alt+z")
            lines[-1][2] = "Undone"
        else:
            page.keyboard.press("Alt+w")
            type_each(page, [tin, ""])
            lines.append([tin, *lines[-1][1:]])
            lines[-2][2] = "Undone"

    bench.recover()
    saved = {tin: [m for t, m, fate in lines if (t, fate) == (tin, "Saved")] for tin in TINS}
    assert bench.record("dry") == {
        f"t{test}-1-dry-{position}": mass
        for test, tin in enumerate(TINS, 3)
        for position, mass in enumerate(saved[tin], 1)
    }
    last, *earlier = reversed(lines)
    in_order = [last, *sorted(earlier, key=lambda line: line[2] != "Not saved")]
    for column, texts in enumerate(zip(*in_order, strict=True), 1):
        expect(page.locator(f"{LINES} > :nth-child({column})")).to_contain_text(texts)
    expect(page.locator(LINES)).to_have_count(len(lines))
    drying = page.locator("#contents tr[data-tin^=T] th")  # The worksheet's tins have no numbers.
    expect(drying).to_have_text([tin for tin in TINS if not saved[tin]])
    expect(page.locator("#outbox")).to_be_hidden()


@pytest.mark.parametrize("seed", range(bool(POSTGRESQL), 2 * int(os.environ.get("WALKS", 2)), 2))
def test_any_sequence_ends_with_the_page_and_the_record_as_they_were_meant(
    installation, page, seed
):
    bench, random = Bench(installation, page), Random(seed)
    walk_on_a_worksheet(bench, random)
    walk_at_the_oven(bench, random)


def test_an_undo_at_the_oven_reaches_the_server_and_is_of_the_last_weighing(installation, page):
    bench = Bench(installation, page)
    bench.open("/oven/")
    bench.weigh("T9", "50.00")
    expect(page.locator("#weighed")).to_contain_text("No test has a tin numbered “T9”.")

    bench.switch("lossy")
    bench.weigh("T1", "100.00")
    bench.wait_until(lambda: bench.record("dry") == {"t3-1-dry-1": "100.00"})
    page.keyboard.press("Alt+w")
    type_each(page, ["T2", ""])
    bench.recover()
    assert bench.record("dry") == {"t4-1-dry-1": "100.00"}

    page.reload()
    expect(page.locator(LINES)).to_contain_text(["w 25.0 %", "Not saved", "Undone"])
    expect(page.locator("#contents tbody th")).to_have_text(["T1", "T3"])
    page.keyboard.press("Alt+z")
    page.keyboard.press("Alt+z")
    expect(page.locator("#contents tbody th")).to_have_text(TINS)
    expect(page.locator(LINES)).to_contain_text(["Undone", "Not saved", "Undone"])
    assert bench.record("dry") == {}

    bench.weigh("T3", "1000.00")  # A correction has no answer yet when its weighing is undone.
    mend = page.get_by_role("button", name="Change “Dry + tare” to 100.0")
    expect(mend).to_be_visible()
    bench.switch("lossy")
    mend.click()
    page.keyboard.press("Alt+z")
    bench.recover()
    assert bench.record("dry") == {}


def test_a_mass_that_cannot_be_undone_is_not_moved_and_its_line_says_why(installation, page):
    bench = Bench(installation, page)
    bench.open("/oven/")
    bench.weigh("T1", "100.00")
    expect(page.locator(LINES)).to_contain_text(["w 25.0 %"])
    installation.script("Test.objects.filter(pk=3).update(status='submitted')")
    page.keyboard.press("Alt+w")
    type_each(page, ["T2", ""])
    expect(page.locator("#weighed .failed")).to_contain_text(["still saved for", "was not undone"])
    assert bench.record("dry") == {"t3-1-dry-1": "100.00"}
    page.keyboard.press("Alt+b")
    expect(page.get_by_role("button", name="Type it again")).to_be_focused()


def test_the_oven_asks_when_a_mass_could_belong_in_two_places(installation, page):
    source = """
lab.enter(Test.objects.get(pk=3), {"dry": ["101.00", "100.00"]})
lab.test(lab.sample("6 m"), "water_content", TIN | {"tin": "T1", "dry": ""})
lab.test(lab.sample("7 m"), "sieving", {"tin": "S1", "tare": "100.00", "dry": "600.00"})
"""
    bench = Bench(installation, page, source)
    bench.open("/oven/")
    type_each(page, ["T1"])
    expect(page.locator("#found")).to_contain_text("Tin T1 is listed more than once")
    type_each(page, ["99.99"])
    page.get_by_role("button", name="A further weighing of").click()
    bench.weigh("S1", "320.00")
    expect(page.locator("#weighed")).to_contain_text("weighed 600.00 g dry. What is 320.00 g?")
    expect(page.get_by_role("button", name="A further weighing of tin S1")).to_be_visible()
    assert_accessible(page)
    press(page, "The dry mass of tin S1 after washing")
    bench.recover()
    assert bench.record("dry-3", "t6-1-dry", "t7-1-dry", "washed") == {
        "t3-1-dry-3": "99.99",
        "t7-1-dry-1": "600.00",
        "t7-1-washed-1": "320.00",
    }


def test_the_oven_names_both_samples_of_a_tin_that_is_listed_for_only_one(installation, page):
    source = """
lab.enter(Test.objects.get(pk=3), {"dry": ["101.00", "100.00"]})
lab.test(lab.sample("6 m"), "water_content", TIN | {"tin": "T1"})
"""
    Bench(installation, page, source).open("/oven/")
    type_each(page, ["T1"])
    expect(page.locator("#found")).to_contain_text("Tin T1 is listed more than once")


def test_a_sheet_shows_the_record_after_a_typo_a_fault_and_an_expired_login(installation, page):
    bench, wet, tare = Bench(installation, page), "t1-1-wet-1", "t1-1-tare-1"
    for right in ("30.00", "31.00"):  # first in an empty cell, and then over a saved reading
        bench.switch("down")
        bench.type(wet, "30..00")
        bench.type(wet, right)
        bench.recover()
        all_saved(page)
        expect(bench.cell(wet)).to_have_value(right)
        assert bench.record("t1-") == {wet: right}

    bench.switch("faulty")
    bench.type(wet, "32.00")
    bench.type(tare, "20.00")
    bench.wait_until(lambda: page.locator("td.failed").count() == 2)
    assert bench.record("t1-") == {wet: "32.00", tare: "20.00"}
    bench.switch("up")
    bench.type(tare, "21.00")
    press(page, "Discard")
    all_saved(page)
    assert bench.record("t1-") == {wet: "31.00", tare: "21.00"}

    bench.expire()
    bench.type("t2-1-tare-1", "22.00")
    link = page.get_by_role("link", name="Log in as technician")
    expect(link).to_be_visible()
    bench.cell("t2-1-wet-1").fill("45.67")
    link.click()
    page.get_by_label("Username").fill("technician")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    all_saved(page)
    assert bench.record("t2-") == {"t2-1-tare-1": "22.00", "t2-1-wet-1": "45.67"}


def test_entries_that_an_earlier_release_left_in_the_browser_are_sent(installation, page):
    bench = Bench(installation, page)
    typo, right = str(uuid4()), str(uuid4())
    sheet, wet = {"kind": "cells", "test": 1, "number": 1}, {"cell": "wet", "position": 1}
    asked = {"status": "unlikely", "message": "What is 60.00 g?"}
    items = [
        sheet | {"entries": [wet | {"text": "30..00", "seen": "", "token": typo}]},
        sheet | {"entries": [wet | {"text": "30.00", "seen": typo, "token": right}], "reason": "A"},
        {"kind": "oven", "tin": "T1", "mass": "100.00"},
        {"kind": "oven", "tin": "T1", "mass": "60.00", "asks": True, "problem": asked},
    ]
    page.goto("/healthz")
    page.evaluate(
        """items => items.forEach((item) => localStorage.setItem(
            `soilweb.outbox.${item.token}`, JSON.stringify({...item, typedAt: Date.now()})
        ))""",
        [
            {"token": str(uuid4()), "user": "1", "userName": "technician", "order": order}
            | {"page": "/oven/" if "tin" in item else "/worksheets/1/", "description": "An entry"}
            | item
            for order, item in enumerate(items, 1)
        ],
    )
    bench.open("/oven/")
    expect(page.locator(LINES)).to_contain_text(["Not saved", "w 25.0 %"])
    press(page, "Try again")
    press(page, "A further weighing of tin T1")
    bench.recover()
    expect(page.locator("#outbox")).to_be_hidden()
    assert bench.record("t1-", "dry") == {
        "t1-1-wet-1": "30.00",
        "t3-1-dry-1": "100.00",
        "t3-1-dry-2": "60.00",
    }
