"""Rewording must never change the standing of a stored certificate or job report."""

import json

import pytest

from tests.maintenance.test_backups import FORMAT_1, FORMAT_2, rows_of

STANDINGS = """
import json
from labtests.maintenance.upgrading import rebuild_summaries
from labtests.mechanics.quantities import QUANTITIES
from labtests.methods import METHODS
from labtests.methods.compaction.efforts import EFFORTS
from labtests.methods.framework.result_words import WORDING
from labtests.models import CertificateFile, JobReport, Summary
from labtests.selectors import standing
from labtests.selectors.job_reports import ReportStanding, Scope
from labtests.services.derivation.certificates.job_report import Contents
from labtests.services.derivation.certificates.revisions import REVISION_WORDS

def standings():
    rebuild_summaries()  # which checks every current certificate against the record
    return {
        "certificates": {str(c): standing.certificate_standing(c) for c in standing.certificates()},
        "reports": [
            [ReportStanding(r).is_out_of_date, Contents(Scope.of(r)).fingerprint]
            for r in JobReport.objects.all()
        ],
        "words": [each.data["words"] for each in Summary.objects.order_by("pk")],
    }

before = standings()
for table in (WORDING, REVISION_WORDS, standing._WORDS):
    table.update({code: f"Other words {n}" for n, code in enumerate(table)})
for method in METHODS.values():
    method.title, method.noun = f"Reworded {method.key}", "Go"
    for quantity in (*method.results, *QUANTITIES.values()):
        object.__setattr__(quantity, "title", f"Reworded {quantity.name}")
for effort in EFFORTS.values():
    object.__setattr__(effort, "rammer", "another weight")
for file in CertificateFile.objects.all():
    file.statements = [[key, "X", text and "X", value] for key, _, text, value in file.statements]
    file.save()
print(json.dumps([before, standings()]))
"""


@pytest.mark.parametrize("backup", [FORMAT_1, FORMAT_2], ids=["format 1", "format 2"])
def test_rewording_changes_no_standing_in_an_old_backup(installation, backup):
    installation.run("restore", backup)
    before, after = json.loads(installation.script(STANDINGS))
    assert after == before
    assert "good" in before["certificates"].values()

    kept = rows_of(backup)
    assert len(before["reports"]) == len(kept.get("labtests_jobreport", []))
    for row in kept["labtests_certificate"]:
        if row["status"] == "current" and "reissue_because" in row:  # format 1 had no such flag
            is_outdated = before["certificates"][row["number"]] == "reissue"
            assert is_outdated == bool(row["reissue_because"]), row["number"]
