"""What the caller of `read` asked for, as far as a file format may need to know."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from .text import FilePath, plain_name, quoted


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

    def ignores(self, name: str) -> bool:
        return plain_name(name) in map(plain_name, self.ignore)

    def refuse_unless_ignored(self, place: str, name: str, cause: str) -> None:
        """What we do not model is left out only when the caller says so."""
        if not self.ignores(name):
            raise InputError(f"{place}: {quoted(name)} {cause}; to go on without it, add --ignore {quoted(name)}")
