"""`routeproof export`"""

from pathlib import Path
from typing import Annotated

import typer

from . import options
from .outputs import require_writable


def command(
    file: options.File,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="PATH", help="An .lp or .mps file.")],
    first: options.First = None,
    rounding: options.Rounding = None,
    problem: options.Problem = None,
    overrides: options.Overrides = None,
    columns: options.Columns = None,
    matrix: options.Matrix = None,
    ignore: options.Ignore = None,
) -> None:
    """Write an instance's programme as an LP or MPS file."""
    from ..reports.export import SUFFIXES, caveat, export
    from ..reports.text import complain

    require_writable("--output", output, SUFFIXES, [], [file])
    instance = options.read_instance(file, first, rounding, problem, overrides, columns, matrix, ignore)
    export(instance, output)
    if note := caveat(instance):
        complain(f"{output}: {note}")
