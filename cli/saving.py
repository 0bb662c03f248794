"""`routeproof saving`"""

from pathlib import Path
from typing import Annotated

import typer

from . import exits, options


def command(
    file: options.File,
    tour: Annotated[Path | None, typer.Option("--tour", metavar="PLAN", help="Compare with this tour instead.")] = None,
    method: options.Method = "auto",
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    first: options.First = None,
    rounding: options.Rounding = None,
    problem: options.Problem = None,
    overrides: options.Overrides = None,
) -> None:
    """Compare the best tour for uncertain customers with the deterministic one."""
    from ..algorithms.studies.saving import tour_saving
    from ..instances.formats.plans import read_plan
    from ..reports.progress import live_progress
    from ..reports.text import number, print_json, say

    # No other problem can be meant, so a Dumas file needs no --problem.
    instance = options.read_instance(file, first, rounding, problem or "ptsptw", overrides)
    plan = read_plan(tour) if tour else None
    with live_progress() as progress:
        saving = tour_saving(instance, method, time_limit, tour=plan, seed=seed, progress=progress)
    result = saving.result
    if as_json:
        print_json(saving.to_dict())
    else:
        origin = f"deterministic tour ({saving.deterministic.status})" if saving.deterministic else "given tour"
        say(f"{origin}: expected cost {number(saving.deterministic_cost)}")
        say("  " + " ".join(map(str, saving.deterministic_tour)))
        say(f"probabilistic tour ({result.status}): expected cost {number(result.objective)}")
        say("  " + " ".join(str(stop) for route in result.routes or [] for stop in route))
        say(f"saving {number(saving.percent, 2)}%, Hamming distance {number(saving.hamming_distance, 3)}")
    exits.leave([exits.status_of(result)])
