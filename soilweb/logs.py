import logging
from logging.handlers import RotatingFileHandler


class SharedFileHandler(RotatingFileHandler):
    """Open only while it writes, so that any of several processes can rotate it, on Windows too."""

    def emit(self, record: logging.LogRecord) -> None:
        super().emit(record)
        if self.stream:
            self.stream.close()
            self.stream = None


class TracebacksForFaults(logging.Filter):
    """A refused page is worth a line, and no more."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.ERROR:
            record.exc_info = None
        return True
