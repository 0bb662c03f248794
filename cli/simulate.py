"""`routeproof simulate`"""

from pathlib import Path
from typing import Annotated

import typer

from . import options


def command(
    file: options.File,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="JSON with routes, or a .sol file.")],
    days: Annotated[int, typer.Option("--days", metavar="N", help="The number of random days.")] = 10_000,
    confidence: Annotated[float, typer.Option("--confidence", metavar="LEVEL", help="Of the intervals.")] = 0.95,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    first: options.First = None,
    rounding: options.Rounding = None,
    problem: options.Problem = None,
    overrides: options.Overrides = None,
    columns: options.Columns = None,
    matrix: options.Matrix = None,
    ignore: options.Ignore = None,
) -> None:
    """Play a plan on random days, with confidence intervals."""
    from ..algorithms.studies.simulate import simulate
    from ..instances.formats.plans import read_plan
    from ..reports.studies import show_simulation
    from ..reports.text import print_json

    instance = options.read_instance(file, first, rounding, problem, overrides, columns, matrix, ignore)
    simulation = simulate(instance, read_plan(plan), days=days, seed=seed, confidence=confidence)
    if as_json:
        print_json(simulation.to_dict())
    else:
        show_simulation(instance, simulation)
