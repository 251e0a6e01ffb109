"""A laboratory that the format 1 commit itself has worked in, opened by this version."""

import io
import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.installation import ROOT, Installation

FORMAT_1_COMMIT = "c44e707"
ADDED = {"Ic": "Consistency index", "activity": "Activity", "iso": "Plasticity (ISO 14688-2:2017)"}

# Run by format 1: the example, with every method certified, and some warnings answered.
WORK = """
from labtests.models import Sample
from labtests.services.example import load_example
from labtests.services.tests import describe_test
from labtests.services.readings import exclude_determination
load_example(render_certificate)

def certify(sample):
    review = lab.review(lab.submit(sample))
    lab.approve(sample, review, **{w.key: f"Seen: {w.place} {w.code}" for w in review.warnings})

sample = lab.sample(gs="2.40", ref="WARNED")
lab.test(sample, "density", CYLINDER, CYLINDER | {"mass": "180"})
blows = tins(blows=[40, 25, 10], tare=[20] * 3, wet=[50, 52, 54], dry=[40] * 3)
test = lab.test(sample, "liquid_limit", *blows, blows[0], procedure="casagrande")
exclude_determination(actor=lab.technician, test=test, number=4, reason="Spilt")
describe_test(actor=lab.technician, test=test, options={}, deviations="Not sieved")
masses = {"tare": 0, "dry": 100, "on_25000": 0, "on_2000": 20, "subsample": 50, "on_63": 10}
lab.test(sample, "sieving", masses | {"pan": 35}, procedure="dry", split="2", more="25")
certify(sample)
lab.test(lab.sample("2 m"), "water_content", {"tin": "T1", "tare": "20.00", "wet": "50.00"})
"""
# Run by this version: what each current certificate would list if it were issued again unchanged.
REISSUE = """
import json
from labtests.methods import METHODS
from labtests.models import Certificate, Laboratory
from labtests.services import derive_phase_properties
from labtests.services.derivation.certificates.comparing import amendments
from labtests.services.derivation.certificates.issued_statements import IssuedStatements
from labtests.services.derivation.certificates.statements import *
for method in METHODS.values():
    method.title, method.noun = f"Reworded {method.key}", "Go"
changes, remarks = [], []
for each in Certificate.objects.filter(status="current"):
    results, ids = derive_phase_properties(each.sample), {t.pk for t in each.tests.all()}
    old = IssuedStatements.read(each.file.statements)
    laboratory = Laboratory.current()
    new, display = statements_of(results, ids, laboratory), certificate_display(results, laboratory)
    changes += [one.printed for one in amendments(old, new, {None: results}, display, ())]
    if each.sample.ref == "WARNED":
        remarks = [remark.typed for remark in remarks_of(results, ids) if remark.typed]
print(json.dumps([changes, sorted(remarks)]))
"""
# Run by this version: a job report binds them in, and a revision follows an amendment.
REPORT = """
import json
from labtests.models import Project, Test
from labtests.services.review.submission import reopen_test
from tests.laboratory import *
lab = Lab.stored()
first = lab.issue_report()
test = Test.objects.get(sample__ref="WARNED", method="density")
reopen_test(actor=lab.engineer, test=test, reason="Checked")
lab.certify(test.sample)
print(json.dumps([pdf_text(first.file.pdf), lab.issue_report().changes]))
"""
PDFS = """
from hashlib import sha256
from labtests.models import CertificateFile
print([sha256(each.pdf).hexdigest() for each in CertificateFile.objects.order_by("pk")])
"""


@pytest.fixture
def format_1(tmp_path):
    """The command of that version."""
    try:
        command = ["git", "-C", ROOT, "archive", "--format=zip", FORMAT_1_COMMIT]
        tree = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the project's git history")
    zipfile.ZipFile(io.BytesIO(tree)).extractall(tmp_path / "format-1")
    return [sys.executable, str(tmp_path / "format-1" / "manage.py")]


def exported(installation, code):
    installation.run("export_project", code, "--format", "json", "--output", "out.json")
    return json.loads((installation.folder / "out.json").read_text(encoding="utf-8"))["samples"]


def results_in(samples):
    """Less the wording of findings, and the marks and results that a later version adds."""
    return [
        {key: each[key] for key in ("lab_number", "values")}
        | {
            key: {name: each[key][name] for name in each[key].keys() - ADDED.keys()}
            for key in ("other_values", "words")
        }
        | {"findings": [(finding["level"], finding["code"]) for finding in each["findings"]]}
        | {"certificates": [(one["number"], one["sha256"]) for one in each["certificates"]]}
        for each in samples
    ]


def test_its_database_and_its_backup_open_whole(installation, format_1, tmp_path):
    this_version, installation.command = installation.command, format_1
    installation.with_lab(f"globals().update(locals())\nexec({WORK!r}, globals())")
    installation.run("backup", backup := tmp_path / "old.zip")
    before = {code: exported(installation, code) for code in ("DEMO", "P1")}
    pdfs = installation.script(PDFS)

    installation.command = this_version
    installation.run("migrate")  # by hand, so that the next command has to notice
    with Installation(tmp_path / "restored") as restored:
        restored.run("restore", backup)
        for upgraded in (installation, restored):
            assert (
                upgraded.run("verify")
                == "Checked 36 samples and 16 certificates, and found no faults.\n"
            )
            assert upgraded.script(PDFS) == pdfs
            for code, samples in before.items():
                assert results_in(exported(upgraded, code)) == results_in(samples)
            changes, answers = json.loads(upgraded.script(REISSUE))
            # A ± now has its repeatability, the remark on saturation leaves it to the table,
            # and an assumed Gs that nothing rests on is no longer printed.
            for what, was, now in changes:
                is_bare_gs = ("*" in was or what == "Assumption") and not now
                is_new = what in ADDED.values() and not was
                assert what.endswith("uncertainty") or what == "Remarks" or is_bare_gs or is_new
            assert answers == [
                "Seen:  oversaturated",
                "Seen: Density repeats_differ",
                "Seen: Density repeats_differ",
                "Seen: Liquid limit, trial 1 out_of_range",
                "Seen: Liquid limit, trial 3 out_of_range",
                "Seen: Sieving, specimen 1 mass_balance",
            ]
    printed, revised = json.loads(installation.script(REPORT))
    assert "1.50 WARNED 26-0001" in printed
    assert "End of certificate C-00001" in printed
    ((what, _, _, why),) = revised
    assert (what, why.partition(";")[0]) == ("Amended", "Replaces C-00001: Checked")
    assert installation.script(PDFS).startswith(pdfs.strip().removesuffix("]"))


# Run by format 1: each way in which its record could mislead.
MISLEADING = """
from labtests.services.certificates import withdraw_certificate
from labtests.services.readings import exclude_determination
from labtests.services.samples import update_sample
from labtests.services.transitions import reopen_test

def withdrawn(ref):
    test = lab.test(sample := lab.sample(ref=ref), "water_content", TIN)
    (certificate,) = lab.certify(sample)
    withdraw_certificate(actor=lab.engineer, certificate=certificate, reason="Mixed up")
    return test

test = withdrawn("drawn on")
lab.test(test.sample, "density", {"volume": 100, "mass": 200}, procedure="volume", water="natural")
lab.certify(test.sample)
reopen_test(actor=lab.engineer, test=withdrawn("reopened"), reason="Check")

lab.certify(sample := lab.cylinder(ref="two figures"))
masses = {"empty": 50, "with_soil": 68, "with_water": 150, "with_soil_and_water": "161.5"}
lab.test(sample, "particle_density", masses | {"temperature": 20})
lab.certify(sample)

lab.certify(sample := lab.cylinder(ref="moved"))
update_sample(actor=lab.technician, sample=sample, top=amount("12.00 m"))

test = lab.test(lab.sample(ref="excluded"), "water_content", TIN, TIN | {"wet": "140"})
exclude_determination(actor=lab.engineer, test=test, number=2, reason="Odd")
lab.submit(test.sample)
"""
PUT_RIGHT = """
from labtests.reports.sample.certificate import render_certificate
from labtests.selectors.certificates import awaiting_reissue
from labtests.selectors.samples import samples
from labtests.services.derivation.certificates.review import reissues_of, reviews_of
from labtests.services.review.reissuing import reissue_certificates
engineer = User.objects.get(username="engineer")
for each in list(reissues_of(list(awaiting_reissue()))):
    sample, seen = each.results.sample, each.fingerprint
    reissue_certificates(actor=engineer, sample=sample, fingerprint=seen, render=render_certificate)
print(len(reviews_of([samples().get(ref="excluded")], engineer)[0].own_work))
"""


def test_what_it_left_misleading_is_marked_and_can_be_put_right(installation, format_1):
    def standings():
        samples = {each["ref"]: each for each in exported(installation, "P1")}
        assert [ref for ref, each in samples.items() if "w" not in each["values"]] == [
            "drawn on",
            "reopened",
        ]
        return {
            ref: [one["standing"] for one in each["certificates"]] for ref, each in samples.items()
        }

    this_version, installation.command = installation.command, format_1
    installation.with_lab(f"globals().update(locals())\nexec({MISLEADING!r}, globals())")
    installation.command = this_version
    installation.run("verify")
    assert standings() == {
        "drawn on": ["awaiting reissue"],
        "reopened": [],
        "two figures": ["awaiting reissue", "current"],
        "excluded": [],
        "moved": ["awaiting reissue"],
    }
    assert installation.script(PUT_RIGHT) == "1"
    assert [each for some in standings().values() for each in some] == ["current"] * 4
    installation.run("verify")
