"""A report's timetables as tables, for the terminal and for a notebook."""

from collections.abc import Iterable, Mapping, Sequence

from ..instances.display import number
from .clock import clock_time
from .report import Report, Table, Timetable, Visit

Cell = str | float | None


def route_table(report: Report, waits: Sequence[Sequence[float]] | None = None) -> Table:
    """One row for each route."""
    names = _names(day.figures for day in report.timetables)
    types = ["type"] if report.timetables[0].vehicle_type is not None else []
    end = "back" if all(day.returns for day in report.timetables) else "ends"
    columns = ("route", *types, "stops", *(["waits"] if waits else []), "leaves", end, *names)
    return Table("", columns, tuple(tuple(_route_row(day, waits, names, report.clock)) for day in report.timetables))


def stop_table(day: Timetable, clock: bool) -> Table:
    """One row for each stop of a route."""
    names = _names(visit.figures for visit in day.visits)
    rows = tuple(
        (
            _label(visit) if visit.stop else "depot" if day.returns else "end",
            *_times(clock, *_hours(visit, clock), visit.arrival, visit.start, visit.departure),
            visit.load,
            *map(visit.figures.get, names),
        )
        for visit in day.visits
    )
    return Table(f"route {day.route}", ("stop", "opens", "closes", "arrives", "starts", "leaves", "load", *names), rows)


def _names(figures: Iterable[Mapping[str, float]]) -> list[str]:
    return list(dict.fromkeys(name for named in figures for name in named))


def _times(clock: bool, *times: float | None) -> list[Cell]:
    return [clock_time(time) if clock else time for time in times]


def _hours(visit: Visit, clock: bool) -> tuple[float | None, float | None]:
    """A window from 0 is one that is open from the start, which need not be midnight."""
    opens, closes = visit.window or (None, None)
    return (opens or None) if clock else opens, closes


def _label(visit: Visit) -> str:
    return f"{visit.stop} {visit.name}" if visit.name else str(visit.stop)


def _route_row(day: Timetable, waits: Sequence[Sequence[float]] | None, names: list[str], clock: bool) -> list[Cell]:
    stops = (", " if any(visit.name for visit in day.visits) else " ").join(map(_label, day.visits[:-1]))
    types = [] if day.vehicle_type is None else [f"{day.vehicle_type} {day.vehicle_name or ''}".strip()]
    stays = [" ".join(map(number, waits[day.route - 1]))] if waits else []
    times = _times(clock, day.leaves, day.visits[-1].arrival)
    return [day.route, *types, stops, *stays, *times, *map(day.figures.get, names)]
