"""A throwaway PostgreSQL server. `python -m tests.postgresql COMMAND…` runs a command on one."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.installation import free_port


def programs():
    """Debian keeps the server's programs off PATH."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = installed[-1] if installed else shutil.which("initdb")
    return Path(initdb).parent if initdb else None


class PostgreSQL:
    def __init__(self, *, durable=False):
        self.port, self.durable = free_port(), durable
        self.url = f"postgres://soilweb@127.0.0.1:{self.port}/postgres"
        self.user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root

    def __enter__(self):
        if not programs():
            sys.exit("PostgreSQL's initdb was not found.")
        self.folder = tempfile.mkdtemp(prefix="soilweb-postgresql-")
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run(
            "initdb", "--username=soilweb", "--auth=trust", "--encoding=UTF8", "--locale=C.UTF-8"
        )
        self.control("start")
        return self

    def __exit__(self, *failure):
        self.control("stop")
        shutil.rmtree(self.folder)

    def control(self, action):
        options = f"-h 127.0.0.1 -p {self.port} -k '' -c fsync={'on' if self.durable else 'off'}"
        self._run("pg_ctl", action, "--wait", "--mode=immediate", "--log=log", "-o", options)

    def _run(self, program, *arguments):
        command = [programs() / program, "--pgdata", self.folder, *arguments]
        subprocess.run(
            command, user=self.user, cwd=self.folder, check=True, stdout=subprocess.DEVNULL
        )


if __name__ == "__main__":
    with PostgreSQL() as server:
        done = subprocess.run(sys.argv[1:], env=os.environ | {"DATABASE_URL": server.url})
    sys.exit(done.returncode)
