"""Runs `soilweb` commands in forks of one process, so that each need not import everything again.

Each fork reads the settings afresh from its own environment, and then calls the real `main`.
"""

import atexit
import gc
import importlib
import json
import os
import subprocess
import sys
import tempfile
import traceback
from functools import cache
from pathlib import Path


def run_forked(arguments, env, folder):
    """Run a command as `subprocess.run` would, with its output captured as text."""
    server = _server()
    with tempfile.TemporaryDirectory() as output:
        print(json.dumps([arguments, env, str(folder), output]), file=server.stdin, flush=True)
        status = int(server.stdout.readline())
        printed = ((Path(output) / name).read_text(encoding="utf-8") for name in ("1", "2"))
        return subprocess.CompletedProcess(arguments, status, *printed)


@cache
def _server():
    server = subprocess.Popen(
        [sys.executable, "-m", "tests.command_server"],
        cwd=Path(__file__).parent.parent,
        env=os.environ | {"DJANGO_SETTINGS_MODULE": "soilweb.settings"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    atexit.register(server.communicate)
    return server


def _serve():
    import django

    django.setup()
    for module in ("soilweb.urls", "soilweb.cli", "labtests.management.base", "tests.laboratory"):
        importlib.import_module(module)
    gc.freeze()
    for line in sys.stdin:
        if not (child := os.fork()):
            os._exit(_run_in_the_fork(*json.loads(line)))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


def _run_in_the_fork(arguments, env, folder, output):
    from django.db import connections

    from soilweb.cli import main

    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for number in (1, 2):
        os.dup2(os.open(Path(output) / str(number), os.O_WRONLY | os.O_CREAT), number)
    try:
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(env)
        _read_the_settings_again()
        sys.argv = ["soilweb", *arguments]
        main()
        connections.close_all()
    except BaseException:
        traceback.print_exc()
        return 1
    finally:
        sys.stdout.flush()
        sys.stderr.flush()
    return 0


def _read_the_settings_again():
    from django.conf import settings
    from django.db import connections

    for name, value in vars(importlib.reload(sys.modules["soilweb.settings"])).items():
        if name.isupper():
            setattr(settings, name, value)
    del connections["default"]
    connections.settings = connections.configure_settings(settings.DATABASES)


if __name__ == "__main__":
    _serve()
