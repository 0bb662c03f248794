"""`routeproof dispatch`: same-day policies compared on the same days."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from . import options

if TYPE_CHECKING:
    from ..algorithms.studies.dispatch.comparison import Comparison, Mean

_POLICY_HELP = (
    "myopic, myopic-delay, scenarios, scenarios-delay, or your own as FILE.py:CLASS. Repeat it to compare several; "
    "the default is the first three."
)
_OPTION_HELP = "Set scenarios, lookahead, pause or work_limit for the shipped policies."
_WORK_HELP = "Work limit of each day's hindsight bound, at about a million to the second; 0 leaves the bound out."


def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Same-day instances or request streams.")],
    policies: Annotated[list[str] | None, typer.Option("--policy", metavar="NAME", help=_POLICY_HELP)] = None,
    days: Annotated[int | None, typer.Option(metavar="N", help="Draw N days per file in place of its own.")] = None,
    geography: Annotated[Path | None, typer.Option(metavar="FILE", help="All locations of the streams' city.")] = None,
    settings: Annotated[list[str] | None, typer.Option("--option", metavar="NAME=VALUE", help=_OPTION_HELP)] = None,
    hindsight_work: Annotated[float, typer.Option(metavar="WORK", min=0, help=_WORK_HELP)] = 2e7,
    first: options.First = None,
    problem: options.Problem = None,
    overrides: options.Overrides = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Compare same-day dispatch policies with each other and with hindsight."""
    from ..algorithms.studies.dispatch.comparison import dispatch
    from ..algorithms.studies.dispatch.named_policies import SHIPPED, policy_named
    from ..algorithms.studies.executors import open_executor
    from ..instances.errors import InputError
    from ..instances.generators.same_day import on_geography
    from ..instances.same_day import SameDay
    from ..reports.text import print_json

    chosen = {name: policy_named(name, options.assignments("--option", settings)) for name in policies or SHIPPED[:3]}
    city = geography and options.read_instance(geography, None, None, "same-day", None)
    instances = []
    for file in files:
        instance = options.read_instance(file, first, None, problem, overrides)
        if not isinstance(instance, SameDay):
            raise InputError(
                f"{file}: is a {instance.problem} instance; --problem same-day --days N uses its locations"
            )
        instances.append(on_geography(instance, city) if city else instance)
    with open_executor(jobs, scheduler) as executor, _progress_bar() as progress:
        work = hindsight_work or None
        found = dispatch(
            instances, chosen, days=days, seed=seed, hindsight_work=work, executor=executor, progress=progress
        )
    if as_json:
        print_json(found.to_dict())
    else:
        _show(found)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """A bar in a terminal, and a line for each finished run elsewhere. Both go to standard error."""
    import sys

    from rich.progress import MofNCompleteColumn, Progress, SpinnerColumn, TimeElapsedColumn

    from ..reports.text import console

    if not sys.stderr.isatty():
        yield lambda done, total: print(f"{done} of {total} runs done", file=sys.stderr, flush=True)
        return
    columns = SpinnerColumn(), *Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Playing the days", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def _show(found: "Comparison") -> None:
    from ..reports.text import counted, number, percent, say, show_table

    def points(mean: "Mean | None") -> str:
        if mean is None:
            return "-"
        interval = "" if mean.low is None or mean.high is None else f" ({100 * mean.low:.1f} to {100 * mean.high:.1f})"
        return f"{100 * mean.mean:.1f}{interval}"

    rows = [
        [
            each.policy,
            *map(points, (each.share, each.gain, each.gap)),
            percent(each.proven),
            number(each.seconds_per_decision, 3),
        ]
        for each in found.policies
    ]
    requests = sum(day.requests for day in found.policies[0].days)
    columns = ["policy", "served %", "gain over the first", "gap %", "subproblems proven", "s per decision"]
    show_table(columns, rows, f"{counted(len(found.names), 'day')} with {counted(requests, 'request')}")
    if len(found.names) > 1:
        say("Means over the days, with 95% confidence intervals.")
    if found.hindsight:
        exact = sum(each.served == each.bound for each in found.hindsight)
        say(
            f"No policy can serve more than {points(found.hindsight_share)}%, the hindsight bound that the gap is "
            f"measured from. It is the exact hindsight optimum on {exact} of {counted(len(found.names), 'day')}."
        )
