"""A real server, with its workers and its other process."""

import json
import os
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace as Namespace

import pytest

from labtests.management.commands import serve
from tests.client import Person
from tests.installation import POSTGRESQL, children, fetch, wait_for

SHEET = "Borehole,Depth,Tare,Wet + tare,Dry + tare\n"
SHEET += "".join(f"BH9,{n},20.00,{100 + n % 9}.00,90.00\n" for n in range(1500))


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(not Path("/proc").is_dir(), reason="it finds processes as Linux lists them")
def test_an_import_outlives_its_worker_and_its_server_and_a_backup_follows(installation):
    project = installation.with_lab("Backup.objects.all().delete()\nprint(lab.project.pk)")
    installation.start()
    person, work = Person(installation.port, "manager"), installation.folder / "data" / "work"
    page = person.post(person.upload(project, "a.csv", SHEET.encode())).headers["Location"]
    progress = work / page.split("/")[2]

    for victim in ("worker", "server"):
        wait_for(progress.exists, "the import to begin")
        own = children(installation.server.pid)
        if victim == "worker":
            (worker,) = (pid for pid in own if holds(pid, work / "imports.lock"))
            os.kill(worker, signal.SIGKILL)
        else:
            installation.stop()
        ended = [worker] if victim == "worker" else own
        wait_for(lambda ended=ended: not any(map(is_running, ended)), "its processes to end")
        progress.unlink(missing_ok=True)
    installation.start()
    person = Person(installation.port, "manager")
    wait_for(lambda: person.get(page).status == 302, "the import")
    wait_for(
        lambda: b"last backup succeeded" in person.get("/laboratory/backups/").body, "a backup"
    )
    assert installation.run("verify").startswith("Checked 1500 samples")
    log = (installation.folder / "data" / "soilweb.log").read_text()
    assert (log.count("manager imported 'a.csv'"), "Backed up to" in log) == (1, True)


def holds(pid, path):
    return any(each.resolve() == path for each in Path(f"/proc/{pid}/fd").iterdir())


@pytest.mark.skipif(bool(POSTGRESQL), reason="only SQLite has one writer at a time")
def test_while_the_write_lock_is_held_saves_give_up_and_reading_goes_on(installation):
    test = int(installation.with_lab("print(lab.test(lab.sample(), 'water_content').pk)"))
    installation.start()
    people = [
        Person(installation.port, "technician"),
        *(Person(installation.port) for _ in range(19)),
    ]
    for each in people:
        each.cookies = people[0].cookies
    item = people[0].weighing(test, "tare", "20")
    with closing(sqlite3.connect(installation.folder / "data" / "soilweb.sqlite3")) as other:
        other.execute("BEGIN IMMEDIATE")
        with ThreadPoolExecutor(len(people)) as pool:
            answers = list(pool.map(lambda person: person.send(item), people))
        assert {(each.status, each.headers["Retry-After"]) for each in answers} == {(503, "2")}
        assert fetch(f"{installation.url}/healthz").status == people[0].get("/").status == 200
    assert json.loads(people[0].send(item).body)["status"] == "saved"
    assert "Cannot listen" in installation.failure("serve", "--port", installation.port)


def test_every_interface_is_named_by_its_address(monkeypatch):
    found = [
        Namespace(ip=each) for each in ("127.0.0.1", "169.254.0.9", ("fe80::1", 0, 2), "10.0.0.7")
    ]
    monkeypatch.setattr(serve.ifaddr, "get_adapters", lambda: [Namespace(ips=found)])
    assert serve.addresses("0.0.0.0", 8000) == ["http://10.0.0.7:8000"]
    assert serve.addresses("::", 8000) == ["http://[::1]:8000"]
