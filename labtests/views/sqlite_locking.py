"""Keeps requests from piling up while long work holds SQLite's one write lock."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from django.db import OperationalError, connection
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from .unsaved_forms import can_resend, typed_in

LONG = 1.0  # seconds: a lock that is held for longer is not another person's save
FORM_PATIENCE = 15.0  # seconds. A bench page has none, since it sends again by itself.
_POLL = 0.002
_FORGOTTEN_AFTER = 3.0
_LOCKED = object()

_asking = threading.Lock()  # one thread polls, and the others queue behind it
_patient = threading.BoundedSemaphore(2)  # so most threads stay free for reading


class Busy(Exception):
    """Says that the database stayed locked, and so nothing was written."""


class _Blockage:
    """Tracks how long this process has found the database locked at every try."""

    since = last_seen = 0.0

    def note(self) -> float:
        """Record a failed try, and return the seconds for which the database has been locked."""
        now = time.monotonic()
        if now - self.last_seen > _FORGOTTEN_AFTER:
            self.since = now
        self.last_seen = now
        return now - self.since

    def clear(self) -> None:
        self.last_seen = 0.0


_blockage = _Blockage()


class GivingUpEarly:
    """Answers 503, with a page that can send the form again, if the database stays locked.

    This is the innermost middleware, so that it wraps the view alone.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if connection.vendor != "sqlite":
            return self.get_response(request)
        with _without_waiting(), connection.execute_wrapper(partial(_in_turn, request)):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, Busy):
            return None
        context = {"typed": typed_in(request.POST), "can_resend": can_resend(request)}
        response = render(request, "503.html", context, status=503)
        response["Retry-After"] = "2"
        response._has_been_logged = True  # type: ignore[attr-defined]  # not a fault to log
        return response


@contextmanager
def _without_waiting() -> Iterator[None]:
    """Turn off SQLite's own waiting, which sleeps up to 0.1 s at a time and cannot be cut short."""
    connection.ensure_connection()
    raw = connection.connection
    (usual,) = raw.execute("PRAGMA busy_timeout").fetchone()
    raw.execute("PRAGMA busy_timeout = 0")
    try:
        yield
    finally:
        raw.execute(f"PRAGMA busy_timeout = {usual}")


def _in_turn(request: HttpRequest, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
    """Run a statement once the database is free, or raise `Busy` if that takes too long."""
    if connection.in_atomic_block:  # The transaction has the lock already.
        return execute(sql, *rest)
    if not sql.startswith(("BEGIN", "INSERT", "UPDATE", "DELETE")):
        for _ in range(1000):  # a reader is held up only for a moment, as another process starts
            if (done := _attempt(execute, sql, rest)) is not _LOCKED:
                return done
            time.sleep(_POLL)
        raise Busy
    is_patient = request.path != reverse("send") and _patient.acquire(blocking=False)
    try:
        return _write(execute, sql, rest, time.monotonic() + (FORM_PATIENCE if is_patient else 0))
    finally:
        if is_patient:
            _patient.release()


def _write(execute: Callable[..., Any], sql: str, rest: tuple[Any, ...], deadline: float) -> Any:
    """Try a write until it succeeds, or until the lock has lasted long and the deadline passes."""
    while True:
        with _asking:
            while (done := _attempt(execute, sql, rest)) is _LOCKED and _blockage.note() < LONG:
                time.sleep(_POLL)
            if done is not _LOCKED:
                _blockage.clear()
                return done
        if time.monotonic() > deadline:
            raise Busy
        time.sleep(0.05)


def _attempt(execute: Callable[..., Any], sql: str, rest: tuple[Any, ...]) -> Any:
    """Run a statement once and return its result, or `_LOCKED` if the database is locked."""
    try:
        return execute(sql, *rest)
    except OperationalError as error:
        if getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF != sqlite3.SQLITE_BUSY:
            raise
        return _LOCKED
