import json
import sqlite3
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from labtests.models import CertificateFile, Reading
from tests.client import Person
from tests.installation import POSTGRESQL, ROOT, Installation

FORMAT_1 = ROOT / "tests" / "management" / "format-1.zip"
FORMAT_2 = FORMAT_1.with_name("format-2.zip")

# Every row of every table of ours, as the database gives it back.
CONTENTS = """
import json
from django.apps import apps
from labtests.maintenance.backups import _as_text
models = apps.get_app_config("labtests").get_models(include_auto_created=True)
rows = {m._meta.db_table: list(m.objects.order_by("pk").values()) for m in models}
print(json.dumps(rows, default=_as_text))
"""


def rows_of(backup):
    archive = zipfile.ZipFile(backup)
    tables = json.loads(archive.read("manifest.json"))["tables"]
    return {
        name: [
            dict(zip(table["columns"], json.loads(line), strict=True))
            for line in archive.open(f"{name}.jsonl")
        ]
        for name, table in tables.items()
    }


def rewritten(tmp_path, name, change):
    with zipfile.ZipFile(FORMAT_1) as old, zipfile.ZipFile(tmp_path / "changed.zip", "w") as new:
        for each in old.namelist():
            new.writestr(each, change(old.read(each)) if each == name else old.read(each))
    return tmp_path / "changed.zip"


def test_a_format_1_backup_restores_whole_and_work_goes_on_from_it(installation):
    installation.run("restore", FORMAT_1)
    restored, kept = json.loads(installation.script(CONTENTS)), rows_of(FORMAT_1)
    del kept["labtests_summary"]  # a later version derives its own
    # What format 1 kept on a determination about its tin is now a record of its own.
    moved = [
        [row["id"], *(row.pop(column) for column in ("dry_cell", "tin", "drying", "loaded_at"))]
        for row in kept["labtests_determination"]
    ]
    columns = ("determination_id", "dry_cell", "number", "drying", "loaded_at")
    assert [[row[column] for column in columns] for row in restored["labtests_oventin"]] == [
        each for each in moved if each[2] == "T1"
    ]
    (withdrawn,) = (row for row in kept["labtests_test"] if "withdrawn" in row["status_note"])
    withdrawn["status"] = "withdrawn"  # it was approved, with that note
    for name, rows in kept.items():
        assert rows, f"the backup should have something in {name}"
        assert [{column: row[column] for column in rows[0]} for row in restored[name]] == rows
    assert "found no faults" in installation.run("verify")

    more = """
from tests.laboratory import *
from labtests.models import Borehole
lab = Lab.__new__(Lab)
lab.technician, lab.engineer = User.objects.filter(role__lt=3).order_by("role")
lab.borehole = Borehole.objects.first()
print(*lab.certify(lab.cylinder()), lab.engineer.check_password(PASSWORD))
"""
    assert installation.script(more) == "C-00004 True"
    assert "has data" in installation.failure("restore", FORMAT_1)


def test_a_backup_goes_to_sqlite_and_back_unchanged(installation, tmp_path):
    installation.run("restore", FORMAT_1)
    installation.run("backup", first := tmp_path / "first.zip")
    with Installation(tmp_path / "other", postgresql="") as other:
        other.run("restore", first)
        other.run("backup", second := tmp_path / "second.zip")
    assert rows_of(first) == rows_of(second)


def test_a_job_report_is_restored_byte_for_byte(installation, tmp_path):
    installation.with_lab("lab.certify(lab.cylinder())\nlab.issue_report(lab.borehole)")
    installation.run("backup", backup := tmp_path / "backup.zip")
    with Installation(tmp_path / "other") as other:
        other.run("restore", backup)
        restored = json.loads(other.script(CONTENTS))
    assert len(restored["labtests_jobreportfile"]) == 1
    assert restored == json.loads(installation.script(CONTENTS)) | {"labtests_backup": []}


def test_a_backup_is_of_one_moment_and_holds_nobody_up(installation, tmp_path):
    source = f"""
import threading
from pathlib import Path
from django.db import connection
from labtests.maintenance import backups

def work():
    lab.certify(lab.cylinder())
    connection.close()

def dump_while_people_work(archive, model, dump=backups._dump):
    if model.__name__ in ("Sample", "Reading"):
        (worker := threading.Thread(target=work)).start()
        worker.join()
    return dump(archive, model)

lab.certify(lab.cylinder())
backups._dump = dump_while_people_work
backups.write_backup(Path({str(tmp_path / "busy.zip")!r}))
print(Certificate.objects.count())
"""
    assert installation.with_lab(f"globals().update(locals())\nexec({source!r}, globals())") == "3"
    rows = rows_of(tmp_path / "busy.zip")
    assert [len(rows[f"labtests_{name}"]) for name in ("sample", "certificate", "reading")] == [
        1,
        1,
        5,
    ]


def test_a_damaged_or_newer_backup_is_refused_and_nothing_is_written(installation, tmp_path):
    (cut := tmp_path / "cut.zip").write_bytes(FORMAT_1.read_bytes()[:-2000])
    assert "damaged" in installation.failure("restore", cut)
    edited = rewritten(
        tmp_path, "labtests_reading.jsonl", lambda rows: rows.replace(b"168 g", b"186 g")
    )
    assert "damaged" in installation.failure("restore", edited)
    newer = rewritten(
        tmp_path, "manifest.json", lambda text: text.replace(b"0001_initial", b"0099_later")
    )
    assert "newer version" in installation.failure("restore", newer)
    printed = installation.run("verify")
    assert printed == "Checked 0 samples and 0 certificates, and found no faults.\n"


@pytest.mark.skipif(bool(POSTGRESQL), reason="it always uses SQLite")
def test_serve_backs_sqlite_up_before_it_migrates_and_refuses_a_newer_database(tmp_path):
    with Installation(tmp_path, postgresql="") as installation:
        installation.run("restore", FORMAT_1)
        installation.run("migrate", "axes", "zero")
        installation.start()
        (kept,) = (tmp_path / "data").glob("before-upgrade-*.zip")
        then, now = (rows_of(each)["labtests_reading"] for each in (FORMAT_1, kept))
        assert all(old.items() <= new.items() for old, new in zip(then, now, strict=True))
        installation.stop()

        with sqlite3.connect(tmp_path / "data" / "soilweb.sqlite3") as database:
            database.execute(
                "INSERT INTO django_migrations VALUES (999, 'labtests', '0099_later', '2030-01-01')"
            )
        assert "newer version" in installation.failure("serve")


@pytest.mark.parametrize(
    ("tamper", "said"),
    [
        (
            lambda: Reading.objects.filter(cell="mass").update(amount="186 g"),
            "do not match its readings",
        ),
        (
            lambda: CertificateFile.objects.update(pdf=b"%PDF"),
            "PDF of certificate C-00001 is missing, or has changed",
        ),
    ],
)
def test_verify_finds_what_was_changed_behind_the_products_back(lab, tamper, said):
    lab.certify(lab.cylinder())
    call_command("verify")
    tamper()
    with pytest.raises(CommandError, match=said):
        call_command("verify")


@pytest.mark.django_db
def test_an_empty_installation_does_not_overwrite_a_backup(tmp_path):
    (nightly := tmp_path / "nightly.zip").write_bytes(FORMAT_1.read_bytes())
    with pytest.raises(CommandError, match="This installation is empty"):
        call_command("backup", nightly)
    assert nightly.read_bytes() == FORMAT_1.read_bytes()


def test_the_set_up_page_restores_a_backup_for_whoever_has_the_token(installation):
    installation.start()
    visitor, token = Person(installation.port), installation.setup_url.partition("=")[2]
    assert b"/setup/restore/" in visitor.get("/setup/").body

    def restore(token, content):
        form = {"token": token, "file": SimpleUploadedFile("old.zip", content)}
        return visitor.post_files("/setup/restore/", form)

    assert b"not the token" in restore("guess", FORMAT_1.read_bytes()).body
    assert b"old.zip is damaged" in restore(token, FORMAT_1.read_bytes()[:-99]).body
    assert restore(token, FORMAT_1.read_bytes()).status == 302
    assert Person(installation.port, "engineer").get("/projects/1/").status == 200
    assert restore(token, FORMAT_1.read_bytes()).headers["Location"] == "/login/"


def test_a_format_2_backup_restores_whole(installation):
    installation.run("restore", FORMAT_2)
    restored, kept = json.loads(installation.script(CONTENTS)), rows_of(FORMAT_2)
    for name, rows in kept.items():
        assert rows, f"the backup should have something in {name}"
        if name != "labtests_summary":  # a later version derives its own
            assert [{column: row[column] for column in rows[0]} for row in restored[name]] == rows
    assert "found no faults" in installation.run("verify")
