"""From logs to the fields of each problem."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arguments import number
from ..base import Instance
from ..errors import InputError
from ..fields import Floats
from ..generators.catalog import with_paper_settings
from ..record import Fields, fields_of
from .requests import binned_requests, presence, waiting_instance

if TYPE_CHECKING:
    from .logs import Logs

QUANTILE = 0.95
_IN_WHOLE_STEPS = ("ptsptw", "ss-vrptw-cr")
_WITHOUT = {"times": ("vrpsd",), "demands": ("ss-vrptw-cr", "same-day")}
_CERTAIN = {"relative_deviation": 0}


def require_use(problem: str, kinds: list[str]) -> None:
    """Refuse a log that the problem would have to drop."""
    for kind in kinds:
        if problem in _WITHOUT.get(kind, ()):
            raise InputError(f"--observed-{kind}: {problem} does not model them; leave the log out")
    if "requests" in kinds and problem not in _IN_WHOLE_STEPS:
        raise InputError(f"--observed-requests: {problem} does not model them; add --problem ptsptw or ss-vrptw-cr")
    if problem == "ptsptw" and {"demands", "requests"} <= set(kinds):
        raise InputError("ptsptw takes who is present from --observed-requests or from --observed-demands, not both")


def without_uncertainty(
    kinds: list[str], source: Instance, problem: str, changes: Mapping[str, Any]
) -> tuple[Instance, dict[str, Any]]:
    """As `with_paper_settings`, but with the source's objective, and no uncertainty that the paper made up."""
    if "times" in kinds and problem in _IN_WHOLE_STEPS:
        source = source.replace(network=with_times(source, np.round(source.network.times)))
    if problem == "ss-vrptw-cr" and "requests" in kinds:
        return waiting_instance(source), dict(changes)
    instance, others = with_paper_settings(source, problem, changes)
    if problem == "robust-vrptw":
        certain = _CERTAIN | {"budget_share": fields_of(instance)["time_uncertainty"]["budget_share"]}
        objective = getattr(source, "objective", "distance")
        instance = instance.replace(time_uncertainty=certain, demand_uncertainty=certain, objective=objective)
    elif problem == "chance-vrptw":
        instance = instance.replace(time_uncertainty={"relative_std": 0})
    elif problem == "stochastic-vrprdl" and "times" in kinds:
        instance = instance.replace(network=source.network)
    return instance, others


def with_times(instance: Instance, times: Floats) -> Fields:
    return fields_of(instance.network) | {"travel_time": times}


def with_demands(instance: Instance, demands: Floats) -> list[Fields]:
    return _customers_with(instance, "demand", demands.tolist())


def _customers_with(instance: Instance, name: str, values: list[Any]) -> list[Fields]:
    customers = getattr(instance, "customers", ())
    return [fields_of(customer) | {name: value} for customer, value in zip(customers, values, strict=True)]


def estimated(logs: "Logs", quantile: float | None) -> Instance:
    instance, changes = logs.instance, Fields()
    if quantile is not None:
        number("quantile", quantile, 0, 1)
        if instance.problem != "robust-vrptw" and (logs.demands is None or instance.problem in ("vrpsd", "ptsptw")):
            raise InputError("--quantile: applies to robust-vrptw, and to demands that a problem takes as certain")
    if logs.times:
        logs.note(logs.times, logs.travel.gaps_on(range(len(logs.times.days))))
        changes |= _from_times(logs, quantile)
    if instance.problem == "ptsptw" and (log := logs.requests or logs.demands):
        changes["customers"] = _customers_with(instance, "probability", presence(log, instance).mean(axis=0).tolist())
    elif logs.requests:
        changes["requests"] = binned_requests(logs)
    elif logs.demands:
        logs.note(logs.demands, logs.loads.gaps_on(range(len(logs.demands.days))))
        changes |= _from_demands(logs, quantile)
    for name in ("time_uncertainty", "demand_uncertainty"):
        if getattr(getattr(instance, name, None), "relative_deviation", None) == 0:
            changes.setdefault(name, None)
    return instance.replace(**changes)


def _from_times(logs: "Logs", quantile: float | None) -> Fields:
    instance, travel = logs.instance, logs.travel
    if instance.problem == "stochastic-vrprdl":
        return {"scenarios": list(travel.every_day()), "disruption": None}
    means = travel.means()
    changes = {"network": with_times(instance, np.round(means) if instance.problem in _IN_WHOLE_STEPS else means)}
    if instance.problem == "chance-vrptw":
        if len(travel.log.days) < 2:
            raise InputError(f"{travel.log.file}: has one day to plan from, and a covariance needs at least two")
        return changes | {"time_uncertainty": {"observations": travel.every_day()}}
    if instance.problem == "robust-vrptw":
        high = travel.quantiles(QUANTILE if quantile is None else quantile)
        return changes | _deviations(instance, "time_uncertainty", means, high)
    logs.note(travel.log, f"{instance.problem} takes travel times as certain, so it gets their means")
    return changes


def _from_demands(logs: "Logs", quantile: float | None) -> Fields:
    instance, by_day = logs.instance, logs.loads.by_day
    assert logs.demands
    if instance.problem == "vrpsd":
        return _random_demands(instance, whole_demands(logs))
    means = by_day.mean(axis=0)
    high = np.quantile(by_day, QUANTILE if quantile is None else quantile, axis=0)
    types = getattr(instance, "vehicle_types", None) or ()
    if all(getattr(each, "capacity", None) is None for each in (instance, *types)):
        logs.note(logs.demands, "the vehicles have no capacity, so no demand is too large; add --set capacity=NUMBER")
    if instance.problem == "robust-vrptw":
        return {"customers": with_demands(instance, means)} | _deviations(instance, "demand_uncertainty", means, high)
    if quantile is None:
        certain = f"{instance.problem} takes demands as certain, so it gets their means, and busy days may overload it"
        logs.note(logs.demands, f"{certain}; --quantile 0.9 plans for larger ones")
    return {"customers": with_demands(instance, means if quantile is None else high)}


def _deviations(instance: Instance, name: str, means: Floats, high: Floats) -> Fields:
    given = fields_of(instance).get(name) or {"budget_share": 0.3}
    budget = {key: given.get(key) for key in ("budget", "budget_share")}
    return {name: budget | {"deviation": np.maximum(high - means, 0.0)}}


def whole_demands(logs: "Logs") -> Floats:
    assert logs.demands
    by_day = np.where(logs.loads.is_filled, np.round(logs.loads.by_day), logs.loads.by_day)
    for day, customer in np.argwhere(by_day != np.round(by_day))[:1]:
        raise InputError(
            f"{logs.demands.file}: customer {customer + 1} has the demand {by_day[day, customer]:g} on day "
            f"{logs.demands.days[day]}, but vrpsd needs whole numbers; count loads in a smaller unit"
        )
    return by_day


def _random_demands(instance: Instance, by_day: Floats) -> Fields:
    """`restock` needs independent demands, so there each customer gets the distribution of their own days."""
    if getattr(instance, "recourse", None) != "restock":
        return {"scenarios": by_day, "customers": _customers_with(instance, "demand", [0] * by_day.shape[1])}
    tallies = (np.unique(column, return_counts=True) for column in by_day.T)
    laws = [{"values": values.tolist(), "probabilities": (counts / len(by_day)).tolist()} for values, counts in tallies]
    return {"customers": _customers_with(instance, "demand", laws)}
