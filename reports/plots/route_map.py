"""The routes on a map, with the stops at fault ringed."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...instances.base import Instance
from ...instances.fields import Floats
from ...models.report import Report, Timetable
from .layout import positions
from .style import FAINT, FAULT, colour_of, finish, key

_MOST_LABELS = 120


def draw_map(axes: Axes, instance: Instance, report: Report | None) -> None:
    points = positions(instance.network)
    days = report.timetables if report else ()
    size = 22 if len(points) <= _MOST_LABELS else 6
    visited = {visit.location for day in days for visit in day.visits}
    if idle := [location for location in range(1, len(points)) if location not in visited]:
        _mark(axes, points[idle], s=size * 0.6, color=FAINT, label="not visited" if report else "location")
    faults = report.violations if report else ()
    broken = {fault.route for fault in faults if fault.route is not None and not fault.stop}
    for day in days:
        _draw_route(axes, points, day, size, dashed=day.route in broken)
    if broken:
        key(axes, "route breaks a limit", "black", 1.2, "--")
    _mark(axes, points[:1], marker="s", s=55, color="black", zorder=4, label="depot")
    if report and (ringed := sorted(set(_locations_at_fault(instance, report)))):
        ring = {"facecolors": "none", "edgecolors": FAULT, "linewidths": 1.8}
        _mark(axes, points[ringed], s=size * 7, zorder=5, label="violation", **ring)
    _label(axes, instance, points, days)
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.06)
    title = "Routes" if report else "Locations"
    if instance.network.coordinates is None:
        axes.set(xticks=[], yticks=[])
        title += " (positions fitted to the matrix)"
    finish(axes, title)


def _mark(axes: Axes, points: Floats, **style: Any) -> None:
    axes.scatter(points[:, 0], points[:, 1], **style)


def _draw_route(axes: Axes, points: Floats, day: Timetable, size: float, dashed: bool) -> None:
    colour, path = colour_of(day.route), points[[0, *(visit.location for visit in day.visits)]]
    axes.plot(*path.T, color=colour, linewidth=1.2 if size > 10 else 0.7, linestyle="--" if dashed else "-")
    _mark(axes, path[1:-1], s=size, color=colour, zorder=3)
    for tail, head in pairwise(path):
        if np.array_equal(tail, points[0]) and not np.array_equal(head, tail):  # the way out, for each trip
            arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
            tip, middle = tail + 0.6 * (head - tail), tail + 0.5 * (head - tail)
            axes.annotate("", tuple(tip), tuple(middle), arrowprops=arrow | {"mutation_scale": 8 + size / 3})


def _places_of(instance: Instance, number: int) -> list[int]:
    """The locations at which a customer can be served."""
    customers = getattr(instance, "customers", ())
    if not 1 <= number <= len(customers):
        return []
    stops = getattr(customers[number - 1], "itinerary", [customers[number - 1]])
    return [number if stop.location is None else stop.location for stop in stops]


def _locations_at_fault(instance: Instance, report: Report) -> Iterator[int]:
    places = {(day.route, visit.stop): visit.location for day in report.timetables for visit in day.visits}
    for fault in report.violations:
        if fault.kind == "missing" and fault.stop:
            yield from _places_of(instance, fault.stop)
        elif fault.route and fault.stop and (fault.route, fault.stop) in places:
            yield places[fault.route, fault.stop]


def _label(axes: Axes, instance: Instance, points: Floats, days: tuple[Timetable, ...]) -> None:
    """Each stop by its entry in a plan. Stops at one point share a label."""
    stops = {(visit.stop, visit.location) for day in days for visit in day.visits if visit.stop}
    for number, customer in enumerate(getattr(instance, "customers", ()), start=1):
        if not hasattr(customer, "itinerary"):
            stops.update((number, place) for place in _places_of(instance, number))
    names = defaultdict(list)
    for stop, location in sorted(stops):
        names[tuple(points[location].round(6))].append(str(stop))
    for point, here in names.items() if len(names) <= _MOST_LABELS else ():
        text = ",".join(here[:4]) + ("..." if len(here) > 4 else "")
        axes.annotate(text, point, xytext=(4, 4), textcoords="offset points", fontsize=7, zorder=6)
