"""Generates a secret once, and keeps it in a file in the data folder."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path


def read_or_create(path: Path, size: int) -> str:
    """Return the secret in `path`, and create it first if the file is missing.

    Processes that start together all get the same secret.
    """
    if not path.exists():
        handle, draft = tempfile.mkstemp(dir=path.parent)  # readable by its owner alone
        with os.fdopen(handle, "w") as file:
            file.write(secrets.token_urlsafe(size))
        try:
            with suppress(FileExistsError):
                os.link(draft, path)
        except OSError:  # a file system without hard links
            Path(draft).replace(path)
        Path(draft).unlink(missing_ok=True)
    return path.read_text().strip()
