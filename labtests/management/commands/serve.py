import logging
import os
import socket
import threading
from argparse import ArgumentParser
from functools import partial
from ipaddress import ip_address
from typing import Any

import ifaddr
from django.conf import settings
from django.core.management import CommandError
from django.db import connection

from labtests.background.supervisor import POLL, Supervisor
from labtests.management.base import DatabaseCommand
from labtests.services.laboratory.settings import needs_setup, setup_token
from soilweb import processes

logger = logging.getLogger(__name__)

MOST_PAGE_PROCESSES = 2  # each takes about 150 MB


class Command(DatabaseCommand):
    help = "Bring the database up to date, then serve SoilWeb and do its background work."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if not 0 < port < 2**16:
            raise CommandError(f"The port must be a number from 1 to 65535, not {port}.")
        # Colleagues may reach this PC by any of its names or addresses. Allowing them all is safe,
        # because no link is built from the name in a request.
        is_local = host in ("127.0.0.1", "localhost", "::1")
        hosts = settings.ALLOWED_HOSTS if is_local or settings.STATED_HOSTS else ["*"]
        try:
            listeners = _listen(host, port)
        except (OSError, UnicodeError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}") from error

        address, *other_addresses = addresses(host, port)
        self.stdout.write(f"SoilWeb is at {address}/ (Ctrl+C stops it).")
        for other in other_addresses:
            self.stdout.write(f"It is also at {other}/")
        if needs_setup():
            self.stdout.write(f"Set up your laboratory at {address}/setup/?token={setup_token()}")
        self.stdout.flush()
        logger.info("Serving at %s", address)
        connection.close()
        settings.HAS_WORKERS, has_stopped = True, threading.Event()
        keeper = threading.Thread(
            target=_supervise, args=(listeners, hosts, has_stopped), daemon=True
        )
        keeper.start()
        try:
            processes.serve_pages(listeners, hosts)
        finally:
            has_stopped.set()
            keeper.join(2)


def _supervise(
    listeners: list[socket.socket], hosts: list[str], has_stopped: threading.Event
) -> None:
    """Keep the extra page servers and the background workers running until the server stops.

    The extra page servers share the listening sockets, so that pages can use another core.
    """
    start_server = partial(processes.spawn, processes.serve_pages, listeners, hosts)
    servers = [start_server() for _ in range(min(os.cpu_count() or 1, MOST_PAGE_PROCESSES) - 1)]
    supervisor = Supervisor(partial(processes.spawn, processes.work))
    while not has_stopped.wait(POLL):
        servers = [each if each.is_alive() else start_server() for each in servers]
        supervisor.look()


def _listen(host: str, port: int) -> list[socket.socket]:
    """Open the listening sockets, and raise `OSError` if the port is in use.

    On Windows, the sockets that waitress opens itself would share a port that is in use.
    """
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    places = dict.fromkeys((family, address) for family, _, _, _, address in found)
    return [
        socket.create_server(address, family=family, backlog=1024) for family, address in places
    ]


def addresses(host: str, port: int) -> list[str]:
    """Return the addresses at which people can open SoilWeb.

    They never use the computer's name, because Django refuses some, such as any with an underscore.
    """
    if settings.BEHIND_HTTPS and settings.STATED_HOSTS:
        return [f"https://{settings.STATED_HOSTS[0]}"]
    names = [host]
    if host in ("0.0.0.0", "::"):
        loopback = "::1" if ":" in host else "127.0.0.1"
        names = settings.STATED_HOSTS[:1] or _own_addresses(ip_address(host).version) or [loopback]
    return [f"http://{f'[{name}]' if ':' in name else name}:{port}" for name in names]


def _own_addresses(version: int) -> list[str]:
    found = (each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips)
    own = (ip_address(each if isinstance(each, str) else each[0]) for each in found)
    return [str(a) for a in own if a.version == version and not (a.is_loopback or a.is_link_local)]
