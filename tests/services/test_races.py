"""Real threads on PostgreSQL. SQLite lets in one writer at a time, so it has no such races."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier, Event

import pytest
from django.db import connection, transaction

from labtests.models import Certificate, Reading, Summary
from labtests.services.guards import Refusal
from labtests.services.laboratory.settings import update_laboratory
from labtests.services.review.submission import take_back_test
from labtests.services.site.projects import update_project
from labtests.services.site.samples import update_sample
from tests.installation import POSTGRESQL, wait_for
from tests.laboratory import TIN, amount

pytestmark = [
    pytest.mark.skipif(not POSTGRESQL, reason="needs DATABASE_URL to name a PostgreSQL server"),
    pytest.mark.django_db(transaction=True),
]


def at_once(*jobs):
    """Whether each went through."""
    start = Barrier(len(jobs))

    def run(job):
        start.wait()
        try:
            job()
        except Refusal:
            return False
        finally:
            connection.close()
        return True

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


@pytest.mark.real_pdfs
def test_simultaneous_approvals_give_no_duplicate_or_skipped_number(lab):
    samples = [lab.submit(lab.cylinder()) for _ in range(4)]
    unprintable = lab.submit(lab.cylinder(description="\uf0b7"))  # fails after taking a number
    jobs = [partial(lab.approve, each, lab.review(each)) for each in [unprintable, *samples * 2]]
    assert sum(at_once(*jobs)) == 4
    assert sorted(each.number for each in Certificate.objects.all()) == [
        f"C-0000{n}" for n in (1, 2, 3, 4)
    ]


def test_an_edit_that_races_an_approval_never_reaches_the_certificate(lab):
    def correct(test):
        take_back_test(actor=lab.technician, test=test)
        lab.enter(test, {"mass": "170"}, reason="Misread")
        lab.submit(test.sample)

    for attempt in range(10):
        sample = lab.submit(lab.cylinder())
        edit = partial(update_sample, actor=lab.technician, sample=sample, assumed_gs=amount("2.9"))
        rival = edit if attempt % 2 else partial(correct, sample.tests.get())
        approved, edited = at_once(partial(lab.approve, sample, lab.review(sample)), rival)
        printed = [
            each.file.data["blocks"][0]["further"][0]["number"]
            for each in sample.certificates.all()
        ]
        assert printed == (["0.803"] if approved else [])
        assert approved or edited


def test_two_people_cannot_fill_one_tin_or_one_cell_at_once(lab):
    tests = [lab.test(lab.sample(), "water_content") for _ in range(4)]
    assert sum(at_once(*(partial(lab.enter, test, {"tin": "T1"}) for test in tests))) == 1
    assert (
        sum(at_once(*(partial(lab.enter, tests[0], TIN | {"wet": 110 + n}) for n in range(4)))) == 1
    )
    assert Reading.objects.filter(cell="wet").count() == 1


def someone_waits_for_a_lock():
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))")
        return cursor.fetchone()


def test_a_change_of_settings_that_races_another_leaves_no_stale_summary(lab):
    sample, begun = lab.cylinder(gs=None), Event()

    def assume_gs():
        with transaction.atomic():
            update_project(actor=lab.engineer, project=lab.project, assumed_gs=amount("2.7"))
            begun.set()
            wait_for(someone_waits_for_a_lock, "the other to reach the lock")

    def change_a_limit():
        begun.wait()
        update_laboratory(actor=lab.manager, gs_spread=amount("0.05"))

    assert all(at_once(assume_gs, change_a_limit))
    assert "e" in Summary.objects.get(sample=sample).data["values"]
