import pytest
from hypothesis import HealthCheck, settings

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


@pytest.fixture
def lab(db):
    return Lab()


@pytest.fixture
def web(lab, client):
    """A client logged in as the engineer."""
    client.force_login(lab.engineer)
    return client


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path) as empty:
        yield empty
