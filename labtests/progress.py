"""How far long work has got. Whoever runs it may watch; the work itself need not know who."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

_Item = TypeVar("_Item")
_EVERY = 0.25  # seconds


class Progress(NamedTuple):
    stage: str
    done: int = 0
    total: int = 0  # none where it cannot be counted

    def __str__(self) -> str:
        return f"{self.stage}: {self.done:,} of {self.total:,}" if self.total else self.stage


_watcher: ContextVar[Callable[[Progress], None] | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Callable[[Progress], None]) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def prefixed(words: str) -> AbstractContextManager[None]:
    watcher = _watcher.get() or (lambda progress: None)
    return watching(lambda progress: watcher(progress._replace(stage=words + progress.stage)))


def report(stage: str, done: int = 0, total: int = 0) -> None:
    if watcher := _watcher.get():
        watcher(Progress(stage, done, total))


def counted(stage: str, items: Iterable[_Item], total: int) -> Iterator[_Item]:
    due = 0.0
    for done, item in enumerate(items):
        if (now := time.monotonic()) > due:
            report(stage, done, total)
            due = now + _EVERY
        yield item
