"""`routeproof demo`"""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from ..instances.errors import InputError
from . import dispatch, exits, options
from .outputs import PICTURES, put_instance, require_writable

_REQUESTS = 30  # a day that the policies play in seconds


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
    from ..instances.generators.catalog import generate
    from ..reports.progress import live_progress
    from ..reports.tables import show_result
    from ..reports.text import print_json

    require_writable("--plot", plot, PICTURES, [])
    if problem == "same-day":
        if plot or timetable or method != "auto" or time_limit is not None:
            raise InputError("the same-day demo compares policies, and takes only --option, --seed and --json")
        _compare_policies(switches, seed, as_json)
        return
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


def _compare_policies(switches: options.Switches, seed: int, as_json: bool) -> None:
    """Same-day delivery has no single plan to prove, so its demo is `routeproof dispatch` on a generated day."""
    from ..instances.generators.catalog import generate

    with TemporaryDirectory() as folder:
        file = Path(folder, "day.json")
        put_instance(generate("same-day", _REQUESTS), file)
        dispatch.command([file], settings=switches, seed=seed, as_json=as_json)
