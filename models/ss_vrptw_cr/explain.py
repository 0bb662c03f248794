"""What a plan gains over wait-and-serve, whose rejections have no formula and are sampled."""

from dataclasses import replace

import numpy as np

from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR
from ..report import Report
from .simulate import batches, draw_days
from .wait_and_serve import wait_and_serve

SAMPLED_DAYS = 10_000


def explain(instance: SSVRPTWCR, plan: Plan, report: Report) -> Report:
    if report.objective is None:
        return report
    rng = np.random.default_rng(0)  # the same days for every plan, so that reports can be compared
    rejected = np.zeros(SAMPLED_DAYS)
    for batch in batches(instance, SAMPLED_DAYS):
        appeared = draw_days(instance, batch.stop - batch.start, rng)
        rejected[batch] = (appeared & ~wait_and_serve(instance, appeared)).sum(axis=1)
    baseline = float(rejected.mean())
    figures = {
        "rejected by wait-and-serve (sampled)": baseline,
        "standard error of that sample": float(rejected.std(ddof=1) / np.sqrt(SAMPLED_DAYS)),
    }
    if baseline > 0:
        figures["gain over wait-and-serve (%)"] = 100 * (baseline - report.objective) / baseline
    return replace(report, figures=report.figures | figures)
