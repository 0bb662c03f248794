"""`routeproof plot`"""

from pathlib import Path
from typing import Annotated

import typer

from . import options
from .outputs import PICTURES, require_writable

EXAMPLE = "mine.json best.sol -o plan.png"
NEXT = "Without PLAN, only the locations are drawn. `routeproof solve --plot` also draws the search."


def command(
    *,
    file: options.File,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="PICTURE", help="A .png or .svg file.")],
    plan: Annotated[Path | None, typer.Argument(metavar="[PLAN]", help="JSON with routes, or a .sol file.")] = None,
    reading: options.Reading,
) -> None:
    """Draw an instance, and a plan with its violations."""
    from ..instances.formats.plans import read_plan
    from ..reports.plots.figure import plot

    require_writable("--output", output, PICTURES, [])
    instance = reading.read(file)
    plot(instance, read_plan(plan) if plan else None, output)
