"""One module for each paper. Its `STUDIES` maps names that begin with the author's to functions of a `Session`.

A study prints its tables with `harness.table`, and the first line of its docstring is its help.
"""

import csv
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, TypeVar

from journal import Journal

Name = TypeVar("Name")


@dataclass(frozen=True)
class Session:
    """What the command line asked for."""

    data: Path
    journal: Journal
    small: bool = False
    cap: float = math.inf
    only: tuple[str, ...] = ()

    def recall(self, key: Iterable[object], compute: Callable[[], Any]) -> Any:
        """A stored result, or else a new one. The key's parts must name all that it depends on, its limit too."""
        return self.journal.recall(" ".join(map(str, key)), compute)

    def limit(self, seconds: float) -> float:
        return min(seconds, self.cap)

    def chosen(self, names: Iterable[Name]) -> list[Name]:
        """Those that `--only` lets through."""
        return [name for name in names if not self.only or any(fnmatchcase(str(name), each) for each in self.only)]

    def file(self, name: str) -> Path:
        """A third-party file."""
        if not (path := self.data / name).exists():
            raise SystemExit(f"{path} is missing: benchmarks/data.py lays out the public files")
        return path


Study = Callable[[Session], None]


def published(name: str) -> list[dict[str, Any]]:
    """The rows of `published/NAME.csv`, whose `#` lines give its credit. Numbers are numbers, and blanks None."""
    lines = (Path(__file__).parents[1] / "published" / f"{name}.csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{column: _value(text) for column, text in row.items()} for row in rows]


def _value(text: str) -> object:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text or None
