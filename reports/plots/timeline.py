"""A row for each stop, route by route: its window, the wait, the service, and any violation."""

import math
from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, MultipleLocator

from ...instances.base import Instance
from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.ptsptw import PTSPTW
from ...models.clock import clock_time
from ...models.report import Report, Timetable, Visit
from .style import FAULT, colour_of, finish, key, short_name, vehicle_of

MOST_LABELS = 130
_WINDOW = "#d9d9d9"
_Row = tuple[Timetable, Visit]


def rows_of(report: Report) -> list[_Row]:
    return [(day, visit) for day in report.timetables for visit in day.visits]


def draw_timeline(axes: Axes, instance: Instance, report: Report) -> None:
    rows = rows_of(report)
    labelled = len(rows) <= MOST_LABELS
    thickness = 5.0 if labelled else max(0.4, 600 / len(rows))
    end = _end_of_axis(rows)
    windows = [(row, *visit.window) for row, (_, visit) in enumerate(rows) if visit.window]
    if windows:
        heights, opens, closes = zip(*windows, strict=True)
        axes.hlines(heights, opens, [min(time, end) for time in closes], _WINDOW, linewidth=1.5 * thickness)
        key(axes, "window", _WINDOW, 6)
    top = 0
    for day in report.timetables:
        _draw_day(axes, day, top, thickness)
        top += len(day.visits)
    key(axes, "drive, wait", "grey", 1)
    key(axes, "stay", "grey", 4)
    _draw_worst_cases(axes, rows, thickness)
    _draw_faults(axes, report, rows, thickness)
    if labelled:
        axes.set_yticks(range(len(rows)), [name for day in report.timetables for name in _names(day)], fontsize=7)
        for label, (day, _) in zip(axes.get_yticklabels(), rows, strict=True):
            label.set_color(colour_of(day.route))
    else:
        axes.set(yticks=[], ylabel="stops, route by route")
    start = min(day.leaves for day in report.timetables)
    axes.set(xlim=(start - 0.01 * (end - start or 1), end), ylim=(len(rows) - 0.3, -1.2), xlabel="time")
    if report.clock:
        _show_clock_times(axes, end - start)
    axes.tick_params(axis="y", length=0)
    finish(axes, _title(instance))


def _show_clock_times(axes: Axes, minutes: float) -> None:
    steps = (1, 5, 10, 15, 30, 60, 120, 180, 360, 720)
    step = next((step for step in steps if minutes <= 6 * step), 1440 * math.ceil(minutes / 1440 / 6))
    axes.xaxis.set_major_locator(MultipleLocator(step))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda time, _: clock_time(time)))


def _title(instance: Instance) -> str:
    if isinstance(instance, PTSPTW):
        return "Timeline: means over the random days on which each customer is present"
    return "Timeline: means over random days" if isinstance(instance, ChanceVRPTW) else "Timeline"


def _names(day: Timetable) -> Iterator[str]:
    """The label of each row. The first of a route, or of a later trip, says so."""
    heading, trip = f"route {day.route}, {vehicle_of(day)}".removesuffix(", ") + ":  ", 1
    for visit in day.visits:
        yield f"{heading}{visit.stop or ('depot' if day.returns else 'end')}{short_name(visit.name)}"
        trip += not visit.stop
        heading = "" if visit.stop else f"trip {trip}:  "


def _latest_start(visit: Visit) -> float:
    return visit.figures.get("worst start", visit.start)


def _end_of_axis(rows: list[_Row]) -> float:
    """Past all that happens, and past the windows that close soon after. A far horizon would squeeze the rest."""
    last = max(max(visit.departure, _latest_start(visit)) for _, visit in rows) or 1.0
    closings = [visit.window[1] for _, visit in rows if visit.window and visit.window[1] <= 1.5 * last]
    return 1.03 * max([last, *closings])


def _draw_day(axes: Axes, day: Timetable, top: int, thickness: float) -> None:
    colour, heights = colour_of(day.route), range(top, top + len(day.visits))
    times, levels = [day.leaves], [top - 0.8]
    for height, visit in zip(heights, day.visits, strict=True):
        if visit.arrival < times[-1]:  # means over different days need not be in order, so break the line
            times, levels = [*times, math.nan], [*levels, math.nan]
        times += [visit.arrival, visit.departure]
        levels += [height, height]
    axes.plot(times, levels, color=colour, linewidth=min(1.0, thickness))
    starts, ends = [visit.start for visit in day.visits], [visit.departure for visit in day.visits]
    axes.hlines(heights, starts, ends, colour, linewidth=0.65 * thickness)
    axes.scatter(starts, heights, marker="|", s=thickness**2, color=colour, zorder=3)  # shows a stay of no length


def _draw_worst_cases(axes: Axes, rows: list[_Row], thickness: float) -> None:
    if heights := [row for row, (_, visit) in enumerate(rows) if "worst start" in visit.figures]:
        times = [_latest_start(rows[row][1]) for row in heights]
        axes.scatter(times, heights, marker="d", s=0.4 * thickness**2, color="black", zorder=4, label="worst start")


def _draw_faults(axes: Axes, report: Report, rows: list[_Row], thickness: float) -> None:
    """A cross at each stop at fault, joined to the end of its window if it is late."""
    faulty = {(fault.route, fault.stop) for fault in report.violations}
    marked = [
        (row, visit)
        for row, (day, visit) in enumerate(rows)
        if (day.route, visit.stop) in faulty and (visit.stop or visit is day.visits[-1])
    ]
    if marked:
        heights, times = [row for row, _ in marked], [_latest_start(visit) for _, visit in marked]
        closes = [
            min(time, visit.window[1]) if visit.window else time for time, (_, visit) in zip(times, marked, strict=True)
        ]
        axes.hlines(heights, closes, times, FAULT, linewidth=1.5, zorder=4)
        axes.scatter(
            times, heights, marker="x", s=max(14, 1.8 * thickness**2), color=FAULT, zorder=5, label="violation"
        )
