"""What the caller of `read` asked for, as far as a file format may need to know."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, cast

from ..errors import InputError
from ..fields import Floats
from ..network import Rounding, euclidean
from .notices import listed
from .text import FilePath, plain_name, quoted

_MOST_NAMED = 100


@dataclass(frozen=True)
class Reading:
    """`read` itself applies `rounding`, `problem` and `overrides` to the fields that a format returns."""

    name: str = ""  # the file's name without its ending, for a file that states no name
    rounding: str | None = None
    problem: str | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)  # what a table's unusual headings mean
    ignore: Collection[str] = ()  # columns, keywords and sections to leave out
    matrix: FilePath | None = None  # a second file, with the distances between a table's rows
    times: FilePath | None = None  # and a third, with the travel times
    speed: float | None = None  # in kilometres an hour
    times_come_later: bool = False  # from a log, so that a table needs neither a speed nor distances
    labels: list[tuple[str, str]] = field(default_factory=list)  # a table adds each location's own number and name
    units: dict[str, str | None] = field(default_factory=dict)  # and those of its `time` and its `load`

    def ignores(self, name: str) -> bool:
        return plain_name(name) in map(plain_name, self.ignore)

    def refuse_unless_ignored(self, place: str, name: str, cause: str) -> None:
        self.refuse_all_unless_ignored(place, [name], cause)

    def refuse_all_unless_ignored(self, place: str, names: Iterable[str], cause: str) -> None:
        """What we do not model is left out only when the caller says so."""
        if refused := [name for name in names if not self.ignores(name)]:
            raise InputError(f"{place}: {listed(map(quoted, refused), _MOST_NAMED)} {cause}; {ignoring(refused)}")

    def plane_distances(self, coordinates: Floats) -> Floats:
        return euclidean(coordinates, cast(Rounding, self.rounding or "none"))


def ignoring(names: Sequence[str]) -> str:
    """The advice to leave something out, with a warning of what that may change."""
    flags = " ".join(f"--ignore {name[:200]!r}" for name in names[:_MOST_NAMED])
    it, bears = ("it", "it bears") if len(names) == 1 else ("them", "they bear")
    return f"{flags} leaves {it} out, and solves a different problem if {bears} on the routes"
