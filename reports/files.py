"""A result as a file."""

from pathlib import Path

from ..algorithms.result import Result
from ..instances.formats.escaping import json_ready
from ..instances.formats.write import json_text, write_plan, write_text


def save_result(result: Result, path: Path) -> None:
    """A `.sol` file holds the plan and its cost; JSON holds the whole result."""
    if path.suffix.lower() == ".sol":
        write_plan(result, path)
    else:
        write_text(path, json_text(json_ready(result.to_dict())))
