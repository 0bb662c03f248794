"""The display of a sample average approximation."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import astuple
from itertools import count, groupby
from statistics import fmean

from ..studies.saa.result import Replication, SaaResult
from .text import console, counted, number, percent, say, show_table


@contextmanager
def replication_progress() -> Iterator[Callable[[Replication], None] | None]:
    """A callback for `saa` that keeps one line up to date, in a terminal only."""
    if not sys.stderr.isatty():
        yield None
        return
    numbers = count(1)
    with console(stderr=True).status("solving the mean-time problem and the first sample") as line:
        yield lambda done: line.update(
            f"replication {next(numbers)}: {counted(done.sample_size, 'scenario')}, bound {number(done.bound, 2)}"
        )


def show_saa(result: SaaResult) -> None:
    fleet = "" if result.fleet is None else f", at most {counted(result.fleet, 'vehicle')}"
    say(f"{result.name or 'instance'}: recourse {result.recourse}{fleet}", "bold")
    say(f"{result.ended} after {counted(len(result.replications), 'replication')} in {result.seconds:.1f} s")
    if result.routes is None:
        say(result.reason or "")
        return
    for vehicle, route in enumerate(result.routes, start=1):
        say(f"route {vehicle}: {' '.join(map(str, route))}")
    amounts = {
        "cost of the plan, out of sample": result.cost,
        f"lower bound, from the last {result.bound_replications} replications": result.lower_bound,
        "cost of the mean-time plan": result.baseline.cost if result.baseline else None,
    }
    shares = {"gap": result.gap, "value of the stochastic solution": result.value_of_stochastic_solution}
    rows = [(name, *(number(value, 2) for value in astuple(found))) for name, found in amounts.items() if found]
    rows += [(name, *map(percent, astuple(found))) for name, found in shares.items() if found]
    show_table(("", "estimate", "from", "to"), rows, f"With {percent(result.confidence)} confidence")
    sizes = [(size, list(group)) for size, group in groupby(result.replications, lambda done: done.sample_size)]
    summary = [
        (size, len(group), sum(done.status == "optimal" for done in group), fmean(done.bound for done in group))
        for size, group in sizes
    ]
    show_table(("scenarios", "replications", "proven", "mean bound"), summary)
    if any(done.status != "optimal" for done in result.replications):
        say("Samples that are not proven weaken the lower bound; use an exact method with more time.")
    if result.baseline is None:
        say("No plan that keeps the windows under mean times was found, so there is none to compare with.")
    elif result.baseline.status != "optimal":
        say("The mean-time plan is not proven shortest: its solve was stopped.")
