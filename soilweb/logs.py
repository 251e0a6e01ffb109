"""Holds the log handler and the filter that the settings use."""

import logging
from logging.handlers import RotatingFileHandler


class SharedFileHandler(RotatingFileHandler):
    """Writes to a log file that several processes share.

    The file is open only during a write, so that any of them can rotate it, even on Windows.
    """

    def emit(self, record: logging.LogRecord) -> None:
        super().emit(record)
        if self.stream:
            self.stream.close()
            self.stream = None


class TracebacksForFaults(logging.Filter):
    """Drops the traceback from any record below ERROR, since a refused page needs only one line."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.ERROR:
            record.exc_info = None
        return True
