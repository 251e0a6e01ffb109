from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.installation import POSTGRESQL
from tests.laboratory import PASSWORD

SESSION = """
from django.test import Client
client = Client()
client.force_login(User.objects.get(username={username!r}))
print(client.session.session_key)
"""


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


def start_session(installation, page, username):
    """Log in without the form, whose check of the password is slow by design."""
    key = installation.script(SESSION.format(username=username))
    page.context.add_cookies([{"name": "sessionid", "value": key, "url": installation.url}])


def press(page, name):
    """Click the link, button or menu with that text."""
    page.locator("a, button, summary").get_by_text(name, exact=True).locator(
        "visible=true"
    ).first.click()


def assert_accessible(page):
    if POSTGRESQL:  # axe is slow, and the run on SQLite gives it the same pages
        return
    violations = Axe().run(page).response["violations"]
    serious = {
        violation["id"]: [node["html"] for node in violation["nodes"][:3]]
        for violation in violations
        if violation["impact"] in ("serious", "critical")
    }
    assert not serious, (page.url, serious)


def type_each(page, texts, key="Enter"):
    for text in texts:
        page.keyboard.type(text)
        page.keyboard.press(key)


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


def paste_and_save(page, text):
    """Paste a block into a sheet of readings, and accept its preview."""
    paste(page, text)
    page.get_by_role("dialog").get_by_role("button", name="Save").press("Enter")


def all_saved(page):
    expect(page.locator("#progress")).to_have_text("All saved")


def open_as_technician(installation, page, source):
    """`source` prints the address."""
    address = prepare(installation, source)
    start_session(installation, page, "technician")
    page.goto(address)
