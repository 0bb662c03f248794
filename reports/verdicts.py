"""A verdict on a plan, as a person reads it."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from ..models.catalog import check
from ..studies.validation.verdict import Verdict
from .tables import effort, show_report, summary
from .text import counted, number, percent, say


def show_verdict(label: str, verdict: Verdict, *, timetable: bool = False) -> None:
    report = verdict.report
    say(f"{label}: {_finding(verdict)}", f"bold {_colour(verdict)}")
    for message, times in Counter(map(str, report.violations)).items():
        say(f"  {message}" + (f" ({times} times)" if times > 1 else ""))
    for forgiven in report.forgiven:
        say(f"  forgiven: {forgiven}")
    if verdict.claimed is not None:
        say(verdict.claim_fault or f"the claimed cost {verdict.claimed:.10g} is right", _style(verdict.claim_fault))
    if name := verdict.rule_not_applied:
        say(f"this plan was found under the rule {name}, which is not applied here: add --rule FILE.py:NAME", "yellow")
    show_report(report, verdict.plan.waits, timetable=timetable)
    if verdict.proof:
        say(f"{_standing(verdict)} ({effort(verdict.proof)})", "bold")
    if better := verdict.better_plan:
        say(f"a better plan is {summary(better)}")
        show_report(check(verdict.instance, better, rule=verdict.rule), better.waits, timetable=timetable)


def show_verdict_line(label: str, verdict: Verdict) -> None:
    """One verdict of a batch."""
    parts = [_finding(verdict), *map(str, verdict.report.violations[:1])]
    parts += [f"found under the rule {verdict.rule_not_applied}: add --rule"] if verdict.rule_not_applied else []
    say(f"{label}: {'; '.join([*parts, _standing(verdict)] if verdict.proof else parts)}", _colour(verdict))


def batch_summary(verdicts: Sequence[Verdict]) -> str:
    parts = [f"{sum(each.feasible for each in verdicts):,} of {counted(len(verdicts), 'plan')} feasible"]
    if forgiven := [each.report.most_forgiven for each in verdicts if each.feasible and each.report.forgiven]:
        parts.append(f"{len(forgiven):,} of them forgiven up to {number(max(forgiven), 6)}")
    if any(each.proof for each in verdicts):
        parts.append(f"{sum(bool(each.optimal) for each in verdicts):,} optimal")
        parts.append(f"the optimum proven for {sum(each.optimum is not None for each in verdicts):,}")
    if gaps := [each.gap for each in verdicts if each.gap is not None]:
        parts.append(f"mean gap {percent(fmean(gaps))} over {counted(len(gaps), 'plan')}")
    if wrong := sum(bool(each.claim_fault) for each in verdicts):
        parts.append(f"the claimed cost is not ours for {wrong:,}")
    return ", ".join(parts)


def _finding(verdict: Verdict) -> str:
    report = verdict.report
    if not verdict.feasible:
        return f"infeasible: {counted(len(report.violations), 'violation')}"
    mercy = f" with {number(report.most_forgiven, 6)} forgiven" if report.forgiven else ""
    return f"feasible{mercy}: objective {number(verdict.objective)}, {counted(report.vehicles, 'vehicle')}"


def _colour(verdict: Verdict) -> str:
    return "red" if not verdict.feasible else "yellow" if verdict.report.forgiven else "green"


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
