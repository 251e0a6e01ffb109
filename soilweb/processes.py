"""Runs the processes that `serve` starts: page servers and background workers.

They are spawned, because Windows cannot fork, and they end when `serve` does.
"""

import ctypes
import gc
import multiprocessing
import os
import platform
import signal
import socket
import sys
import threading
from collections.abc import Callable
from multiprocessing.process import BaseProcess
from typing import Any

import django
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.server import create_server

THREADS = 8
LARGEST_REQUEST = 200 * 2**20  # above our limit on a file, so that people see our own refusal
M_MMAP_THRESHOLD, M_ARENA_MAX = -3, -8  # from malloc.h


def spawn(target: Callable[..., None], *arguments: Any) -> BaseProcess:
    """Start a process that sets Django up and then calls `target`."""
    context = multiprocessing.get_context("spawn")
    process = context.Process(target=_as_a_child, args=(target, *arguments), daemon=True)
    process.start()
    return process


def _as_a_child(target: Callable[..., None], *arguments: Any) -> None:
    def end_with_the_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=end_with_the_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # only the parent should act on Ctrl+C
    gc.set_threshold(20_000)
    django.setup()
    target(*arguments)


def work(queue: str) -> None:
    """Run the worker of one queue."""
    from labtests.background.worker import work_through  # it needs Django to be set up first

    work_through(queue)


def serve_pages(listeners: list[socket.socket], hosts: list[str]) -> None:
    """Serve pages on the sockets until the process is told to stop."""
    settings.ALLOWED_HOSTS, settings.HAS_WORKERS = hosts, True
    _keep_the_heap_small()
    proxy = {"trusted_proxy": "*", "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto"}
    server = create_server(
        get_wsgi_application(),
        sockets=listeners,
        threads=THREADS,
        connection_limit=400,
        max_request_body_size=LARGEST_REQUEST,
        **(proxy if settings.BEHIND_HTTPS else {}),
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())  # waitress then finishes what it is doing
    # A save releases the interpreter's lock at every query. With the default interval, it would
    # then wait 5 ms behind a report each time.
    sys.setswitchinterval(0.001)
    gc.freeze()  # the garbage collector then skips everything that was loaded at the start
    server.run()


def _keep_the_heap_small() -> None:
    """Make glibc give freed memory back to the system.

    By default it keeps, for each thread, as much as the largest report took.
    """
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(M_ARENA_MAX, 1)
        libc.mallopt(M_MMAP_THRESHOLD, 2**17)  # larger blocks go back to the system when freed
