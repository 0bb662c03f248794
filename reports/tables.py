"""Results and reports as a person reads them. One display serves all problems."""

from collections.abc import Sequence

from ..algorithms.result import Result
from ..instances.base import Instance, depot_note
from ..models.catalog import check
from ..models.clock import in_clock_times
from ..models.report import Report
from ..models.report_tables import route_table, stop_table
from ..models.user_rule import GivenRule
from .text import counted, number, percent, say, show_table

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
        routes = route_table(report, waits)
        show_table(routes.columns, routes.rows)
    if report.figures:
        say(", ".join(f"{name} {number(value)}" for name, value in report.figures.items()))
    for findings in report.tables:
        show_table(findings.columns, findings.rows, findings.title, decimals=4)
    for day in report.timetables if timetable else ():
        stops = stop_table(day, report.clock)
        show_table(stops.columns, stops.rows, stops.title)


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
