"""`routeproof simulate`"""

from typing import Annotated

from . import options

EXAMPLE = "mine.json best.sol --days 2000"
NEXT = "The problem must be an uncertain one. Get a plan from `routeproof solve -o best.sol`."


def command(
    *,
    file: options.File,
    plan: options.Plan,
    days: Annotated[int, options.option("--days", "N", "The number of random days.")] = 10_000,
    confidence: options.Confidence = 0.95,
    seed: options.Seed = 0,
    as_json: options.Json = False,
    reading: options.Reading,
) -> None:
    """Play a plan on random days, with confidence intervals."""
    from ..instances.formats.plans import read_plan
    from ..reports.studies import show_simulation
    from ..reports.text import print_json
    from ..studies.simulate import simulate

    instance = reading.read(file)
    simulation = simulate(instance, read_plan(plan), days=days, seed=seed, confidence=confidence)
    if as_json:
        print_json(simulation.to_dict())
    else:
        show_simulation(instance, simulation)
