"""What the panels of a picture share."""

from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ...instances.formats.escaping import printable
from ...models.report import Timetable

FAULT = "#d62728"  # kept for violations, so no route is red
FAINT = "#b8b8b8"
MUTED = "#777777"
_ROUTES = ("#1f77b4", "#ff9f1c", "#2ca02c", "#9467bd", "#17becf", "#8c564b", "#e377c2", "#9a9b1f", "#34495e", "#00786b")


def colour_of(route: int) -> str:
    return _ROUTES[(route - 1) % len(_ROUTES)]


def finish(axes: Axes, title: str) -> None:
    """The title at the left and the legend at the right, both above the panel, where they hide nothing."""
    axes.spines[["top", "right"]].set_visible(False)
    handles, labels = axes.get_legend_handles_labels()
    axes.set_title(title, loc="left", fontsize=11, pad=20)
    if handles:
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0, "borderpad": 0.2}
        axes.legend(handles, labels, ncols=len(labels), frameon=False, fontsize=8, columnspacing=1.2, **place)


def key(axes: Axes, label: str, colour: str, width: float, style: Literal["-", "--"] = "-") -> None:
    """A legend entry for lines that are drawn in many colours."""
    axes.add_artist(Line2D([], [], color=colour, linewidth=width, linestyle=style, label=label, solid_capstyle="butt"))


def vehicle_of(day: Timetable) -> str:
    """The route's type, if the instance has types."""
    return "" if day.vehicle_type is None else short_name(day.vehicle_name).strip() or f"type {day.vehicle_type}"


def short_name(name: str | None) -> str:
    """A customer's name as it follows its number in a label."""
    name = printable(name or "")
    return name and f" {name if len(name) <= 20 else name[:19] + '…'}"
