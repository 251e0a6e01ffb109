"""Configures the Django app, and tunes each new connection to PostgreSQL."""

from typing import Any
from weakref import WeakSet

from django.apps import AppConfig
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created

_tuned: WeakSet[Any] = WeakSet()  # the pool hands the same connections out again


class LabtestsConfig(AppConfig):
    name = "labtests"

    def ready(self) -> None:
        connection_created.connect(_prefer_indexes)


def _prefer_indexes(connection: BaseDatabaseWrapper, **_: Any) -> None:
    """Tell PostgreSQL that reading through an index is cheap.

    By default it assumes a spinning disk, and would scan the whole archive to find the open tests.
    """
    if connection.vendor == "postgresql" and connection.connection not in _tuned:
        connection.connection.execute("SET random_page_cost = 1.1")
        connection.connection.execute("SET max_parallel_workers_per_gather = 0")  # slow to start
        _tuned.add(connection.connection)
