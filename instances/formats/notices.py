"""What a reader assumed, or doubts, about a file that it accepts. Both go to the logger `routeproof`."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .escaping import printable

LOGGER = logging.getLogger("routeproof")
PLACE: ContextVar[str] = ContextVar("place", default="")  # the file being read, as `naming` sets it
_DEPOT_NOTES: ContextVar[list[str] | None] = ContextVar("depots", default=None)
_MOST_LISTED = 12


def tell(text: str) -> None:
    LOGGER.info("%s", printable(PLACE.get() + text))


def warn(text: str) -> None:
    LOGGER.warning("%s", printable(PLACE.get() + text))


def tell_depots(text: str) -> None:
    """Which rows are depots is a note that reports repeat."""
    tell(text)
    if (notes := _DEPOT_NOTES.get()) is not None:
        notes.append(text)


@contextmanager
def collecting_depot_notes() -> Iterator[list[str]]:
    notes: list[str] = []
    outer = _DEPOT_NOTES.set(notes)
    try:
        yield notes
    finally:
        _DEPOT_NOTES.reset(outer)


def listed(items: Iterable[str], most: int = _MOST_LISTED) -> str:
    """`a, b and c`, cut short where there are many."""
    words = list(items)
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
