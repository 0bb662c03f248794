"""Results and reports as a person reads them. One display serves all problems."""

from collections.abc import Iterable, Mapping, Sequence

from ..algorithms.result import Result
from ..instances.base import Instance, depot_note
from ..models.catalog import check
from ..models.clock import clock_time, in_clock_times
from ..models.report import Report, Timetable, Visit
from ..models.user_rule import GivenRule
from .text import Cell, counted, number, percent, say, show_table

_STYLES = {"optimal": "bold green", "feasible": "bold yellow", "infeasible": "bold red", "unknown": "bold yellow"}


def headline(instance: Instance, fallback: str = "instance") -> str:
    kind = "customer" if hasattr(instance, "customers") else "request"
    size = counted(len(getattr(instance, f"{kind}s") or ()), kind)
    distances = f"rounding {rounding}" if (rounding := instance.network.convention) else "distances as given"
    distances = "great-circle kilometres" if instance.network.degrees else distances
    return f"{instance.name or fallback}: {instance.problem}, {size}, {distances}"


def show_headline(instance: Instance, fallback: str = "instance") -> None:
    say(headline(instance, fallback), "bold")
    if note := depot_note(instance):
        say(note)


def summary(result: Result) -> str:
    if result.status == "infeasible":
        return f"infeasible: {result.reason}"
    parts = ["no plan found"]
    if result.vehicles is not None:
        parts = [f"objective {number(result.objective)}", counted(result.vehicles, "vehicle")]
    if result.status != "optimal":
        if result.vehicles_bound is not None:
            parts.append(f"at least {counted(result.vehicles_bound, 'vehicle')} needed")
        parts.append("no bound" if result.bound is None else f"bound {number(result.bound)}")
        if result.gap is not None:
            parts.append(f"gap {percent(result.gap)}")
    return f"{result.status}: {', '.join(parts)}"


def effort(result: Result) -> str:
    parts = [result.method, f"{result.seconds:.2f} s"]
    if result.rule:
        parts.append(f"rule {result.rule}")
    if nodes := result.statistics.get("nodes"):
        parts.append(counted(int(nodes), "node"))
    if result.stopped:
        parts.append("interrupted" if result.stopped == "interrupt" else f"stopped by the {result.stopped}")
    return ", ".join(parts)


def show_result(
    instance: Instance, result: Result, fallback: str = "instance", *, timetable: bool = False, rule: GivenRule = None
) -> None:
    show_headline(instance, fallback)
    finding = in_clock_times(summary(result)) if instance.network.clock else summary(result)
    say(f"{finding} ({effort(result)})", _STYLES[result.status])
    if result.reason and result.status != "infeasible":
        say(result.reason)
    if result.rule_not_compiled:
        say(f"the rule ran as Python, which is slower: {result.rule_not_compiled}")
    if result.routes is not None:
        show_report(check(instance, result, rule=rule), result.waits, timetable=timetable)


def show_report(report: Report, waits: Sequence[Sequence[float]] | None, *, timetable: bool = False) -> None:
    """One row for each route, the plan's own figures and tables, and on request a row for each stop."""
    if report.timetables:
        names = _names(day.figures for day in report.timetables)
        types = ["type"] if report.timetables[0].vehicle_type is not None else []
        end = "back" if all(day.returns for day in report.timetables) else "ends"
        columns = ("route", *types, "stops", *(["waits"] if waits else []), "leaves", end, *names)
        show_table(columns, [_route_row(day, waits, names, report.clock) for day in report.timetables])
    if report.figures:
        say(", ".join(f"{name} {number(value)}" for name, value in report.figures.items()))
    for findings in report.tables:
        show_table(findings.columns, findings.rows, findings.title, decimals=4)
    for day in report.timetables if timetable else ():
        _show_timetable(day, report.clock)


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


def _show_timetable(day: Timetable, clock: bool) -> None:
    names = _names(visit.figures for visit in day.visits)
    rows: list[list[Cell]] = [
        [
            _label(visit) if visit.stop else "depot" if day.returns else "end",
            *_times(clock, *_hours(visit, clock), visit.arrival, visit.start, visit.departure),
            visit.load,
            *map(visit.figures.get, names),
        ]
        for visit in day.visits
    ]
    columns = ("stop", "opens", "closes", "arrives", "starts", "leaves", "load", *names)
    show_table(columns, rows, f"route {day.route}")


def show_line(instance: Instance, result: Result, file: str, *, resumed: bool = False) -> None:
    """One result of a batch."""
    notes = [effort(result)]
    if rounding := instance.network.convention:
        notes.append(f"rounding {rounding}")
    if note := depot_note(instance):
        notes.append(note)
    if resumed:
        notes.append("from the results file")
    say(f"{file}: {summary(result)} ({', '.join(notes)})", _STYLES[result.status].removeprefix("bold "))
