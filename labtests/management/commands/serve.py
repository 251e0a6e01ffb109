import ctypes
import gc
import platform
import signal
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connection
from waitress.server import create_server

from labtests.management.base import DatabaseCommand
from labtests.services.laboratory.settings import needs_setup, setup_token

THREADS = 8
M_MMAP_THRESHOLD, M_ARENA_MAX = -3, -8  # from malloc.h
LARGEST_REQUEST = 200 * 2**20  # above the limit on a file, so that our own message is the one seen


class Command(DatabaseCommand):
    help = "Bring the database up to date, then serve SoilWeb."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if not 0 < port < 2**16:
            raise CommandError(f"A port is a number from 1 to 65535, not {port}.")
        is_local = host in ("127.0.0.1", "localhost", "::1")
        if not (is_local or settings.STATED_HOSTS):
            # An office knows the PC by any of its names or addresses, and no link uses them.
            settings.ALLOWED_HOSTS = ["*"]
        _keep_the_heap_small()
        try:
            server = create_server(get_wsgi_application(), host=host, port=port, **_adjustments())
        except (OSError, ValueError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}") from error

        address = _address(host, port)
        self.stdout.write(f"SoilWeb is at {address}/ (Ctrl+C stops it).")
        if needs_setup():
            self.stdout.write(f"Set up your laboratory at {address}/setup/?token={setup_token()}")
        self.stdout.flush()
        connection.close()
        signal.signal(
            signal.SIGTERM, lambda *_: sys.exit()
        )  # waitress then finishes what it is doing
        gc.freeze()  # the collector then passes over all that was loaded at the start
        server.run()


def _keep_the_heap_small() -> None:
    """Left alone, glibc keeps as much as the largest report took, for each thread."""
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(M_ARENA_MAX, 1)
        libc.mallopt(M_MMAP_THRESHOLD, 2**17)  # larger blocks go back to the system when freed


def _adjustments() -> dict[str, Any]:
    adjustments = {
        "threads": THREADS,
        "connection_limit": 400,
        "max_request_body_size": LARGEST_REQUEST,
    }
    proxy = {"trusted_proxy": "*", "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
    return {**adjustments, **(proxy if settings.BEHIND_HTTPS else {})}


def _address(host: str, port: int) -> str:
    if settings.BEHIND_HTTPS and settings.STATED_HOSTS:
        return f"https://{settings.STATED_HOSTS[0]}"
    name = socket.gethostname() if host in ("0.0.0.0", "::") else host
    return f"http://{f'[{name}]' if ':' in name else name}:{port}"
