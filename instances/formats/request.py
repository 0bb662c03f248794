"""What the caller of `read` asked for, as far as a file format may need to know."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from .text import FilePath

Fields = dict[str, Any]  # an instance as in its JSON form, before validation; arrays may stand for lists


@dataclass(frozen=True)
class Request:
    """`read` itself applies `rounding`, `problem` and `overrides` to the fields that a format returns."""

    name: str = ""  # the file's name without its ending, for a file that states no name
    rounding: str | None = None
    problem: str | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)  # what a table's unusual headings mean
    matrix: FilePath | None = None  # a second file, with the distances between a table's rows
