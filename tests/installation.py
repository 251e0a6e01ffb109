"""A real installation in a folder of its own, driven through the `soilweb` command."""

import atexit
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import ExitStack, suppress
from copy import copy
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psycopg
import pytest

from tests.command_server import run_forked

ROOT = Path(__file__).parent.parent
POSTGRESQL = os.environ.get("DATABASE_URL", "")
# Seconds. It only ends a test that hangs, so it is far beyond what a busy machine needs.
PATIENCE = 180

fetch = build_opener(ProxyHandler({})).open


def need_program(*names):
    """Its path. Without it a test is skipped, except in CI, which must have everything."""
    if path := next(filter(None, map(shutil.which, names)), None):
        return path
    return (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not on PATH")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=PATIENCE, every=0.05):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(every)


def children(pid):
    """On Linux."""
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return {int(each) for path in lists for each in path.read_text().split()}


class Installation:
    """On a new database of the PostgreSQL server given, or else on SQLite."""

    may_fork = False  # the tests set it; the benchmarks time whole processes

    def __init__(self, folder, postgresql=POSTGRESQL):
        self.folder, self.postgresql, self.server = Path(folder), postgresql, None
        self.folder.mkdir(parents=True, exist_ok=True)
        self.command = [sys.executable, str(ROOT / "manage.py")]
        self.is_untouched = True
        self.host, self.port = "127.0.0.1", free_port()
        self.database = f"soilweb_{uuid.uuid4().hex}"
        url = urlsplit(postgresql)._replace(path=self.database).geturl() if postgresql else ""
        self.env = os.environ | {"SOILWEB_DATA": str(self.folder / "data"), "DATABASE_URL": url}

    def __enter__(self):
        self._administer(f"CREATE DATABASE {self.database}")
        return self

    def __exit__(self, *failure):
        self.stop()
        self._administer(f"DROP DATABASE {self.database} WITH (FORCE)")

    def attempt(self, *arguments, **env):
        command, self.is_untouched = [*self.command, *map(str, arguments)], False
        return subprocess.run(
            command, env=self.env | env, cwd=self.folder, capture_output=True, text=True
        )

    def run(self, *arguments, **env):
        if self.may_fork and self.command[-1] == str(ROOT / "manage.py") and not env:
            self.is_untouched = False
            done = run_forked([*map(str, arguments)], self.env, self.folder)
        else:
            done = self.attempt(*arguments, **env)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def failure(self, *arguments, **env):
        done = self.attempt(*arguments, **env)
        assert done.returncode != 0
        assert "Traceback" not in done.stderr
        return done.stderr

    def script(self, source):
        """Run Python against the installation, with the test helpers at hand."""
        return self.run("shell", "--verbosity=0", "--command", source).strip()

    def with_lab(self, source=""):
        """Create the database and the test laboratory, then run `source` with `lab` at hand."""
        if self.is_untouched and self.command[-1] == str(ROOT / "manage.py"):
            self._copy(_prepared(self.postgresql))
            self.is_untouched = False
            at_hand = "from tests.laboratory import *\nlab = Lab.stored()"
            return self.script(f"{at_hand}\n{source}") if source else ""
        prepare = (  # any command does it, in every version
            "import io; from django.core.management import call_command; "
            "call_command('verify', stdout=io.StringIO())"
        )
        return self.script(f"{prepare}\nfrom tests.laboratory import *\nlab = Lab()\n{source}")

    def _copy(self, other):
        if self.postgresql:
            self._administer(f"DROP DATABASE {self.database}")
            self._administer(f"CREATE DATABASE {self.database} TEMPLATE {other.database}")
        else:
            shutil.copytree(other.folder / "data", self.folder / "data", dirs_exist_ok=True)

    def start(self, *arguments):
        self.launch(*arguments)
        self.wait_until_up()

    def wait_until_up(self):
        wait_for(self._answers, "the server")

    def launch(self, *arguments):
        self.is_untouched = False
        with self._console.open("w") as console:
            self.server = subprocess.Popen(
                [*self.command, "serve", "--port", str(self.port), *arguments],
                env=self.env,
                cwd=self.folder,
                stdout=console,
                stderr=console,
            )

    def twin(self):
        """Another server process of the same installation."""
        other = copy(self)
        other.port = free_port()
        return other

    def stop(self):
        if self.server:
            self.server.kill()
            self.server.wait()
            self.server = None

    @property
    def url(self):
        return f"http://{self.host}:{self.port}"

    @property
    def _console(self):
        return self.folder / f"console-{self.port}"

    @property
    def console(self):
        return self._console.read_text()

    @property
    def setup_url(self):
        return re.search(r"http\S+token=\S+", self.console)[0]

    def _answers(self):
        assert self.server.poll() is None, self.console
        try:
            return fetch(f"{self.url}/healthz", timeout=20).status == 200
        except OSError:
            return False

    def _administer(self, statement):
        if self.postgresql:
            with psycopg.connect(self.postgresql, autocommit=True) as connection:
                connection.execute(statement)


@cache
def _prepared(postgresql):
    """Return an installation with the test laboratory to copy, since making one takes seconds.

    It has had the day's backup, so that no server starts one in the middle of a test.
    """
    stack = ExitStack()
    atexit.register(stack.close)
    stack.enter_context(suppress(psycopg.OperationalError))  # its server may have gone by then
    folder = stack.enter_context(tempfile.TemporaryDirectory())
    installation = stack.enter_context(Installation(folder, postgresql))
    installation.run("migrate", "--verbosity=0")
    installation.with_lab("Backup.objects.create(path='none')")
    return installation
