"""This module typesets certificates before SQLite's write lock is taken, so no weighing waits.

The transaction still makes each certificate from what it finds. The renderer remembers its last few
PDFs, and uses one again only if the contents are exactly the same.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from filelock import FileLock, Timeout

from labtests.services.derivation.certificates.issues import Issue
from labtests.services.guards import Refusal

from .certificates import Renderer

_PATIENCE = 3  # seconds


@contextmanager
def typeset_early(expected: Callable[[], list[Issue]], render: Renderer) -> Iterator[Renderer]:
    """Typeset the `expected` certificates now, and yield a renderer that can reuse those PDFs.

    Engineers take turns here, so that the certificate numbers that were expected are still free.
    """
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
