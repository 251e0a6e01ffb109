"""Twenty technicians and five engineers at once, with and without the server being killed."""

import json
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from http.client import HTTPException
from queue import Empty, SimpleQueue
from statistics import median, quantiles

from tests.client import Person
from tests.markdown import print_heading, print_row

TECHNICIANS, ENGINEERS, SECONDS, SAMPLES, KILLS = 20, 5, 60, 2400, 10
PAUSE = 0.5  # between one person's steps: far quicker than hands can be
MOST_TRIES = 120
STORED = """
import json
from labtests.models import Certificate, Reading
readings = [[str(r.token), r.under("g")] for r in Reading.objects.all()]
print(json.dumps([readings, list(Certificate.objects.values_list("number", "sample"))]))
"""


class Day:
    def __init__(self, installation, tests):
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
                time.sleep(PAUSE)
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
            time.sleep(PAUSE)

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
            disturb()
        for job in jobs:
            job.result()


def run(installation, postgresql):
    installation.run("migrate", "--verbosity=0")
    seed = f"from tests.benchmarks.seed import *\nfor_load({TECHNICIANS}, {ENGINEERS}, {SAMPLES})"
    tests = json.loads(installation.script(seed))
    installation.start()

    def kill_and_restart():
        for kill in range(KILLS):
            time.sleep(3)
            installation.stop()
            installation.start()
            if postgresql and kill == KILLS // 2:
                time.sleep(2)
                postgresql.control("restart")

    counts = ("Weighings acknowledged", "Certificates", "Lost", "Failed requests")
    print_heading("Run", *counts, "Save: median, 95th percentile", "verify")
    runs = {
        "Steady": (tests[::2], lambda: None),
        f"Killed {KILLS} times": (tests[1::2], kill_and_restart),
    }
    for name, (share, disturb) in runs.items():
        (day := Day(installation, share)).work(disturb)
        readings, certificates = json.loads(installation.script(STORED))
        lost = len(day.acknowledged.items() - set(map(tuple, readings)))
        lost += len(day.approved - {sample for _, sample in certificates})
        assert [number for number, _ in certificates] == [
            f"C-{n + 1:05}" for n in range(len(certificates))
        ]
        verdict = "clean" if installation.attempt("verify").returncode == 0 else "FAILED"
        seconds = median(day.latencies), quantiles(day.latencies, n=20)[-1]
        speed = ", ".join(f"{1000 * each:.0f} ms" for each in seconds)
        failures = ", ".join(f"{count} ({kind})" for kind, count in day.failures.items()) or "0"
        print_row(name, len(day.acknowledged), len(day.approved), lost, failures, speed, verdict)
        assert not lost
        assert verdict == "clean"
        assert name != "Steady" or not day.failures
