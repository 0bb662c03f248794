"""The display of a comparison of dispatch policies."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.progress import MofNCompleteColumn, Progress, SpinnerColumn, TimeElapsedColumn

from ..studies.dispatch.comparison import Comparison
from ..studies.estimates import Estimate
from .text import console, counted, number, percent, say, show_table

_FEWEST_DAYS = 5  # with fewer, an interval spans most of the scale and says nothing


@contextmanager
def days_progress() -> Iterator[Callable[[int, int], None]]:
    """A bar in a terminal, and a line for each finished run elsewhere. Both go to standard error."""
    if not sys.stderr.isatty():
        yield lambda done, total: print(f"{done} of {total} runs done", file=sys.stderr, flush=True)
        return
    columns = SpinnerColumn(), *Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn()
    with Progress(*columns, console=console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Playing the days", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def show_comparison(found: Comparison) -> None:
    def points(mean: Estimate | None) -> str:
        if mean is None:
            return "-"
        interval = f" ({100 * mean.low:.1f} to {100 * mean.high:.1f})" if len(found.names) >= _FEWEST_DAYS else ""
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
    days = counted(len(found.names), "day")
    if len(found.names) >= _FEWEST_DAYS:
        say("Means over the days, with 95% confidence intervals.")
    elif len(found.names) > 1:
        say(f"Means over the days. Confidence intervals need at least {_FEWEST_DAYS} days.")
    if found.hindsight and found.hindsight_share:
        # A bound on the days that were played is certain, so it has no interval.
        exact = sum(each.served == each.bound for each in found.hindsight)
        say(
            f"On the {days} played, no policy can serve more than {100 * found.hindsight_share.mean:.1f}% on average, "
            f"the hindsight bound that the gap is measured from. It is the exact hindsight optimum on {exact} of them."
        )
