"""One server for all the browser tests of a process, since starting one takes seconds.

Before each test its database is emptied and the test laboratory is made again. Scripts run in one
lasting process for the same reason.
"""

import io
import json
import subprocess
import sys
import traceback
from contextlib import redirect_stdout

from django.apps import apps
from django.core.management.color import no_style
from django.db import IntegrityError, OperationalError, connection, transaction

from labtests.models import Backup
from tests import laboratory
from tests.installation import Installation

_OBEY = "from tests.browser.shared_server import obey; obey()"
_FILLED_BY_MIGRATIONS = {"auth", "contenttypes"}


class SharedServer(Installation):
    def __enter__(self):
        super().__enter__()
        super().with_lab()
        self.shell = subprocess.Popen(
            [*self.command, "shell", "--verbosity=0", "--command", _OBEY],
            env=self.env,
            cwd=self.folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        return self

    def __exit__(self, *failure):
        self.shell.communicate()
        super().__exit__(*failure)

    def script(self, source):
        print(json.dumps(source), file=self.shell.stdin, flush=True)
        printed, failure = json.loads(self.shell.stdout.readline())
        assert not failure, failure
        return printed.strip()

    def with_lab(self, source=""):
        return self.script(f"lab = start_afresh()\n{source}")

    def start(self):
        if not self.server:
            super().start()


def obey():
    """Run each script that arrives on standard input, and answer with what it printed."""
    at_hand = {model.__name__: model for model in apps.get_models()} | vars(laboratory)
    for line in sys.stdin:
        printed, failure = io.StringIO(), ""
        try:
            with redirect_stdout(printed):
                exec(json.loads(line), at_hand | {"start_afresh": start_afresh})
        except Exception:
            failure = traceback.format_exc()
        print(json.dumps([printed.getvalue(), failure]), flush=True)


def start_afresh():
    """Return a new laboratory. Try twice, since the last test's final save may still be running."""
    try:
        return _emptied()
    except (IntegrityError, OperationalError):
        return _emptied()


@transaction.atomic
def _emptied():
    """Empty the database with DELETE, since TRUNCATE could deadlock with the running server."""
    models = apps.get_models(include_auto_created=True)
    emptied = [each for each in models if each._meta.app_label not in _FILLED_BY_MIGRATIONS]
    tables = {each._meta.db_table for each in emptied}
    sequences = [
        {"table": each._meta.db_table, "column": each._meta.auto_field.column}
        for each in emptied
        if each._meta.auto_field
    ]
    with connection.cursor() as cursor:
        for table in sorted(tables):
            cursor.execute(f"DELETE FROM {table}")
        for statement in connection.ops.sequence_reset_by_name_sql(no_style(), sequences):
            cursor.execute(statement)
    Backup.objects.create(path="none")  # so that the server starts none in the middle of a test
    return laboratory.Lab()
