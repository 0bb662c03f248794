"""Shows on standard error what the readers assumed, or doubt, about a file."""

import logging

from ..instances.formats.notices import LOGGER


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        from ..reports.text import complain

        complain(f"{'warning' if record.levelno >= logging.WARNING else 'note'}: {record.getMessage()}")


_HANDLER = _Notices()


def show_notices() -> None:
    LOGGER.addHandler(_HANDLER)
    LOGGER.setLevel(logging.INFO)
