import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.shared_server import SharedServer
from tests.installation import PATIENCE, need_program

expect.set_options(timeout=1000 * PATIENCE)


# Playwright's event loop upsets Django's database guard, so it lives no longer than a module.
@pytest.fixture(scope="module")
def browser():
    # The headless shell comes first, because it opens a page in a fraction of the time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    chromium = need_program(*names)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def shared_server(tmp_path_factory):
    with SharedServer(tmp_path_factory.mktemp("shared")) as server:
        yield server


@pytest.fixture
def installation(shared_server):
    """A module that needs an empty installation instead overrides this with `own_installation`."""
    return shared_server


@pytest.fixture
def page(browser, installation):
    """Fails the test on a script error, a breach of the content policy, or a foreign request."""
    context = browser.new_context(
        base_url=installation.url, viewport={"width": 1366, "height": 768}
    )
    context.set_default_timeout(1000 * PATIENCE)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    page.on("request", lambda r: r.url.startswith(installation.url) or faults.append(r.url))
    yield page
    context.close()
    assert not faults
