"""`routeproof demo`"""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

import typer

from ..instances.errors import InputError
from . import dispatch, exits, options
from .outputs import PICTURES, put_instance, require_writable

EXAMPLE = "ptsptw --plot demo.png"
NEXT = "Next, `routeproof generate` writes an instance to edit, and `routeproof solve` solves your own."


# Few vehicles and late windows make the policies differ, and these days are played in seconds.
_CITY: dict[str, Any] = {"customers": 30, "vehicles": 2, "cutoff": 240, "windows": "hourly"}
_DAYS, _SCENARIOS, _HINDSIGHT_WORK = 12, 3, 3e5


def command(
    *,
    problem: Annotated[
        str, typer.Argument(metavar="[PROBLEM]", help=f"One of {options.PROBLEM_NAMES}. By default, robust-vrptw.")
    ] = "robust-vrptw",
    solving: options.Solving,
    as_json: options.Json = False,
    plot: Annotated[Path | None, options.option("--plot", "PICTURE", "Draw to a .png or .svg file.")] = None,
    timetable: options.Timetable = False,
) -> None:
    """Prove a built-in instance optimal, and show its routes."""
    from ..algorithms.solve import solve
    from ..instances.generators.catalog import generate
    from ..reports.progress import live_progress
    from ..reports.tables import show_result
    from ..reports.text import print_json

    require_writable("--plot", plot, PICTURES, [])
    if problem == "same-day":
        if plot or timetable or solving.rule or solving.method != "auto" or solving.time_limit is not None:
            raise InputError("the same-day demo compares policies, and takes only --option, --seed and --json")
        _compare_policies(solving, as_json)
        return
    instance, settings = generate(problem), solving.keywords()
    with live_progress() as progress:
        result = solve(instance, progress=progress, **settings)
    if plot:
        from ..reports.plots import figure

        figure.plot(instance, result, plot)
    if as_json:
        print_json(result.to_dict())
    else:
        show_result(instance, result, timetable=timetable, rule=settings["rule"])
    exits.leave([exits.status_of(result)])


def _compare_policies(solving: options.Solving, as_json: bool) -> None:
    """Same-day delivery has no single plan to prove, so its demo is `routeproof dispatch` on generated days."""
    from ..instances.generators.catalog import generate

    with TemporaryDirectory() as folder:
        file = Path(folder, "day.json")
        put_instance(generate("same-day", **_CITY), file)
        dispatch.command(
            files=[file],
            days=_DAYS,
            settings=[f"scenarios={_SCENARIOS}", *(solving.options or ())],
            hindsight_work=_HINDSIGHT_WORK,
            seed=solving.seed,
            as_json=as_json,
            reading=options.Reading(),
        )
