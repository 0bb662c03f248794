"""What a reader assumed, or doubts, about a file that it accepts. Both go to the logger `routeproof`."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .escaping import printable

LOGGER = logging.getLogger("routeproof")
PLACE: ContextVar[str] = ContextVar("place", default="")  # the file being read, as `naming` sets it
_DEPOTS: ContextVar[list[str] | None] = ContextVar("depots", default=None)
_MOST_LISTED = 12


def tell(text: str) -> None:
    LOGGER.info("%s", printable(PLACE.get() + text))


def warn(text: str) -> None:
    LOGGER.warning("%s", printable(PLACE.get() + text))


def tell_depots(text: str) -> None:
    """Which rows are depots is a note that reports repeat."""
    tell(text)
    if (heard := _DEPOTS.get()) is not None:
        heard.append(text)


@contextmanager
def hearing_depots() -> Iterator[list[str]]:
    heard: list[str] = []
    outer = _DEPOTS.set(heard)
    try:
        yield heard
    finally:
        _DEPOTS.reset(outer)


def listed(items: Iterable[str], most: int = _MOST_LISTED) -> str:
    """`a, b and c`, cut short where there are many."""
    words = list(items)
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
