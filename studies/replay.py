"""Plays plans on given days, observed or drawn, by the same evaluators and simulators that define the problems."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..instances.base import Instance
from ..instances.chance_vrptw import ChanceVRPTW
from ..instances.errors import InputError
from ..instances.fields import Floats
from ..instances.generators.vrptw import with_paper_settings as nominal
from ..instances.logs.days import Log
from ..instances.logs.estimation import whole_demands, with_demands, with_times
from ..instances.logs.logs import Logs
from ..instances.logs.requests import appearances, presence
from ..instances.plan import Plan
from ..instances.record import Fields, fields_of
from ..instances.ss_vrptw_cr import SSVRPTWCR
from ..instances.vrpsd import VRPSD
from ..instances.vrptw import DeliveryInstance
from ..models.catalog import evaluate, simulator_of
from ..models.report import Report
from ..models.ss_vrptw_cr.simulate import play as play_requests
from ..models.ss_vrptw_cr.wait_and_serve import wait_and_serve
from ..models.vrpsd.simulate import play as play_demands

Quantities = dict[str, Floats]  # each by day

_BY_TIME = ("window", "horizon", "duration")
_REPLAYED = {"stochastic-vrprdl": "times", "ss-vrptw-cr": "requests", "vrpsd": "demands"}  # where it is one log alone


class Day(NamedTuple):
    """None leaves the instance's own values."""

    times: Floats | None
    demands: Floats | None


def replay(instance: Instance, plan: Plan, logs: Logs, most: int) -> tuple[Sequence[str], Quantities]:
    """The last days of the logs, and what a plan achieves on each."""
    _require_match(instance, logs)
    return logs.days[-most:], _replayed(instance, plan, logs.origin or logs, logs.days[-most:])


def _replayed(instance: Instance, plan: Plan, logs: Logs, days: Sequence[str]) -> Quantities:
    if isinstance(instance, SSVRPTWCR):
        return _of_waiting(instance, plan, logs, days)
    if isinstance(instance, VRPSD):
        rows = _rows(logs.demands, days)
        logs.note(_log(logs.demands), logs.loads.gaps_on(rows))
        return play_demands(instance, plan, whole_demands(logs)[rows].astype(np.int64))
    if instance.problem == "stochastic-vrprdl":
        changes = ({"scenarios": [day.times], "disruption": None} for day in observed_days(logs, days))
        return _on_certain_days(instance, plan, changes)
    if instance.problem == "ptsptw":
        return _on_certain_days(instance, plan, _tour_days(instance, logs, days))
    return drive_through(instance, [plan], observed_days(logs, days))[0]


def _require_match(instance: Instance, logs: Logs) -> None:
    if not isinstance(logs, Logs):
        raise InputError(f"logs: must be what read_logs gives, not {logs!r:.40}")
    sizes = {(each.network.size, len(getattr(each, "customers", ()))) for each in (instance, logs.instance)}
    if len(sizes) > 1:
        raise InputError("logs: were read for an instance with other locations or customers")
    if instance.problem == "same-day":
        raise InputError("same-day has no plans to replay; use `routeproof dispatch`")
    if logs.requests and (instance.problem != logs.instance.problem):
        raise InputError(f"logs: these requests were read for {logs.instance.problem}, not {instance.problem}")
    if kind := _REPLAYED.get(instance.problem):
        if (used := getattr(logs, kind)) is None:
            raise InputError(f"{instance.problem} is replayed on observed {kind}; add --observed-{kind}")
        for log in (log for log in logs if log is not used):
            logs.note(log, f"is not replayed: in {instance.problem} only the {kind} vary from day to day")
    for log in logs:
        if left := len(log.days) - len(logs.days):
            logs.note(log, f"{left:,} of its days are not replayed, as another log lacks them")


def _log(log: Log | None) -> Log:
    assert log is not None
    return log


def _rows(log: Log | None, days: Sequence[str]) -> list[int]:
    position = {day: at for at, day in enumerate(_log(log).days)}
    return [position[day] for day in days]


def observed_days(logs: Logs, days: Sequence[str], with_loads: bool = True) -> Iterator[Day]:
    times = _rows(logs.times, days) if logs.times else []
    demands = _rows(logs.demands, days) if logs.demands and with_loads else []
    if times:
        logs.note(_log(logs.times), logs.travel.gaps_on(times))
    if demands:
        logs.note(_log(logs.demands), logs.loads.gaps_on(demands))
    for at in range(len(days)):
        yield Day(logs.travel.on_day(times[at]) if times else None, logs.loads.by_day[demands[at]] if demands else None)


def drive_through(instance: Instance, plans: Sequence[Plan], days: Iterable[Day]) -> list[Quantities]:
    """Every plan on the same days. A vehicle keeps its route and its type, waits if early, and goes on if late."""
    certain = nominal(instance) if isinstance(instance, DeliveryInstance) else instance
    typed = [plan.replace(types=plan.types or evaluate(instance, plan).types_of(len(plan.routes))) for plan in plans]
    found: list[list[dict[str, float]]] = [[] for _ in plans]
    for times, demands in days:
        changes: Fields = {} if times is None else {"network": with_times(instance, times)}
        today = certain.replace(**changes | ({} if demands is None else {"customers": with_demands(certain, demands)}))
        for plan, rows in zip(typed, found, strict=True):
            rows.append(_outcome(instance, evaluate(today, plan)))
    return list(map(_stacked, found))


def _outcome(instance: Instance, report: Report) -> dict[str, float]:
    late = sum(violation.kind in _BY_TIME for violation in report.violations)
    overloaded = sum(violation.kind == "capacity" for violation in report.violations)
    cost = report.value or 0.0
    if isinstance(instance, ChanceVRPTW):
        visits = [visit for day in report.timetables for visit in day.visits]
        away = sum(day.visits[-1].arrival - day.leaves for day in report.timetables)
        driving = away - sum(visit.departure - visit.arrival for visit in visits)
        cost = driving + instance.waiting_cost * sum(visit.start - visit.arrival for visit in visits)
    shares = {"no failure": report.feasible, "demand failure": overloaded > 0, "time failure": late > 0}
    return {"objective": cost, **shares, "overloaded routes": overloaded, "late stops": late}


def _stacked(days: Sequence[Mapping[str, float]]) -> Quantities:
    return {name: np.array([day[name] for day in days], np.float64) for name in days[0]}


def _on_certain_days(instance: Instance, plan: Plan, days: Iterable[Fields]) -> Quantities:
    """Each day is an instance in which nothing else can happen, so one random day of it is that day."""
    simulator, rng = simulator_of(instance), np.random.default_rng(0)
    assert simulator is not None
    played = (simulator.simulate(instance.replace(**changes), plan, 1, rng) for changes in days)
    return _stacked([{name: values[0] for name, values in day.items()} for day in played])


def _tour_days(instance: Instance, logs: Logs, days: Sequence[str]) -> Iterator[Fields]:
    log = logs.requests or logs.demands
    if log is None:
        raise InputError("ptsptw is replayed on who was present; add --observed-requests or --observed-demands")
    customers = [fields_of(customer) for customer in getattr(instance, "customers", ())]
    present = presence(log, instance)[_rows(log, days)].astype(np.float64).tolist()
    for day, flags in zip(observed_days(logs, days, with_loads=False), present, strict=True):
        changes = {"customers": [each | {"probability": flag} for each, flag in zip(customers, flags, strict=True)]}
        yield changes | ({} if day.times is None else {"network": with_times(instance, np.round(day.times))})


def _of_waiting(instance: SSVRPTWCR, plan: Plan, logs: Logs, days: Sequence[str]) -> Quantities:
    """A request that the instance does not foresee is assigned to no vehicle, and so is rejected."""
    rows = _rows(logs.requests, days)
    appeared, unforeseen = appearances(_log(logs.requests), instance, logs.bin_width)
    appeared, unforeseen = appeared[rows], unforeseen[rows]
    foreseen = appeared.sum(axis=1)
    return {
        "objective": unforeseen + foreseen - play_requests(instance, plan, appeared).sum(axis=1),
        "requests": unforeseen + foreseen,
        "unforeseen requests": unforeseen,
        "foreseen requests rejected by wait-and-serve": 1.0 * foreseen - wait_and_serve(instance, appeared).sum(axis=1),
    }
