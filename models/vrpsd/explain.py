"""Each route's chance of failure and restocking thresholds, by following the distribution of its load forward."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...instances.demands import Outcomes
from ...instances.fields import Flags, Floats
from ...instances.plan import Plan
from ...instances.vrpsd import VRPSD
from ..report import Report, Table, Timetable
from .evaluate import balances_after, best_policy, refills, trips_by_day

Row = tuple[str | float | None, ...]


class Risks(NamedTuple):
    route: float  # the chance of at least one failure, that is, of a demand above the load
    failing: list[float]  # by stop
    restocking: list[float]  # after each stop but the last
    restocks: list[Flags]


def explain(instance: VRPSD, plan: Plan, report: Report) -> Report:
    if not report.timetables:
        return report
    timetables, routes, thresholds = [], list[Row](), list[Row]()
    for day in report.timetables:
        risks = _by_day(instance, day.stops) if instance.scenarios is not None else _by_load(instance, day.stops)
        timetables.append(_with_risks(day, risks))
        routes.append((str(day.route), day.figures["expected recourse"], risks.route))
        for stop, restocks, chance in zip(day.stops, risks.restocks, risks.restocking, strict=False):
            if restocks.any():
                thresholds.append((str(day.route), str(stop), _as_ranges(restocks), chance))
    columns = "route", "expected recourse", "chance of failure"
    tables = [Table("Recourse. A route fails where a demand exceeds the load", columns, tuple(routes))]
    if instance.recourse == "restock":
        title = "Restocking thresholds. After other customers the vehicle drives straight on"
        tables.append(Table(title, ("route", "after customer", "restock at a load of", "chance"), tuple(thresholds)))
    return replace(report, timetables=tuple(timetables), tables=(*report.tables, *tables))


def _with_risks(day: Timetable, risks: Risks) -> Timetable:
    served = zip(day.visits, risks.failing, strict=False)
    visits = [replace(visit, figures={"chance of failure": chance}) for visit, chance in served]
    return replace(day, visits=(*visits, day.visits[-1]))


def _as_ranges(restocks: Flags) -> str:
    """Such as `0 to 7`. Without the triangle inequality there can be several ranges."""
    ends = np.flatnonzero(np.diff(restocks, prepend=False, append=False)).reshape(-1, 2)
    return ", ".join(str(first) if past == first + 1 else f"{first} to {past - 1}" for first, past in ends)


def _by_day(instance: VRPSD, stops: Sequence[int]) -> Risks:
    failed = trips_by_day(instance, stops) > 0
    return Risks(float(failed.any(axis=1).mean()), failed.mean(axis=0).tolist(), [], [])


def _by_load(instance: VRPSD, stops: Sequence[int]) -> Risks:
    """`loads` is the distribution of the load, and `unfailed` its part from the days without a failure so far."""
    restocks = best_policy(instance, stops).restocks
    loads = unfailed = (np.arange(instance.capacity + 1) == instance.capacity).astype(np.float64)
    first_failures, failing, restocking = 0.0, [], []
    for place, stop in enumerate(stops):
        met, missed = _served(loads, instance.outcomes[stop])
        unfailed, first = _served(unfailed, instance.outcomes[stop])
        loads, first_failures = met + missed, first_failures + float(first.sum())
        failing.append(float(missed.sum()))
        if place < len(restocks):
            restocking.append(float(loads[restocks[place]].sum()))
            loads, unfailed = _restocked(loads, restocks[place]), _restocked(unfailed, restocks[place])
    return Risks(min(1.0, first_failures), failing, restocking, restocks)


def _served(loads: Floats, demand: Outcomes) -> tuple[Floats, Floats]:
    """The chance of each load afterwards: on days when the load met the demand, and on days when it did not."""
    capacity, met, missed = len(loads) - 1, np.zeros(len(loads)), np.zeros(len(loads))
    for balances, chances in balances_after(demand, capacity):
        weights, trips = np.convolve(loads, chances[::-1]), refills(balances, capacity)
        met += np.bincount(balances + trips * capacity, weights * (trips == 0), len(loads))
        missed += np.bincount(balances + trips * capacity, weights * (trips > 0), len(loads))
    return met, missed


def _restocked(loads: Floats, restocks: Flags) -> Floats:
    after = np.where(restocks, 0.0, loads)
    after[-1] += loads[restocks].sum()
    return after
