"""Runs the `soilweb` command, and reports common failures in one line with no traceback."""

import gc
import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line
from django.db import Error as DatabaseError


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "soilweb.settings"
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may have no ρ
    gc.set_threshold(20_000)  # reports and imports make many objects, and hardly any cycles
    try:
        # Django's own loading would hide a bad setting behind "Unknown command".
        import soilweb.settings  # noqa: F401

        execute_from_command_line(["soilweb", *sys.argv[1:]])
    except OSError as error:
        sys.exit(f"soilweb: {error.filename or 'error'}: {error.strerror or error}")
    except ImproperlyConfigured as error:
        sys.exit(f"soilweb: {error}")
    except DatabaseError as error:
        sys.exit(f"soilweb: the database could not be used: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
