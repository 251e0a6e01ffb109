"""Every route as each role and as a stranger. A new route fails until it has an expectation."""

import pytest
from django.db import transaction
from django.urls import get_resolver, reverse

from labtests.models import Backup, Work
from labtests.services.bench.containers import register_container
from labtests.services.bench.equipment import add_equipment
from labtests.services.bench.worksheets import create_worksheet
from labtests.services.importing.uploads import keep_upload
from tests.laboratory import TIN, amount
from tests.methods.strength.specimens import triaxial

pytestmark = pytest.mark.real_pdfs

STRANGER, TECHNICIAN, ENGINEER, MANAGER = RANKS = range(4)

# The least role that may use each route, by what its address takes.
EXPECTED = {
    None: {
        STRANGER: "healthz setup restore login calculator texture",
        TECHNICIAN: "home search logout projects worksheets oven whose_tin send containers "
        "equipment own_password oven_state",
        ENGINEER: "new_project review_queue approve_together reissue",
        MANAGER: "laboratory example new_equipment people new_person history history_csv "
        "references cone_factors backups",
    },
    "project": {
        TECHNICIAN: "project new_borehole receive received labels project_certificates "
        "upload export_ags print_labels schedule job_reports",
        ENGINEER: "edit_project specification units prepare_job_report",
    },
    "borehole": {
        TECHNICIAN: "borehole edit_borehole remove_borehole new_sample borehole_certificates",
        ENGINEER: "strata",
    },
    "sample": {
        TECHNICIAN: "sample edit_sample void_sample sample_history sample_pdf new_test",
        ENGINEER: "review",
    },
    "test": {TECHNICIAN: "test void_test move_test submit take_back", ENGINEER: "reopen"},
    "compaction": {ENGINEER: "override"},
    "series": {TECHNICIAN: "series"},
    "construction": {ENGINEER: "construction"},
    "certificate": {TECHNICIAN: "certificate certificate_pdf", ENGINEER: "withdraw"},
    "job report": {TECHNICIAN: "job_report job_report_pdf job_report_files"},
    "project file": {TECHNICIAN: "project_file"},
    "borehole file": {TECHNICIAN: "borehole_file"},
    "upload": {TECHNICIAN: "preview"},
    "work": {TECHNICIAN: "work work_progress work_file"},
    "backup": {MANAGER: "backup_file"},
    "extension": {TECHNICIAN: "sheet_template"},
    "token": {STRANGER: "verify"},
    "method": {TECHNICIAN: "new_worksheet"},
    "worksheet": {
        TECHNICIAN: "worksheet worksheet_equipment worksheet_tests blank_sheet submit_worksheet"
    },
    "kind": {TECHNICIAN: "new_containers"},
    "container": {TECHNICIAN: "container calibrate"},
    "equipment": {TECHNICIAN: "equipment_uses", MANAGER: "edit_equipment"},
    "person": {MANAGER: "edit_person reset_password"},
}
ROUTES = {
    name: (argument, least)
    for argument, by_role in EXPECTED.items()
    for least, names in by_role.items()
    for name in names.split()
}


@pytest.fixture
def user(lab, rank):
    return [None, lab.technician, lab.engineer, lab.manager][rank]


@pytest.fixture
def arguments(lab, user):
    sample = lab.cylinder()
    (certificate,) = lab.certify(sample)
    test = lab.test(sample, "water_content", TIN)
    loaded = triaxial(lab, sample)
    flask = {"number": "F1", "kind": "pycnometer", "tare": amount("30 g")}
    oven = {"kind": "oven", "name": "Oven", "calibration_due": "2030-01-01"}
    return {
        "project": lab.project.pk,
        "borehole": lab.borehole.pk,
        "project file": f"{lab.project.pk} results csv",
        "borehole file": f"{lab.borehole.pk} log svg",
        "upload": keep_upload(
            actor=user or lab.manager, project=lab.project, name="a", content=b"a"
        ).pk,
        "extension": "xlsx",
        "work": Work.objects.create(by=user, state="done", file_name="a.pdf").pk,
        "backup": Backup.objects.create(path="gone.zip").pk,
        "sample": sample.pk,
        "test": test.pk,
        "compaction": lab.test(sample, "compaction").pk,
        "series": f"{loaded.pk} 1",
        "construction": f"{loaded.pk} stage-1",
        "certificate": certificate.pk,
        "token": certificate.token,
        "job report": lab.issue_report().pk,
        "method": "density",
        "worksheet": create_worksheet(actor=lab.technician, tests=[test]).pk,
        "kind": "tin",
        "container": register_container(actor=lab.technician, **flask).pk,
        "equipment": add_equipment(actor=lab.manager, **oven).pk,
        "person": lab.technician.pk,
    }


def test_every_route_has_an_expectation():
    assert {pattern.name for pattern in get_resolver().url_patterns} == ROUTES.keys()


def outcome(response):
    if response.status_code == 302 and response.url.startswith("/login/?next="):
        return "log in"
    return {403: "forbidden", 404: "missing"}.get(response.status_code, "let in")


@pytest.mark.parametrize("rank", RANKS)
def test_each_role_reaches_what_it_should_and_no_more(client, arguments, user, rank):
    wrong = []
    for name, (argument, least) in ROUTES.items():
        url = reverse(name, args=str(arguments.get(argument, "")).split())
        expected = "let in" if rank >= least else "forbidden" if user else "log in"
        for send in (client.get, client.post):
            if user:
                client.force_login(user)
            with transaction.atomic():
                # A post that only removes keeps the example from being loaded for nothing.
                response = send(url, {"remove": ""})
                transaction.set_rollback(True)
            if response.status_code != 405 and outcome(response) != expected:
                wrong.append((name, send.__name__, response.status_code))
    assert not wrong
