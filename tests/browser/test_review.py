from playwright.sync_api import expect

from tests.browser.steps import assert_accessible, prepare, press, start_session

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
    start_session(installation, page, "engineer")
    page.goto("/")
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
    press(page, "Review the ticked samples together")
    expect(page.get_by_role("heading", name="New certificate")).to_have_count(7)
    press(page, "Approve and issue these certificates")
    expect(page.get_by_role("status")).to_contain_text("approved 7 samples")
    page.goto("/")
    expect(page.get_by_text("Returned by engineer: Add a tin")).to_be_visible()


FULLY_TESTED = """
from tests.methods.test_grading_and_limits import sieve_2
from tests.validation.examples import LL_1, PL_1
for n in range(12):
    hole = create_borehole(actor=lab.engineer, project=lab.project, name=f"WS{n}")
for n in range(3):
    sieve_2(lab, sample := lab.cylinder(top=f"{n} m", ref="A long reference", borehole=hole))
    lab.test(sample, "water_content", TIN)
    lab.test(sample, "liquid_limit", *LL_1, procedure="casagrande")
    lab.test(sample, "plastic_limit", *PL_1)
    lab.submit(sample) if n else lab.certify(sample)
"""


def test_from_the_neighbours_to_a_job_report_of_one_borehole(installation, page):
    prepare(installation, FULLY_TESTED)
    start_session(installation, page, "engineer")
    page.goto("/")
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/review/2/")
    neighbours = page.get_by_role("region", name="Results table")
    expect(neighbours).to_contain_text("Status")
    assert neighbours.evaluate("table => table.scrollWidth <= table.clientWidth")

    page.goto("/projects/1/")
    press(page, "Open one of 13 boreholes and pits")
    expect(page.get_by_label("Borehole to open")).to_be_focused()
    page.keyboard.type("ws 11\n")
    expect(page.get_by_role("heading", level=1)).to_have_text("Borehole WS11")

    page.goto("/projects/1/job-reports/new/")
    press(page, "All boreholes")
    page.get_by_label("WS11").check()
    press(page, "Apply")
    expect(page.get_by_role("heading", name="WS11")).to_be_visible()
    press(page, "Issue")
    expect(page.get_by_role("status")).to_contain_text("Job report R-00001 is issued")
    assert_accessible(page)
