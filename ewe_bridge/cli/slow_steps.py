"""Telling the user why a command waits. The library never prints, so it logs such steps."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from ewe_bridge.cli.printing import note


class _NoteHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        note(record.getMessage())


@contextmanager
def announced_slow_steps() -> Iterator[None]:
    """Print at once what the package `formats` logs."""
    logger, handler = logging.getLogger("formats"), _NoteHandler()
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
