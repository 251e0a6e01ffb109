from datetime import timedelta
from pathlib import Path

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from labtests.background import upkeep
from labtests.maintenance import daily_backups
from labtests.models import Backup
from tests.laboratory import page_text

# A backup is of one moment, which it cannot be inside a test's transaction.
pytestmark = pytest.mark.django_db(transaction=True)
PAGE = "/laboratory/backups/"


@pytest.fixture
def manager(lab, client):
    client.force_login(lab.manager)
    return client


def test_a_manager_chooses_the_folder_sees_the_last_one_and_downloads_it(manager, tmp_path):
    Session.objects.create(pk="old", expire_date=timezone.now() - timedelta(days=1))
    assert [each.kind for each in upkeep.due()] == ["backup"]
    refused = manager.post(PAGE, {"backup_folder": tmp_path / "no"})
    assert f"cannot write to {tmp_path / 'no'}" in page_text(refused)
    assert "last backup succeeded" in page_text(
        manager.post(PAGE, {"backup_folder": tmp_path}, follow=True)
    )
    (file,) = tmp_path.iterdir()
    assert manager.get(f"{PAGE}{Backup.objects.get().pk}/").getvalue() == file.read_bytes()
    assert (upkeep.due(), Session.objects.filter(pk="old").exists()) == ([], False)
    assert "backup" not in page_text(manager.get("/")).replace("Backups", "")

    Backup.objects.update(at=timezone.now() - timedelta(days=3))
    assert "The last backup is 3 days old." in page_text(manager.get("/"))
    assert upkeep.due()


def test_one_that_does_not_read_back_is_removed_and_the_old_ones_stay(
    manager, tmp_path, monkeypatch
):
    manager.post(PAGE, {"backup_folder": tmp_path})
    (good,) = tmp_path.iterdir()
    good = good.rename(tmp_path / "earlier.zip")
    monkeypatch.setattr(
        daily_backups, "write_backup", lambda path: path.write_bytes(good.read_bytes()[:-40])
    )
    manager.post(PAGE, {"now": ""})
    assert "The last backup failed" in page_text(manager.get("/"))
    assert (list(tmp_path.iterdir()), upkeep.due()) == ([good], [])


def test_a_fortnight_of_days_and_a_year_of_months_are_kept(manager, tmp_path):
    (tmp_path / "theirs.zip").touch()
    for days in range(1, 500):
        (path := tmp_path / f"{days}.zip").touch()
        Backup.objects.create(path=path, at=timezone.now() - timedelta(days=days))
    manager.post(PAGE, {"backup_folder": tmp_path})
    kept = list(Backup.objects.all())
    assert [(timezone.now() - each.at).days for each in kept[:14]] == list(range(14))
    assert len({(each.at.year, each.at.month) for each in kept}) == 12
    assert len(kept) in (24, 25)
    assert {*tmp_path.iterdir()} == {tmp_path / "theirs.zip", *(Path(each.path) for each in kept)}


def test_a_backup_stays_in_a_folder_that_is_given_up(manager, tmp_path):
    for name in ("stick", "server"):
        (tmp_path / name).mkdir()
        manager.post(PAGE, {"backup_folder": tmp_path / name})
    assert sorted(each.parent.name for each in tmp_path.glob("*/*.zip")) == ["server", "stick"]
