"""Lets long work report how far it has got, without knowing who is watching."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

_Item = TypeVar("_Item")
_SECONDS_BETWEEN_REPORTS = 0.25


class Progress(NamedTuple):
    """Progress names the step that some work is at, and how much of that step is done."""

    stage: str
    done: int = 0
    total: int = 0  # zero if the step cannot be counted

    def __str__(self) -> str:
        return f"{self.stage}: {self.done:,} of {self.total:,}" if self.total else self.stage


_watcher: ContextVar[Callable[[Progress], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Callable[[Progress], None]) -> Iterator[None]:
    """Send every report of progress inside the `with` block to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def prefixed(words: str) -> AbstractContextManager[None]:
    """Put `words` in front of every step that is reported inside the `with` block."""
    watcher = _watcher.get() or (lambda progress: None)
    return watching(lambda progress: watcher(progress._replace(stage=words + progress.stage)))


def report(stage: str, done: int = 0, total: int = 0) -> None:
    """Tell the current watcher, if there is one, how far the work has got."""
    if watcher := _watcher.get():
        watcher(Progress(stage, done, total))


def counted(stage: str, items: Iterable[_Item], total: int) -> Iterator[_Item]:
    """Yield the items, and report a few times a second how many are done."""
    due = 0.0
    for done, item in enumerate(items):
        if (now := time.monotonic()) > due:
            report(stage, done, total)
            due = now + _SECONDS_BETWEEN_REPORTS
        yield item
