"""What a reader assumed, or doubts, about a file that it accepts. Both go to the logger `routeproof`."""

import logging
from collections.abc import Iterable
from contextvars import ContextVar

from .escaping import printable

LOGGER = logging.getLogger("routeproof")
PLACE: ContextVar[str] = ContextVar("place", default="")  # the file being read, as `naming` sets it
_MOST_LISTED = 12


def tell(text: str) -> None:
    LOGGER.info("%s", printable(PLACE.get() + text))


def warn(text: str) -> None:
    LOGGER.warning("%s", printable(PLACE.get() + text))


def listed(items: Iterable[str], most: int = _MOST_LISTED) -> str:
    """`a, b and c`, cut short where there are many."""
    words = list(items)
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
