"""A verdict on a plan, as a person reads it."""

from collections import Counter

from ..models.catalog import check
from ..studies.validation.verdict import Verdict
from .tables import effort, show_report, summary
from .text import counted, number, percent, say


def show_verdict(label: str, verdict: Verdict, *, timetable: bool = False) -> None:
    report = verdict.report
    if verdict.feasible:
        worth = f"objective {number(verdict.objective)}, {counted(report.vehicles, 'vehicle')}"
        say(f"{label}: feasible: {worth}", "bold green")
    else:
        say(f"{label}: infeasible: {counted(len(report.violations), 'violation')}", "bold red")
    for message, times in Counter(map(str, report.violations)).items():
        say(f"  {message}" + (f" ({times} times)" if times > 1 else ""))
    if verdict.claimed is not None:
        say(verdict.claim_fault or f"the claimed cost {verdict.claimed:.10g} is right", _style(verdict.claim_fault))
    show_report(report, verdict.plan.waits, timetable=timetable)
    if verdict.proof:
        say(f"{_standing(verdict)} ({effort(verdict.proof)})", "bold")
    if better := verdict.better_plan:
        say(f"a better plan is {summary(better)}")
        show_report(check(verdict.instance, better, rule=verdict.rule), better.waits, timetable=timetable)


def _style(fault: str | None) -> str:
    return "yellow" if fault else ""


def _standing(verdict: Verdict) -> str:
    if verdict.proof and verdict.proof.status == "infeasible":
        return f"no plan is feasible: {verdict.proof.reason}"
    if verdict.optimal:
        return "this plan is optimal"
    if verdict.extra_vehicles:
        return f"this plan uses {counted(verdict.extra_vehicles, 'vehicle')} more than needed"
    if verdict.optimum is not None:
        gap = "" if verdict.gap is None else f"; this plan's gap is {percent(verdict.gap)}"
        return f"the optimum is {number(verdict.optimum)}{gap}"
    if verdict.bound is None:
        return "the optimum is not proven, and there is no bound; try an exact method with more time"
    fleet = " for this number of vehicles" if verdict.instance.vehicles_first else ""
    gap = "" if verdict.gap is None else f", so this plan's gap{fleet} is at most {percent(verdict.gap)}"
    return f"the optimum is not proven; the bound is {number(verdict.bound)}{gap}"
