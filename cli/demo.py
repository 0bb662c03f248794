"""`routeproof demo`"""

from typing import Annotated

import typer

from . import exits, options
from .outputs import PICTURES, require_writable


def command(
    problem: Annotated[str, typer.Argument(metavar="[PROBLEM]", help="The problem to show.")] = "robust-vrptw",
    method: options.Method = "auto",
    time_limit: options.TimeLimit = None,
    as_json: options.Json = False,
    plot: options.Plot = None,
    timetable: options.Timetable = False,
    switches: options.Switches = None,
    seed: options.Seed = 0,
    memory_limit: options.MemoryLimit = 4.0,
) -> None:
    """Prove a built-in instance optimal, and show its routes."""
    from ..algorithms.solve import solve
    from ..algorithms.studies.generate import generate
    from ..reports.progress import live_progress
    from ..reports.tables import show_result
    from ..reports.text import print_json

    require_writable("--plot", plot, PICTURES, [])
    instance = generate(problem)
    with live_progress() as progress:
        result = solve(instance, progress=progress, **options.solving(method, time_limit, memory_limit, seed, switches))
    if as_json:
        print_json(result.to_dict())
    else:
        show_result(instance, result, timetable=timetable)
    if plot:
        from ..reports.plots import figure

        figure.plot(instance, result, plot)
    exits.leave([exits.status_of(result)])
