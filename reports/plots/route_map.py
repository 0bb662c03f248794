"""The routes on a map, with the stops at fault ringed."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...instances.base import Instance
from ...instances.fields import Floats
from ...instances.ss_vrptw_cr import SSVRPTWCR
from ...instances.vrprdl import RoamingInstance
from ...models.report import Report, Timetable
from .layout import positions
from .places import Stop, places_of_customers, possible_requests, possible_stops
from .style import FAINT, FAULT, MUTED, colour_of, finish, key, short_name, vehicle_of

_MOST_LABELS = 120
_MOST_LONG_LABELS = 30  # more would hide the routes
_TRIP_STYLES = ("-", ":", "-.")  # dashes are kept for a route that breaks a limit
_BACKING = {"boxstyle": "round,pad=0.12", "facecolor": "white", "linewidth": 0, "alpha": 0.9}


def draw_map(axes: Axes, instance: Instance, report: Report | None) -> None:
    points = positions(instance.network)
    days = report.timetables if report is not None else ()
    visited = {(visit.stop, visit.location) for day in days for visit in day.visits[:-1] if visit.stop}
    idle = possible_stops(instance) - visited
    size = 22 if len(visited | idle) <= _MOST_LABELS else 6
    _draw_background(axes, instance, points, idle, size, planned=report is not None)
    faults = report.violations if report is not None else ()
    broken = {fault.route for fault in faults if fault.route is not None and not fault.stop}
    for day in days:
        _draw_route(axes, points, day, size, dashed=day.route in broken)
    if broken:
        key(axes, "route breaks a limit", "black", 1.2, "--")
    vehicles = getattr(instance, "types", ())
    depots = sorted({place for each in vehicles for place in (each.depot, each.end) if place is not None}) or [0]
    _mark(axes, points[depots], marker="s", s=55, color="black", zorder=4, label="depot")
    if report is not None and (ringed := sorted(set(_locations_at_fault(instance, report)))):
        ring = {"facecolors": "none", "edgecolors": FAULT, "linewidths": 1.8}
        _mark(axes, points[ringed], s=size * 7, zorder=2.2, label="violation", **ring)
    owners = (
        instance.customer_of if isinstance(instance, RoamingInstance) and 0 < len(visited) <= _MOST_LONG_LABELS else {}
    )
    notes = {stop: f" ({owner})" for stop, owner in owners.items()} or _customers_names(instance)
    _label_stops(axes, points, visited, idle, notes)
    # A degree of longitude is shorter than one of latitude.
    aspect = 1 / max(0.05, math.cos(math.radians(points[:, 1].mean()))) if instance.network.degrees else 1.0
    axes.set_aspect(aspect, adjustable="datalim")
    if instance.network.degrees:
        axes.set(xlabel="longitude", ylabel="latitude")
    axes.margins(0.06)
    if instance.network.coordinates is None:
        axes.set(xticks=[], yticks=[])
    finish(axes, _title(instance, report, bool(owners)))


def _customers_names(instance: Instance) -> dict[int, str]:
    customers = getattr(instance, "customers", ())
    if isinstance(instance, RoamingInstance) or len(customers) > _MOST_LONG_LABELS:
        return {}
    return {number: short_name(getattr(each, "name", None)) for number, each in enumerate(customers, start=1)}


def _title(instance: Instance, report: Report | None, with_owners: bool) -> str:
    title = "Routes" if report is not None else "Locations"
    if report is not None and isinstance(instance, RoamingInstance):
        title += ", labelled by location (customer)" if with_owners else ", labelled by location"
    return title + (" (positions fitted to the matrix)" if instance.network.coordinates is None else "")


def _mark(axes: Axes, points: Floats, **style: Any) -> None:
    axes.scatter(points[:, 0], points[:, 1], **style)


def _draw_background(
    axes: Axes, instance: Instance, points: Floats, idle: set[Stop], size: float, planned: bool
) -> None:
    """All that the routes leave out."""
    if requests := possible_requests(instance):
        _mark(axes, points[requests], marker="+", s=size * 1.5, color=MUTED, linewidths=0.9, label="possible request")
    if idle:
        places = points[sorted({location for _, location in idle})]
        if isinstance(instance, SSVRPTWCR):
            name = "unused waiting site" if planned else "waiting site"
            _mark(axes, places, s=size * 1.5, facecolors="none", edgecolors=MUTED, label=name)
        else:
            _mark(axes, places, s=size * 0.6, color=FAINT, label="not visited" if planned else "location")
    if itineraries := [points[places] for places in places_of_customers(instance).values() if len(places) > 1]:
        axes.add_collection(LineCollection(itineraries, colors=FAINT, linewidths=0.6, zorder=0, label="itinerary"))


def _trips(day: Timetable) -> Iterator[list[int]]:
    """The locations of each trip, from the depot to the depot."""
    trip = [day.depot]
    for visit in day.visits:
        trip.append(visit.location)
        if not visit.stop:
            yield trip
            trip = [0]


def _draw_route(axes: Axes, points: Floats, day: Timetable, size: float, dashed: bool) -> None:
    colour, trips = colour_of(day.route), list(_trips(day))
    for index, trip in enumerate(trips):
        path, style = points[trip], "--" if dashed else _TRIP_STYLES[index % len(_TRIP_STYLES)]
        axes.plot(*path.T, color=colour, linewidth=1.2 if size > 10 else 0.7, linestyle=style)
        _mark(axes, path[1:-1], s=size, color=colour, zorder=3)
        name = f"trip {index + 1}" if len(trips) > 1 else vehicle_of(day)
        _show_direction(axes, path, colour, size, name if size > 10 else "")


def _show_direction(axes: Axes, path: Floats, colour: str, size: float, name: str) -> None:
    """An open arrowhead on the longest leg, where there is room. A filled triangle would seem to point three ways."""
    tail, head = max(pairwise(path), key=lambda leg: math.dist(*leg))
    if math.dist(tail, head):
        tip, behind = tail + 0.6 * (head - tail), tail + 0.59 * (head - tail)
        arrow = {"arrowstyle": "->,head_length=0.6,head_width=0.25", "shrinkA": 0, "shrinkB": 0, "color": colour}
        axes.annotate("", tuple(tip), tuple(behind), arrowprops=arrow | {"mutation_scale": 8 + size / 3})
        if name:
            _write(axes, name, tuple(tip), colour, (8, 4))


def _locations_at_fault(instance: Instance, report: Report) -> Iterator[int]:
    places = {(day.route, visit.stop): visit.location for day in report.timetables for visit in day.visits}
    customers = places_of_customers(instance)
    for fault in report.violations:
        if fault.kind == "missing" and fault.stop:
            yield from customers.get(fault.stop, ())
        elif fault.route and fault.stop and (fault.route, fault.stop) in places:
            yield places[fault.route, fault.stop]


def _label_stops(axes: Axes, points: Floats, visited: set[Stop], idle: set[Stop], notes: dict[int, str]) -> None:
    """Each stop by its entry in a plan. Those left out are grey and below, as they may share a point with a visit."""
    above, below = _names_by_point(points, visited, notes), _names_by_point(points, idle, {} if visited else notes)
    for point, names in above.items() if len(above) <= _MOST_LABELS else ():
        _write(axes, names, point, "black", (4, 4))
    for point, names in below.items() if len(above | below) <= _MOST_LABELS else ():
        _write(axes, names, point, MUTED, (4, -9))


def _names_by_point(points: Floats, stops: set[Stop], notes: dict[int, str]) -> dict[tuple[float, float], str]:
    names = defaultdict(list)
    for stop, location in sorted(stops):
        x, y = points[location].round(6)
        names[x, y].append(f"{stop}{notes.get(stop, '')}")
    return {point: ", ".join(here[:4]) + ("..." if len(here) > 4 else "") for point, here in names.items()}


def _write(axes: Axes, text: str, point: tuple[float, float], colour: str, shift: tuple[int, int]) -> None:
    """On white, over the lines and under the dots. An outline would turn the text of an SVG into paths."""
    axes.annotate(text, point, shift, textcoords="offset points", color=colour, fontsize=7, bbox=_BACKING, zorder=2.5)
