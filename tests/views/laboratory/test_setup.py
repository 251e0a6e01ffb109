import pytest

from labtests.models import Laboratory, User
from labtests.services.laboratory.settings import setup_token
from tests.laboratory import PASSWORD, page_text


@pytest.fixture
def answers(db):
    return {
        "token": setup_token(),
        "name": "Example Soils",
        "time_zone": "Asia/Amman",
        "decimal_mark": ",",
        "full_name": "Example manager",
        "username": "first",
        "password": PASSWORD,
        "password_again": PASSWORD,
    }


def test_the_first_visit_leads_to_set_up_without_giving_the_token_away(client, answers):
    response = client.get("/", follow=True)
    assert response.redirect_chain[-1][0] == "/setup/"
    assert answers["token"] not in response.content.decode()


@pytest.mark.parametrize(
    ("slip", "reason"),
    [
        ({"token": "guess"}, "not the token"),
        ({"password": "password", "password_again": "password"}, "too common"),
        ({"password_again": "another"}, "passwords differ"),
        ({"username": "two words"}, "valid username"),
    ],
)
def test_set_up_refuses(client, answers, slip, reason):
    assert reason in page_text(client.post("/setup/", answers | slip))
    assert not User.objects.exists()


def test_set_up_makes_a_manager_and_closes_for_good(client, answers):
    client.post("/setup/", answers)
    assert User.objects.get().is_manager
    assert Laboratory.current().time_zone == "Asia/Amman"
    User.objects.update(is_active=False)
    assert client.post("/setup/", answers | {"username": "second"}).url == "/login/"
    assert User.objects.count() == 1
