import gc
import sys

import pytest
from hypothesis import HealthCheck, settings

from labtests.reports.pdf import rendering
from tests.deferred_pdfs import compile_later
from tests.installation import Installation
from tests.laboratory import Lab

# No deadline and no check of speed: a busy machine must not fail a test.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")
Installation.may_fork = sys.platform == "linux"


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that start a browser or an installation, which `make quick` leaves out.

    They run first, so that no core stands idle at the end while one long test finishes.
    """
    for item in items:
        if {"installation", "browser"} & {*item.fixturenames}:
            item.add_marker(pytest.mark.slow)
    yield  # pytest-django puts the tests in its own order here
    items.sort(key=lambda item: not item.get_closest_marker("slow"))


def pytest_collection_finish():
    """Spare the garbage collector from going through all that was imported, as `serve` does."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _defer_certificates(request, monkeypatch):
    if not request.node.get_closest_marker("real_pdfs"):
        monkeypatch.setattr(rendering, "_compile", compile_later)


@pytest.fixture
def lab(db):
    return Lab()


@pytest.fixture
def web(lab, client):
    """A client logged in as the engineer."""
    client.force_login(lab.engineer)
    return client


@pytest.fixture
def own_installation(tmp_path):
    with Installation(tmp_path) as empty:
        yield empty


@pytest.fixture
def installation(own_installation):
    return own_installation
