"""The speed budgets: medians over HTTP, in units of a bare page."""

import json
import re
import time
from functools import partial
from pathlib import Path
from statistics import median

from tests.client import Person
from tests.installation import children, wait_for
from tests.markdown import print_heading, print_row

REPEATS = 21
STORED = (10_000, 100_000)
BUDGETS = {
    "Save one weighing": 2.5,
    "Sample report": 4,
    "Worksheet of 50 rows": 7,
    "Borehole report, 100 samples": 6,
    "Approve, with the certificate PDF": 18,
    "Project report, 2,000 samples": 25,
    "Today": 4,
    "The list of projects": 4,
}


def timed(ask, expected=200):
    start = time.perf_counter()
    answer = ask()
    seconds = time.perf_counter() - start
    assert answer.status == expected, answer.status
    return seconds


def megabytes(pid):
    """Of the process and all that it started."""
    own = int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024
    return own + sum(map(megabytes, children(pid)))


def measure(port, ids):
    """Milliseconds. The pages take turns, so that a busy moment falls on all of them alike."""
    technician, engineer = Person(port, "technician"), Person(port, "engineer")
    pages = {
        "F": "/equipment/",
        "Sample report": f"/samples/{ids['sample']}/",
        "Worksheet of 50 rows": f"/worksheets/{ids['worksheet']}/",
        "Borehole report, 100 samples": f"/boreholes/{ids['borehole']}/",
        "Project report, 2,000 samples": f"/projects/{ids['project']}/",
        "Today": "/",
        "The list of projects": "/projects/",
    }
    times = {name: [] for name in ("F", *BUDGETS)}
    for _ in range(REPEATS):
        for name, path in pages.items():
            times[name] += [
                timed(partial(engineer.get, path)) for _ in range(5 if name == "F" else 1)
            ]
        item, sample = (
            technician.weighing(ids["drying"].pop(), "dry", "100.00"),
            ids["waiting"].pop(),
        )
        times["Save one weighing"].append(timed(partial(technician.send, item)))
        approve = (f"/review/{sample}/", engineer.approval(sample))
        times["Approve, with the certificate PDF"].append(
            timed(partial(engineer.post, *approve), 302)
        )
    return {name: 1000 * median(each) for name, each in times.items()}


def run(installation):
    installation.run("migrate", "--verbosity=0")
    seed = "from tests.benchmarks.seed import *\n"
    ids, runs = json.loads(installation.script(f"{seed}for_budgets({REPEATS * len(STORED)})")), []
    installation.start()
    for stored in STORED:
        installation.script(f"{seed}fill_to({stored})")
        runs.append(measure(installation.port, ids))

    _print_table(*runs)
    _measure_the_rest(installation, ids)


def _print_table(few, many):
    print(f"F is {few['F']:.1f} ms with 10,000 samples stored, {many['F']:.1f} ms with 100,000.")
    print_heading("Work", "Budget", "10,000 stored", "100,000 stored", "Growth (budget 1.2)")
    for name, budget in BUDGETS.items():
        cells = (
            f"{each[name]:.0f} ms, {each[name] / each['F']:.1f} F"
            + " **over**" * (each[name] > budget * each["F"])
            for each in (few, many)
        )
        print_row(
            name, f"{budget} F", *cells, f"{many[name] / many['F'] / (few[name] / few['F']):.2f}"
        )


def _measure_the_rest(installation, ids):
    engineer, manager = (Person(installation.port, name) for name in ("engineer", "manager"))
    seconds = timed(partial(engineer.get, f"/projects/{ids['project']}/report.pdf"))
    print(f"\nThe 2,000-sample PDF takes {seconds:.1f} s.")
    for path in ("/search/?q=U17", "/review/", "/oven/", "/worksheets/"):
        seconds = median(timed(partial(engineer.get, path)) for _ in range(5))
        print(f"With 100,000 stored, {path} takes {1000 * seconds:.0f} ms.")

    settings = manager.form_at("/laboratory/") | {"water_content_points": "1.5"}
    seconds, start = timed(partial(manager.post, "/laboratory/", settings), 302), time.monotonic()
    wait_for(lambda: b"Recalculating" not in manager.get("/").body, "it", 3600, every=1)
    later = time.monotonic() - start
    print(f"A tolerance is saved in {seconds:.2f} s, and its results follow in {later:.0f} s.")

    page, start = "/laboratory/backups/", time.monotonic()
    manager.post(page, {"now": ""})
    wait_for(lambda: b"Back up now" in manager.get(page).body, "the backup", 3600, every=1)
    size = sum(each.stat().st_size for each in installation.folder.glob("data/backups/*")) / 2**20
    seconds = time.monotonic() - start
    print(f"A backup is made and checked in {seconds:.0f} s, and takes {size:.0f} MB.")
    time.sleep(3)
    memory = megabytes(installation.server.pid)
    print(f"At rest, the server's processes take {memory:.0f} MB (budget 450).")
