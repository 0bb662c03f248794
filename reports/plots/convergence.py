"""The best plan and the bound against time."""

from matplotlib.axes import Axes

from ...algorithms.result import Result
from .style import colour_of, finish

_LEAST_SPAN = 0.01  # of the objective: a narrower axis would magnify rounding, and need a dozen decimals


def draw_convergence(axes: Axes, result: Result) -> None:
    history = [*result.history, (result.seconds, result.objective, result.bound)]
    for column, label in ((1, "best plan"), (2, "bound")):
        if known := [(entry[0], entry[column]) for entry in history if entry[column] is not None]:
            times, values = zip(*known, strict=True)
            axes.step(
                times, values, "o-", where="post", color=colour_of(column), label=label, markersize=7 - 2 * column
            )
    axes.set(xlabel="seconds", ylabel="objective", xlim=(0, 1.04 * result.seconds or 1))
    if result.objective and axes.get_ylim()[0] < -0.2 * result.objective < 0:
        axes.set_ylim(bottom=0)  # a first bound far below zero would flatten the rest
    low, high = axes.get_ylim()
    if high - low < (span := _LEAST_SPAN * max(abs(low), abs(high))):
        axes.set_ylim((low + high - span) / 2, (low + high + span) / 2)
    axes.ticklabel_format(axis="y", useOffset=False)
    finish(axes, "Search")
