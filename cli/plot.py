"""`routeproof plot`"""

from pathlib import Path
from typing import Annotated

import typer

from . import options
from .outputs import PICTURES, require_writable


def command(
    file: options.File,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="PICTURE", help="A .png or .svg file.")],
    plan: Annotated[Path | None, typer.Argument(metavar="[PLAN]", help="JSON with routes, or a .sol file.")] = None,
    first: options.First = None,
    rounding: options.Rounding = None,
    problem: options.Problem = None,
    overrides: options.Overrides = None,
    columns: options.Columns = None,
    matrix: options.Matrix = None,
    ignore: options.Ignore = None,
) -> None:
    """Draw an instance, and a plan with its violations."""
    from ..instances.formats.plans import read_plan
    from ..reports.plots.figure import plot

    require_writable("--output", output, PICTURES, [])
    instance = options.read_instance(file, first, rounding, problem, overrides, columns, matrix, ignore)
    plot(instance, read_plan(plan) if plan else None, output)
