"""Cost against reliability, and against failures by demand and by time, side by side."""

import math
import os
from collections.abc import Sequence

from matplotlib.figure import Figure

from ...studies.estimates import Estimate
from ...studies.tradeoffs.study import Choice
from .figure import Picture, drawing, require_picture_name, save
from .style import colour_of

_PANELS = {
    "reliability": "days without a failure (%)",
    "demand_failures": "days with a demand failure (%)",
    "time_failures": "days with a time failure (%)",
}
_MARKERS = "os^Dv"
_LEGEND_COLUMNS = 3
_LONGEST_LABEL = 45  # letters that fit in one of them


def plot_tradeoff(choices: Sequence[Choice], caption: str, path: str | os.PathLike[str] | None) -> Figure:
    require_picture_name(path)
    alike: dict[tuple[str, ...], list[Choice]] = {}  # settings that fare the same share a point
    for choice in choices:
        if choice.cost:
            key = (f"{choice.cost.mean:.9g}", *(str(getattr(choice, name).mean) for name in _PANELS))
            alike.setdefault(key, []).append(choice)
    with drawing():
        figure = Picture(figsize=(12, 4.8 + 0.22 * math.ceil(len(alike) / _LEGEND_COLUMNS)), layout="constrained")
        for axes, (name, title) in zip(figure.subplots(1, 3, sharey=True), _PANELS.items(), strict=True):
            for number, same in enumerate(alike.values()):
                share, cost = getattr(same[0], name), same[0].cost
                assert cost is not None
                axes.errorbar(
                    100 * share.mean,
                    cost.mean,
                    xerr=_error_bar(share, 100),
                    yerr=_error_bar(cost, 1),
                    marker=_MARKERS[number % len(_MARKERS)],
                    color=colour_of(number) if same[0].settings else "black",
                    linestyle="none",
                    capsize=3,
                    label=_label(same),
                )
            axes.set(xlabel=title, xlim=_span([getattr(same[0], name) for same in alike.values()]))
            axes.spines[["top", "right"]].set_visible(False)
            axes.grid(alpha=0.25)
        figure.axes[0].set_ylabel("cost")
        figure.suptitle(caption, x=0.01, ha="left", fontsize=11)
        if alike:
            figure.legend(
                *figure.axes[0].get_legend_handles_labels(),
                loc="outside lower center",
                ncols=_LEGEND_COLUMNS,
                frameon=False,
            )
        save(figure, path)
    return figure


def _label(same: Sequence[Choice]) -> str:
    every = "; ".join(choice.label for choice in same)
    return every if len(every) <= _LONGEST_LABEL or len(same) == 1 else f"{same[0].label} and {len(same) - 1} more"


def _span(shares: Sequence[Estimate]) -> tuple[float, float]:
    """As much of 0 to 100 % as the intervals need, so that 99 and 99.9 can be told apart."""
    low, high = min((each.low for each in shares), default=0), max((each.high for each in shares), default=1)
    margin = 0.04 * (high - low)
    return 100 * (low - margin), 100 * (high + margin)


def _error_bar(found: Estimate, scale: float) -> list[list[float]]:
    return [[scale * max(0.0, found.mean - found.low)], [scale * max(0.0, found.high - found.mean)]]
