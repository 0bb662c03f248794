"""`routeproof compile`"""

import sys
from typing import Annotated

import typer

from . import options

EXAMPLE = "vrptw"
NEXT = "Run it again after an upgrade, and once on each kind of processor. ROUTEPROOF_CACHE names another folder."

_HELP = f"Any of {options.PROBLEM_NAMES}. By default, all."


def command(
    *, problems: Annotated[list[str] | None, typer.Argument(metavar="[PROBLEM...]", help=_HELP)] = None
) -> None:
    """Compile the search kernels now, so that no solve waits."""
    from ..algorithms.compile_kernels import compile_kernels

    folder = compile_kernels(*problems or (), progress=lambda name: print(f"Compiling {name}", file=sys.stderr))
    print(f"The kernels are cached in {folder}")
