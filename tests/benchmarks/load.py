"""Twenty technicians and five engineers at once: flat out, killed, and beside long work."""

import json
import math
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPException
from queue import Empty, SimpleQueue
from random import Random
from statistics import median, quantiles

from tests.benchmarks.budgets import timed
from tests.benchmarks.seed import weighings_sheet
from tests.client import Person
from tests.installation import wait_for
from tests.markdown import print_heading, print_row

TECHNICIANS, ENGINEERS, SECONDS, SAMPLES, KILLS = 20, 5, 60, 3600, 10
PAUSE = 0.5  # between one person's steps: far quicker than hands can be
MOST_TRIES = 120
STORED = """
import json
from labtests.models import Certificate, Reading
ours = Reading.objects.filter(determination__test__sample__borehole__project__code="P1")
readings = [[str(r.token), r.under("g")] for r in ours]
print(json.dumps([readings, list(Certificate.objects.values_list("number", "sample"))]))
"""


class Day:
    def __init__(self, installation, tests, pause=PAUSE):
        self.pause = pause
        self.port, self.tests, self.submitted = installation.port, tests, SimpleQueue()
        self.acknowledged, self.approved, self.latencies, self.failures = {}, set(), [], Counter()

    def insist(self, ask):
        """Send again until there is an answer, as a bench page does."""
        for _ in range(MOST_TRIES):
            try:
                answer = ask()
                if getattr(answer, "status", 200) < 400:
                    return answer
                self.failures[answer.status] += 1
            except (OSError, HTTPException):
                self.failures["no answer"] += 1
            time.sleep(0.5)
        raise AssertionError("The server never came back.")

    def weigh(self, person, tests):
        time.sleep(Random(tests[0][0]).uniform(0, self.pause))  # people are not in step
        for test, sample, borehole in tests:
            for cell, text in {
                "tare": "20.00",
                "wet": f"{110 + test % 20}.50",
                "dry": "100.00",
            }.items():
                item, start = person.weighing(test, cell, text), time.perf_counter()
                assert json.loads(self.insist(partial(person.send, item)).body)["status"] == "saved"
                self.latencies.append(time.perf_counter() - start)
                self.acknowledged[item["token"]] = text
                time.sleep(self.pause)
            self.insist(partial(person.post, f"/tests/{test}/submit/"))
            self.submitted.put((sample, borehole))
            if time.monotonic() > self.end:
                return

    def review(self, person):
        while time.monotonic() < self.end:
            try:
                sample, borehole = self.submitted.get(timeout=1)
            except Empty:
                continue
            self.insist(partial(person.get, f"/boreholes/{borehole}/"))
            if form := self.insist(partial(person.approval, sample)):
                answer = self.insist(partial(person.post, f"/review/{sample}/", form))
                self.approved |= {sample} if answer.status == 302 else set()
            time.sleep(self.pause)

    def work(self, disturb):
        technicians = [Person(self.port, f"technician{n}") for n in range(TECHNICIANS)]
        engineers = [Person(self.port, f"engineer{n}") for n in range(ENGINEERS)]
        self.end = time.monotonic() + SECONDS
        with ThreadPoolExecutor(TECHNICIANS + ENGINEERS) as pool:
            jobs = [
                pool.submit(self.weigh, p, self.tests[n::TECHNICIANS])
                for n, p in enumerate(technicians)
            ]
            jobs += [pool.submit(self.review, person) for person in engineers]
            disturb(self)
        for job in jobs:
            job.result()


def idle_save(installation, tests):
    person, seconds = Person(installation.port, "technician0"), []
    for test, _, _ in tests:
        for cell, text in (("tare", "20.00"), ("wet", "120.00"), ("dry", "100.00")):
            seconds.append(timed(partial(person.send, person.weighing(test, cell, text))))
    return median(seconds)


class LongWork:
    """Started as a person would, and followed to its end."""

    def __init__(self, installation):
        self.engineer, self.pages = Person(installation.port, "engineer"), []

    def start_import(self, project, holes):
        preview = self.engineer.upload(project, "big.csv", weighings_sheet(holes))
        self.pages.append(self.engineer.post(preview).headers["Location"])

    def start_job_report(self, project):
        address = f"/projects/{project}/job-reports/new/"
        answer = self.engineer.post(address, {"preview": ""})
        self.pages.append(answer.headers["Location"])

    def goes_on(self):
        """A page that has ended leads elsewhere, or offers its file."""
        self.engineer.connection.close()
        answers = [self.engineer.get(page) for page in self.pages]
        return any(b"<progress" in each.body for each in answers)


def run(installation, postgresql):
    installation.run("migrate", "--verbosity=0")
    seed = f"from tests.benchmarks.seed import *\nfor_load({TECHNICIANS}, {ENGINEERS}, {SAMPLES})"
    tests, project, killed, big = json.loads(installation.script(seed))
    installation.start()
    time.sleep(3)
    idle, long_work = idle_save(installation, tests[-10:]), LongWork(installation)
    print(f"An idle save takes {1000 * idle:.0f} ms. Beside long work, the budget is 5 times that.")

    def kill_and_restart(day):
        long_work.start_import(killed, 20)
        for kill in range(KILLS):
            time.sleep(3)
            installation.stop()
            installation.start()
            if postgresql and kill == KILLS // 2:
                time.sleep(2)
                postgresql.control("restart")

    def import_and_report(day):
        day.end = math.inf
        long_work.start_import(big, 200)
        long_work.start_job_report(project)
        wait_for(lambda: not long_work.goes_on(), "the long work", 900, every=1)
        day.end = 0

    counts = ("Weighings acknowledged", "Certificates", "Lost", "Failed requests")
    print_heading("Run", *counts, "Save: median, 95th percentile", "verify")
    runs = {
        "Steady": (tests[:1200], PAUSE, lambda day: None),
        f"Killed {KILLS} times": (tests[1200:2400], PAUSE, kill_and_restart),
        "Every 3 s, beside long work": (tests[2400:-10], 3, import_and_report),
    }
    for name, (share, pause, disturb) in runs.items():
        (day := Day(installation, share, pause)).work(disturb)
        wait_for(lambda: not long_work.goes_on(), "the long work", every=1)
        _report(name, day, installation)
    imported = (
        "from labtests.models import Sample\n"
        f"print([Sample.objects.filter(borehole__project=pk).count() for pk in {(killed, big)}])"
    )
    assert installation.script(imported) == "[2000, 20000]"


def _report(name, day, installation):
    readings, certificates = json.loads(installation.script(STORED))
    lost = len(day.acknowledged.items() - set(map(tuple, readings)))
    lost += len(day.approved - {sample for _, sample in certificates})
    numbers = sorted(number for number, _ in certificates)
    assert numbers == [f"C-{n + 1:05}" for n in range(len(certificates))]
    verdict = "clean" if installation.attempt("verify").returncode == 0 else "FAILED"
    seconds = median(day.latencies), quantiles(day.latencies, n=20)[-1]
    speed = ", ".join(f"{1000 * each:.0f} ms" for each in seconds)
    failures = ", ".join(f"{count} ({kind})" for kind, count in day.failures.items()) or "0"
    print_row(name, len(day.acknowledged), len(day.approved), lost, failures, speed, verdict)
    assert not lost
    assert verdict == "clean"
    assert name != "Steady" or not day.failures
