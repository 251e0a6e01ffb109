from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connection
from waitress.server import create_server

from labtests.management.base import DatabaseCommand
from labtests.services.laboratory import needs_setup, setup_token

THREADS = 8


class Command(DatabaseCommand):
    help = "Bring the database up to date, then serve SoilWeb."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        if not 0 < port < 2**16:
            raise CommandError(f"A port is a number from 1 to 65535, not {port}.")
        try:
            server = create_server(get_wsgi_application(), host=host, port=port, threads=THREADS)
        except (OSError, ValueError) as error:
            raise CommandError(f"Cannot listen on {host}:{port}: {error}") from error

        address = f"http://{'127.0.0.1' if host == '0.0.0.0' else host}:{port}"
        self.stdout.write(f"SoilWeb is at {address}/ (Ctrl+C stops it).")
        if needs_setup():
            self.stdout.write(f"Set up your laboratory at {address}/setup/?token={setup_token()}")
        self.stdout.flush()
        connection.close()
        server.run()
