"""One step as the page and the figure show it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ...instances.formats.escaping import printable
from ...models.report import Table
from ..text import number

_LONGEST_NAME, _MOST_ROWS = 60, 40


@dataclass
class Step:
    """`lower` and `upper` are the proven bound and the best cost so far, and `value` is that of the last relaxation.

    Arcs and routes are between locations. A step's `number` counts all steps of the run, also those that are left out.
    """

    number: int
    kind: str = "solved"
    title: str = ""
    text: list[str] = field(default_factory=list, repr=False)
    lower: float | None = None
    upper: float | None = None
    value: float | None = None
    formulas: list[str] = field(default_factory=list, repr=False)
    tables: list[Table] = field(default_factory=list, repr=False)
    counting: bool = field(default=False, repr=False)  # the cost is the number of vehicles
    flows: list[tuple[int, int, float]] = field(default_factory=list, repr=False)
    directed: bool = field(default=True, repr=False)
    duals: list[tuple[int, float]] = field(default_factory=list, repr=False)
    marked_arcs: list[tuple[int, int]] = field(default_factory=list, repr=False)
    marked_places: list[int] = field(default_factory=list, repr=False)
    marks: str = field(default="", repr=False)  # what the marked arcs and places are
    plan: list[list[int]] = field(default_factory=list, repr=False)  # the best so far
    tree: int | None = field(default=None, repr=False)
    node: int | None = field(default=None, repr=False)
    whereabouts: str = field(default="", repr=False)  # in the tree
    rank: int = field(default=0, repr=False)


def finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def figure(value: float) -> str:
    """A number within a sentence."""
    return (number(value, 3) if math.isfinite(value) else "∞" if value > 0 else "-∞").replace("-", "−")


def clipped(name: str, longest: int = _LONGEST_NAME) -> str:
    name = printable(name)
    return name if len(name) <= longest else name[: longest - 1] + "…"


def listed(words: Iterable[str], most: int = 25) -> str:
    words = list(words)
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def table(title: str, columns: tuple[str, ...], rows: Sequence[tuple[str, ...]], most: int = _MOST_ROWS) -> Table:
    return Table(title if len(rows) <= most else f"{title} ({most} of {len(rows):,})", columns, tuple(rows[:most]))
