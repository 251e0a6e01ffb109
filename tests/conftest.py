import pytest
from hypothesis import settings

from tests.installation import Installation
from tests.laboratory import Lab

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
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
