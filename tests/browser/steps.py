from axe_playwright_python.sync_playwright import Axe

from tests.laboratory import PASSWORD


def prepare(installation, source=""):
    """Start a server on the test laboratory, after running `source` with `lab` at hand."""
    printed = installation.with_lab(source)
    installation.start()
    return printed


def log_in(page, username):
    page.goto("/login/")
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")


def press(page, name):
    """Click the link, button or menu with that text."""
    page.locator("a, button, summary").get_by_text(name, exact=True).locator(
        "visible=true"
    ).first.click()


def assert_accessible(page):
    violations = Axe().run(page).response["violations"]
    serious = {
        violation["id"]: [node["html"] for node in violation["nodes"][:3]]
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    }
    assert not serious, page.url
