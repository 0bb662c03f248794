"""`routeproof export`"""

from pathlib import Path
from typing import Annotated

import typer

from . import options
from .outputs import require_writable

EXAMPLE = "mine.json -o model.lp"
NEXT = "Hand the file to any MILP solver. In Python, routeproof.formulate gives the same model to extend."


def command(
    *,
    file: options.File,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="PATH", help="An .lp or .mps file.")],
    reading: options.Reading,
) -> None:
    """Write an instance's programme as an LP or MPS file."""
    from ..reports.export import SUFFIXES, caveat, export
    from ..reports.text import complain

    require_writable("--output", output, SUFFIXES, [], [file])
    instance = reading.read(file)
    export(instance, output)
    if note := caveat(instance):
        complain(f"{output}: {note}")
