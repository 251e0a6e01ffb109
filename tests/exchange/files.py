"""Importing and exporting through the commands, and finding the real files."""

import io
import json
import os
import tempfile
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import pytest
from django.core.management import call_command
from python_ags4 import AGS4

from tests.installation import ROOT

_REPORTS = ROOT / ".pytest_cache" / "ags4-reports"


def real_file(name):
    folder = os.environ.get("SOILWEB_CORPUS")
    if not folder:
        pytest.skip("SOILWEB_CORPUS does not name the folder of other laboratories' files")
    return Path(folder) / name


def import_file(content, *flags, project="NEW"):
    """What the command printed."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "file").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        call_command(
            "import_file", path, "--project", project, *flags, stdout=(printed := io.StringIO())
        )
    return printed.getvalue()


def export(extension, *flags, project="NEW"):
    """The file, and what the command said about it."""
    with tempfile.TemporaryDirectory() as folder:
        path, said = Path(folder) / "file", io.StringIO()
        call_command(
            "export_project", project, "--format", extension, "--output", path, *flags, stderr=said
        )
        return path.read_bytes(), said.getvalue()


def exported_samples(project="NEW"):
    samples = json.loads(export("json", project=project)[0])["samples"]
    return [{key: value for key, value in each.items() if key != "lab_number"} for each in samples]


def _checked(content):
    """Return the checker's report. It takes a second or more, so each file's report is kept."""
    kept = _REPORTS / f"{version('python-ags4')}-{sha256(content).hexdigest()}.json"
    if not kept.exists():
        _REPORTS.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=_REPORTS) as folder:
            (path := Path(folder) / "file.ags").write_bytes(content)
            (report := path.with_suffix(".json")).write_text(json.dumps(AGS4.check_file(path)))
            report.replace(kept)  # in one step, since other processes may be reading
    return json.loads(kept.read_text())


def ags_errors(content):
    """Return the errors that the industry's checker finds."""
    found = _checked(bytes(content))
    return {
        rule: errors[:3] for rule, errors in found.items() if "Rule" in rule and "FYI" not in rule
    }


def ags_rows(content, group):
    tables, _ = AGS4.AGS4_to_dict(io.StringIO(content.decode("utf-8-sig", "replace")))
    table = tables.get(group, {"HEADING": []})
    rows = (dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True))
    return [row for row in rows if row["HEADING"] == "DATA"]


KEY = {"LOCA_ID": "BH1", "SAMP_TOP": "1.50", "SAMP_REF": "1", "SAMP_TYPE": "U", "SAMP_ID": ""}


def group(name, *rows, **units):
    def line(*fields):
        return ",".join('"' + field.replace('"', '""') + '"' for field in fields) + "\r\n"

    rows = [KEY | row if name not in ("LOCA", "GEOL", "ABBR") else row for row in rows]
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    text = (
        line("GROUP", name)
        + line("HEADING", *headings)
        + line("UNIT", *(units.get(h, "") for h in headings))
    )
    return (
        text + "".join(line("DATA", *(row.get(h, "") for h in headings)) for row in rows) + "\r\n"
    )


def ags_remarks_on_codes(content):
    return [each["desc"] for each in _checked(bytes(content)).get("FYI (Related to Rule 16)", [])]
