"""`routeproof simulate`"""

from typing import Annotated

from . import options

EXAMPLE = "mine.json best.sol --days 2000"
NEXT = "Random days need an uncertain problem, and observed ones a log. Get a plan from `routeproof solve -o best.sol`."


def command(
    *,
    file: options.File,
    plan: options.Plan,
    days: Annotated[
        int, options.option("--days", "N", "The number of random days, or of the last observed ones.")
    ] = 10_000,
    confidence: options.Confidence = 0.95,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    reading: options.Reading,
) -> None:
    """Play a plan on random or observed days, with intervals."""
    from ..instances.formats.plans import read_plan
    from ..reports.studies import show_simulation
    from ..reports.text import print_json
    from ..studies.simulate import simulate

    if (logs := reading.logs(file)) is None:
        instance = reading.read(file)
    else:  # a finished instance is replayed as it is, so that new days can test it
        instance = logs.estimate(reading.quantile) if logs.is_unfinished or reading.quantile else logs.instance
    simulation = simulate(instance, read_plan(plan), days=days, seed=seed, confidence=confidence, logs=logs)
    if as_json:
        print_json(simulation.to_dict())
    else:
        show_simulation(instance, simulation)
