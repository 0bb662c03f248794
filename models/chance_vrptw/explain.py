"""Puts the sampled risk beside the one that the verdict rests on. Sampling informs; it does not change the verdict."""

from dataclasses import replace

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.plan import Plan
from ..report import Report, Table, Timetable
from .sampling import SAMPLES, sample_route


def explain(instance: ChanceVRPTW, plan: Plan, report: Report) -> Report:
    if not report.timetables:
        return report
    timetables = tuple(_with_sampled_risks(instance, timetable) for timetable in report.timetables)
    rows: list[tuple[str | float, ...]] = []
    for timetable in timetables:
        lines = [(str(visit.stop or "depot"), visit.figures) for visit in timetable.visits]
        if instance.constraint != "single":
            lines.append(("any" if instance.constraint == "joint" else "route", timetable.figures))
        for stop, figures in lines:
            remark = "over the limit" if figures["sampled risk"] > instance.risk else ""
            rows.append((str(timetable.route), stop, figures["risk"], figures["sampled risk"], remark))
    basis, heading = "the normal approximation", "approximate"
    if instance.sample:
        basis, heading = f"the instance's own sample of {instance.sample.days:,} days", "in that sample"
    title = f"Risk of being late (limit {instance.risk:g}). The verdict rests on {basis}"
    table = Table(title, ("route", "stop", heading, f"sampled on {SAMPLES:,} days", ""), tuple(rows))
    return replace(report, timetables=timetables, tables=(*report.tables, table))


def _with_sampled_risks(instance: ChanceVRPTW, timetable: Timetable) -> Timetable:
    sampled = sample_route(instance, timetable.stops)
    visits = tuple(
        replace(visit, figures=visit.figures | {"sampled risk": risk})
        for visit, risk in zip(timetable.visits, sampled.stop_risks, strict=True)
    )
    return replace(timetable, visits=visits, figures=timetable.figures | {"sampled risk": sampled.risk})
