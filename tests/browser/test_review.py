from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, log_in, prepare, press

SUBMITTED = """
for n in range(10):
    sample = lab.sample(f"{n} m")
    lab.test(sample, "water_content", TIN, TIN | ({"wet": "140"} if n == 0 else {}))
    lab.submit(sample)
"""


def test_an_engineer_works_through_the_queue_by_keyboard_and_approves_the_rest_together(
    installation, page
):
    prepare(installation, SUBMITTED)
    log_in(page, "engineer")
    press(page, "Open the queue")

    def keys(*names):
        with page.expect_navigation():
            for name in names:
                page.keyboard.type(name)

    page.wait_for_load_state()
    keys("j")
    keys("a", "\n")
    expect(page.get_by_text("Every warning needs an answer")).to_be_visible()
    assert_accessible(page)
    keys("Laminated\n")
    expect(page.get_by_role("status")).to_contain_text("certificate C-00001")
    keys("r", "Add a tin\n")
    expect(page.get_by_role("status")).to_contain_text("back to the bench")
    keys("a", "\n")
    expect(page.get_by_role("status")).to_contain_text("certificate C-00002")

    page.goto("/review/")
    page.get_by_label("All without warnings").check()
    press(page, "Approve the ticked samples")
    expect(page.get_by_role("status")).to_contain_text("7 approved")
    page.goto("/")
    expect(page.get_by_text("Returned by engineer: Add a tin")).to_be_visible()
