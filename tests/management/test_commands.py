import os
import socket
import subprocess
import sys
import zipfile

import pytest
from django.core.management import call_command

from tests.installation import ROOT, fetch


def test_createsuperuser_creates_the_database_and_closes_set_up(installation):
    installation.run(
        "createsuperuser", "--noinput", "--username=boss", DJANGO_SUPERUSER_PASSWORD="x"
    )
    installation.start()
    assert "token" not in installation.console
    assert fetch(f"{installation.url}/setup/").url.endswith("/login/")
    assert installation.script("print(User.objects.get().is_manager)") == "True"


def test_failures_are_messages_and_not_tracebacks(installation):
    with socket.create_server(("127.0.0.1", installation.port)):
        assert "Cannot listen" in installation.failure("serve", "--port", installation.port)
    assert "DATABASE_URL must" in installation.failure("demo", DATABASE_URL="mysql://x")
    assert "SOILWEB_DATA" in installation.failure("demo", SOILWEB_DATA=f"{__file__}/data")


def test_a_wheel_serves_pages_and_renders_pdfs_away_from_the_checkout(installation):
    folder = installation.folder
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    installation.env["PYTHONPATH"] = os.pathsep.join(
        [str(folder / "site"), str(ROOT)]
    )  # for tests/
    installation.command = [sys.executable, "-c", "from soilweb.cli import main; main()"]

    installation.with_lab("lab.cylinder()")
    installation.start()
    assert b"Log in" in fetch(installation.url).read()
    assert (
        fetch(f"{installation.url}/static/vendor/noto-sans/NotoSans_400Regular.ttf").status == 200
    )
    printed = installation.script(
        "from labtests.reports.pdf.documents import draft_report\n"
        "from labtests.services import derive_phase_properties as derive\n"
        "from django.conf import settings\n"
        "print(settings.ASSETS_DIR, b'NotoSans' in draft_report(derive(Sample.objects.first())))"
    )
    assert printed == f"{folder / 'site' / 'soilweb'} True"


@pytest.mark.parametrize("is_a_terminal", [True, False])
def test_progress_shows_on_a_terminal_alone(lab, capsys, monkeypatch, is_a_terminal):
    lab.cylinder()
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_a_terminal, raising=False)
    call_command("verify")
    printed, shown = capsys.readouterr()
    assert printed == "Checked 1 sample and 0 certificates, and found no faults.\n"
    assert ("] Checking results: 0 of 1\r" in shown, shown.endswith(" \r")) == (is_a_terminal,) * 2
