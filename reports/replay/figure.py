"""One step as a Matplotlib figure: its words, the map if there is one, and the bounds so far."""

import math
import os
import textwrap
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from ..plots.figure import Picture, drawing, require_picture_name, save
from ..plots.style import MUTED, colour_of, finish, key
from .page import Place, notes_of, places_of
from .step import Step

if TYPE_CHECKING:
    from .replay import Replay

_WHOLE, _FRACTION, _MARK, _DUAL, _NEGATIVE, _PLAN = "#33475b", "#1f77d0", "#e8590c", "#8a5cc7", "#c92a5a", "#1f9254"
_MOST_LABELS, _MOST_FLOW_LABELS, _MOST_LINES, _LINE_LENGTH = 130, 40, 22, 72


def figure_of(replay: "Replay", index: int, path: str | os.PathLike[str] | None) -> Figure:
    require_picture_name(path)
    step, places = replay.steps[index], places_of(replay.instance)
    with drawing():
        figure = Picture(figsize=(13, 7) if places else (13, 4.8), layout="constrained")
        grid: Any = [["map", "words"], ["map", "bounds"]] if places else [["words", "bounds"]]
        panels = figure.subplot_mosaic(grid, height_ratios=[1.7, 1][: len(grid)])
        if places:
            _draw_map(panels["map"], places, step)
        _write(panels["words"], step, [*notes_of(replay), *filter(None, [replay.notice])], with_table=not places)
        _draw_bounds(panels["bounds"], [each for each in replay.steps[: index + 1] if each.counting == step.counting])
        figure.suptitle(f"{replay.title}, by {replay.result.method}", x=0.01, ha="left", fontsize=11)
        save(figure, path)
    return figure


def _write(axes: Axes, step: Step, notes: list[str], with_table: bool) -> None:
    paragraphs = [*step.text, *step.formulas[:2], *filter(None, [step.whereabouts]), *notes]
    if with_table and step.tables:
        rows = (": ".join(map(str, row)) for row in step.tables[0].rows)
        paragraphs.append(f"{step.tables[0].title}: {'; '.join(rows)}")
    lines = [line for paragraph in paragraphs for line in (*textwrap.wrap(paragraph, _LINE_LENGTH), "")][:-1]
    shown = lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]
    axes.set_title(f"Step {step.number}: {step.title}", loc="left", fontsize=12, fontweight="bold")
    axes.text(0, 0.98, "\n".join(shown), va="top", fontsize=9.5, transform=axes.transAxes, in_layout=False)
    axes.set_axis_off()


def _draw_map(axes: Axes, places: list[Place], step: Step) -> None:
    at = {place.location: (place.x, place.y) for place in places}
    size = 150 if len(places) <= _MOST_LABELS else 12

    def arc(tail: int, head: int, arrow: bool, **style: Any) -> None:
        """Bent a little, so that the two directions between two places stay apart."""
        shape: Any = {"arrowstyle": "-|>" if arrow else "-", "mutation_scale": 10, "connectionstyle": "arc3,rad=0.08"}
        if at[tail] != at[head]:
            axes.add_artist(FancyArrowPatch(at[tail], at[head], shrinkB=size**0.5 / 2, **shape, **style))

    largest = max((abs(dual) for _, dual in step.duals), default=0.0) or 1.0
    for colour, label, sign in (_DUAL, "dual, by area", 1), (_NEGATIVE, "negative dual", -1):
        if duals := [
            (*at[location], size * (1 + 6 * abs(dual) / largest)) for location, dual in step.duals if sign * dual > 0
        ]:
            x, y, areas = zip(*duals, strict=True)
            axes.scatter(x, y, areas, colour, alpha=0.2, linewidths=0)
            axes.scatter([], [], 60, colour, alpha=0.2, linewidths=0, label=label)
    for tail, head in step.marked_arcs:
        arc(tail, head, False, color=_MARK, linewidth=7, alpha=0.42)
    only_plan = not (step.flows or step.marks or step.duals)
    for number, route in enumerate(step.plan if only_plan else (), 1):
        for tail, head in pairwise(route):
            arc(tail, head, True, color=colour_of(number), linewidth=1.5)
    fractional = sum(bool(flow % 1) for *_, flow in step.flows)
    for tail, head, flow in step.flows:
        colour, dashes = (_FRACTION, "--") if flow % 1 else (_WHOLE, "-")
        arc(tail, head, step.directed, color=colour, linestyle=dashes, linewidth=0.4 + 1.3 * min(flow, 2))
        if flow != 1 and fractional <= _MOST_FLOW_LABELS and math.dist(at[tail], at[head]) > 0.08:
            (x1, y1), (x2, y2) = at[tail], at[head]
            middle = (x1 + x2) / 2 + 0.04 * (y2 - y1), (y1 + y2) / 2 - 0.04 * (x2 - x1)
            backing = {"facecolor": "white", "linewidth": 0, "pad": 0.5}
            axes.text(*middle, f"{flow:.2g}", color=colour, fontsize=7, ha="center", va="center", bbox=backing)
    _draw_places(axes, places, step, size)
    if len(step.flows) > fractional:
        key(axes, "whole flow", _WHOLE, 1.7)
    if fractional:
        key(axes, "fractional flow", _FRACTION, 1.2, "--")
    if step.marks:
        key(axes, step.marks, _MARK, 5)
    axes.set(aspect="equal", adjustable="datalim")
    axes.set_axis_off()
    finish(
        axes,
        "The flow on each arc" if step.flows else "The best plan so far" if only_plan and step.plan else "Locations",
    )


def _draw_places(axes: Axes, places: list[Place], step: Step, size: float) -> None:
    for depots in False, True:
        group = [place for place in places if place.depot == depots]
        fills = ["black" if depots else _MARK if place.location in step.marked_places else "white" for place in group]
        x, y = [place.x for place in group], [place.y for place in group]
        axes.scatter(x, y, size, fills or None, marker="s" if depots else "o", edgecolors=_WHOLE, zorder=3)
    for place in places if len(places) <= _MOST_LABELS else ():
        colour = "white" if place.depot or place.location in step.marked_places else "black"
        axes.text(place.x, place.y, place.label, color=colour, fontsize=7, ha="center", va="center_baseline", zorder=4)


def _draw_bounds(axes: Axes, steps: list[Step]) -> None:
    numbers = [step.number for step in steps]
    lines = (
        ("value", "relaxation", MUTED, "."),
        ("lower", "proven bound", _FRACTION, "-"),
        ("upper", "best found", _PLAN, "-"),
    )
    for name, label, colour, style in lines:
        values = [math.nan if (value := getattr(step, name)) is None else value for step in steps]
        axes.plot(numbers, values, style, color=colour, label=label, drawstyle="steps-post")
        axes.plot(numbers[-1:], values[-1:], "o", color=colour, markersize=5)
    axes.set(xlabel="step", ylabel="vehicles" if steps[-1].counting else "cost")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    finish(axes, "Bounds")
