"""Lets a long suite run in parts: each result is written as it comes, and a later run takes it from the file."""

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock


class Journal:
    """One line of JSON for each result. Several processes may share a file. Without a file, nothing is kept."""

    def __init__(self, path: Path | None) -> None:
        self.path = path

    def recall(self, key: str, compute: Callable[[], Any]) -> Any:
        """The stored value for the key, which must name all that the value depends on; or else a new one."""
        if key in (stored := self.stored()):
            return stored[key]
        return self.store(key, compute())

    def stored(self) -> dict[str, Any]:
        entries = {}
        for line in self.path.read_text("utf-8").splitlines() if self.path and self.path.exists() else ():
            with suppress(ValueError):  # a line that an interrupted run left unfinished
                key, value = json.loads(line)
                entries[key] = value
        return entries

    def store(self, key: str, value: Any) -> Any:
        """Returns the value as a later run will read it."""
        line = json.dumps([key, value])
        if self.path:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(f"{self.path}.lock"), self.path.open("a", encoding="utf-8") as file:
                file.write(f"\n{line}")
        return json.loads(line)[1]
