"""What became of one file of a batch."""

from dataclasses import dataclass, field
from typing import Any

from ...algorithms.result import Result
from ...instances.base import Instance
from ...instances.display import Displayed


@dataclass(frozen=True, repr=False)
class Outcome(Displayed):
    """What became of one file of a batch.

    Attributes:
        file: The name of the file.
        result: Its result, unless there was an error.
        error: The cause of that error.
        resumed: Whether the results file already held this result.
    """

    file: str
    instance: Instance | None = field(default=None, repr=False)
    result: Result | None = None
    error: str | None = None
    bad_input: bool = False
    resumed: bool = False

    def to_dict(self) -> dict[str, Any]:
        if self.result is None or self.instance is None:
            absent = dict.fromkeys(("objective", "bound", "gap", "vehicles", "routes"))
            return {"version": 1, "file": self.file, "status": "error", "error": self.error, **absent}
        return self.result.to_dict() | {"file": self.file, "rounding": self.instance.network.convention}
