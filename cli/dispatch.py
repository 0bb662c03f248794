"""`routeproof dispatch`"""

from pathlib import Path
from typing import Annotated

import typer

from . import options

BEFORE = "generate same-day --customers 30 --option windows=hourly --option vehicles=2 --option cutoff=240 -o city.json"
EXAMPLE = "city.json --days 12 --policy myopic --policy myopic-delay"
NEXT = (
    "Windows there open long after a request is made, so a vehicle that waits for more requests serves more of them. "
    "FILE is a same-day instance."
)


_POLICY_HELP = (
    "myopic, myopic-delay, scenarios, scenarios-delay, or your own as FILE.py:CLASS. Repeat it to compare several; "
    "the default is the first three."
)
_OPTION_HELP = "Set scenarios, lookahead, pause or work_limit for the shipped policies."
_WORK_HELP = "Work limit of each day's hindsight bound, at about a million to the second; 0 leaves the bound out."


def command(
    *,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Same-day instances or request streams.")],
    policies: Annotated[list[str] | None, options.option("--policy", "NAME", _POLICY_HELP)] = None,
    days: Annotated[int | None, typer.Option(metavar="N", help="Draw N days per file in place of its own.")] = None,
    geography: Annotated[Path | None, typer.Option(metavar="FILE", help="All locations of the streams' city.")] = None,
    settings: Annotated[list[str] | None, options.option("--option", "NAME=VALUE", _OPTION_HELP)] = None,
    hindsight_work: Annotated[float, options.option("--hindsight-work", "WORK", _WORK_HELP, show_default="2e7")] = 2e7,
    reading: options.Reading,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Compare same-day dispatch policies, and hindsight."""
    from ..instances.errors import InputError
    from ..instances.generators.same_day import on_geography
    from ..instances.same_day import SameDay
    from ..reports.dispatch import days_progress, show_comparison
    from ..reports.text import print_json
    from ..studies.dispatch.comparison import dispatch
    from ..studies.dispatch.named_policies import SHIPPED, policy_named
    from ..studies.executors import open_executor

    chosen = {name: policy_named(name, options.assignments("--option", settings)) for name in policies or SHIPPED[:3]}
    city = geography and options.Reading().read(geography, "same-day")
    instances = []
    for file in files:
        instance = reading.read(file)
        if not isinstance(instance, SameDay):
            raise InputError(
                f"{file}: is a {instance.problem} instance; --problem same-day --days N uses its locations"
            )
        instances.append(on_geography(instance, city) if city else instance)
    with open_executor(jobs, scheduler) as executor, days_progress() as progress:
        work = hindsight_work or None
        found = dispatch(
            instances, chosen, days=days, seed=seed, hindsight_work=work, executor=executor, progress=progress
        )
    if as_json:
        print_json(found.to_dict())
    else:
        show_comparison(found)
