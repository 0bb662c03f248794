"""Puts the sampled risk beside the approximate one. Sampling informs; it does not change the verdict."""

from dataclasses import replace

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.plan import Plan
from ..report import Report, Table
from .sampling import SAMPLES, sample_route


def explain(instance: ChanceVRPTW, plan: Plan, report: Report) -> Report:
    if not report.timetables:
        return report
    timetables, rows = [], []
    for timetable in report.timetables:
        sampled = sample_route(instance, [visit.stop for visit in timetable.visits[:-1]])
        visits = tuple(
            replace(visit, figures=visit.figures | {"sampled risk": risk})
            for visit, risk in zip(timetable.visits, sampled.stop_risks, strict=True)
        )
        timetables.append(replace(timetable, visits=visits, figures=timetable.figures | {"sampled risk": sampled.risk}))
        verdict = "within the limit" if sampled.accepted else "over the limit"
        rows.append((str(timetable.route), timetable.figures["risk"], sampled.risk, verdict))
    title = (
        f"The verdict rests on the normal approximation; {SAMPLES:,} random days against the limit {instance.risk:g}"
    )
    table = Table(title, ("route", "approximate risk", "sampled risk", "sampled"), tuple(rows))
    return replace(report, timetables=tuple(timetables), tables=(*report.tables, table))
