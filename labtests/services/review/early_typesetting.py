"""Setting certificates before SQLite's one write lock is taken, so that no weighing waits for that.

The transaction still makes each one from what it finds. The renderer remembers its last PDFs, and
uses one again only for exactly the same contents.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from filelock import FileLock, Timeout

from labtests.services.guards import Refusal

from .certificates import Issue, Renderer

_PATIENCE = 3  # seconds


@contextmanager
def rehearsed(expected: Callable[[], list[Issue]], render: Renderer) -> Iterator[Renderer]:
    """Engineers take turns, so that the numbers which were expected are still free."""
    tokens: dict[str, str] = {}

    def render_again(issue: Issue) -> tuple[bytes, dict[str, Any]]:
        certificate = issue.certificate
        certificate.token = tokens.get(certificate.number, certificate.token)
        return render(issue)

    with ExitStack() as stack:
        if connection.vendor == "sqlite" and not connection.in_atomic_block:
            with suppress(Timeout, Refusal):  # the transaction gives any refusal again
                turn = FileLock(Path(settings.DATA_DIR) / "certificates.lock")
                stack.enter_context(turn.acquire(_PATIENCE, poll_interval=0.005))
                for issue in expected():
                    render(issue)
                    tokens[issue.certificate.number] = issue.certificate.token
        yield render_again
