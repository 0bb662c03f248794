"""An instance as a heuristic meets it: with a name, and as a file if it wants one."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from ...instances.base import Instance
from ...instances.formats.write import write_instance


class Case(NamedTuple):
    stem: str  # the file's name without its ending, or else the instance's name
    instance: Instance
    path: Path | None = None  # of a file that holds this instance alone; absolute, so that it never looks like a flag
    member: str | None = None  # its number in a batch

    @contextmanager
    def on_disk(self) -> Iterator[Path]:
        """Its own file or, if it has none, a temporary one."""
        if self.path is not None:
            yield self.path
        else:
            with TemporaryDirectory(prefix="routeproof-") as folder:
                yield self.written_into(Path(folder))

    def written_into(self, folder: Path) -> Path:
        """The instance as we read it, in our JSON."""
        path = folder / (re.sub(r"[^\w.-]", "_", self.stem)[:60] + ".json")
        write_instance(self.instance, path)
        return path
