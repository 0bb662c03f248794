"""`routeproof saa`"""

from typing import Annotated

import typer

from . import exits, options

BEFORE = "generate stochastic-vrprdl --option congestion=0.6 --option cv2=1 -o roaming.json"
EXAMPLE = "roaming.json --fixed --sample-size 20 --replications 5"
NEXT = (
    "Delays are long and erratic there, so the plan for mean times costs more than one for sampled days: see the value "
    "of the stochastic solution. FILE is a stochastic-vrprdl or vrprdl instance."
)


def command(
    *,
    file: options.File,
    fixed: Annotated[bool, typer.Option("--fixed", help="Keep the sample size fixed.")] = False,
    sample_size: Annotated[
        int | None, options.option("--sample-size", "N", "Scenarios at first: 1, or 30 if fixed.")
    ] = None,
    replications: Annotated[int, options.option("--replications", "N", "Samples behind the lower bound.")] = 15,
    max_replications: Annotated[
        int, options.option("--max-replications", "N", "Stop growing after this many samples.")
    ] = 300,
    evaluation_size: Annotated[
        int, options.option("--evaluation-size", "N", "Days on which plans are valued.")
    ] = 10_000,
    target_gap: Annotated[
        float, options.option("--target-gap", "SHARE", "Grow until the gap is this; 0.05 is 5%.")
    ] = 0.05,
    confidence: options.Confidence = 0.95,
    any_fleet: Annotated[
        bool, typer.Option("--any-fleet", help="Allow more vehicles than the mean-time plan.")
    ] = False,
    method: options.Method = "auto",
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
    reading: options.Reading,
) -> None:
    """Run sample average approximation on a stochastic-vrprdl."""
    from ..reports.saa import replication_progress, show_saa
    from ..reports.text import print_json
    from ..studies.executors import open_executor
    from ..studies.saa.study import saa

    # No other problem can be meant, so a Reyes file needs no --problem.
    instance = reading.read(file, "stochastic-vrprdl")
    with open_executor(jobs, scheduler) as executor, replication_progress() as on_replication:
        result = saa(
            instance,
            grow=not fixed,
            sample_size=sample_size,
            replications=replications,
            max_replications=max_replications,
            evaluation_size=evaluation_size,
            target_gap=target_gap,
            confidence=confidence,
            same_fleet=not any_fleet,
            seed=seed,
            method=method,
            time_limit=time_limit,
            executor=executor,
            on_replication=on_replication,
        )
    if as_json:
        print_json(result.to_dict())
    else:
        show_saa(result)
    finished = exits.REJECTED if result.routes is None else exits.FINE
    exits.leave([exits.INTERRUPTED if result.ended == "interrupt" else finished])
