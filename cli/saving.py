"""`routeproof saving`"""

from pathlib import Path
from typing import Annotated

from . import exits, options

EXAMPLE = "tour.json"
NEXT = "FILE is a ptsptw instance or a Dumas file; `routeproof generate ptsptw` writes one."


def command(
    *,
    file: options.File,
    tour: Annotated[Path | None, options.option("--tour", "PLAN", "Compare with this tour instead.")] = None,
    method: options.Method = "auto",
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    reading: options.Reading,
) -> None:
    """Compare the best ptsptw tour with the deterministic one."""
    from ..instances.formats.plans import read_plan
    from ..reports.progress import live_progress
    from ..reports.studies import show_saving
    from ..reports.text import print_json
    from ..studies.saving import tour_saving

    # No other problem can be meant, so a Dumas file needs no --problem.
    instance = reading.read(file, "ptsptw")
    plan = read_plan(tour) if tour else None
    with live_progress() as progress:
        saving = tour_saving(instance, method, time_limit, tour=plan, seed=seed, progress=progress)
    if as_json:
        print_json(saving.to_dict())
    else:
        show_saving(saving)
    exits.leave([exits.status_of(saving.result)])
