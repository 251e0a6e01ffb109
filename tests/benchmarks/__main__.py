"""`make bench`, or some of it: `make bench ARGS="budgets sqlite"`. It needs Linux."""

import os
import sys
import tempfile
from contextlib import nullcontext

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from tests.benchmarks import budgets, imports, job_report, load  # noqa: E402
from tests.installation import Installation  # noqa: E402
from tests.postgresql import PostgreSQL  # noqa: E402

PARTS = {
    "budgets": lambda installation, _: budgets.run(installation),
    "load": load.run,
    "imports": lambda installation, _: imports.run(installation),
    "report": lambda installation, _: job_report.run(installation),
}


def chosen(names):
    return [name for name in names if name in sys.argv] or list(names)


sys.stdout.reconfigure(line_buffering=True)
for database in chosen(["sqlite", "postgresql"]):
    with PostgreSQL(durable=True) if database == "postgresql" else nullcontext() as server:
        for part in chosen(PARTS):
            print(f"\n## {part.capitalize()}, on {database}")
            with (
                tempfile.TemporaryDirectory() as folder,
                Installation(folder, server.url if server else "") as installation,
            ):
                PARTS[part](installation, server)
