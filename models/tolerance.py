"""Forgives a plan the small excesses that rounding leaves. Only a check does this: a search never sees it."""

import math
from collections.abc import Callable
from dataclasses import replace

from ..instances.base import Instance
from ..instances.fields import LARGEST
from ..instances.plan import Plan
from ..instances.vrptw import MixedFleetInstance
from .report import Report, Violation
from .rules import exceeds

# Limits on times, loads and distances. A count of vehicles or a risk is never forgiven.
_MEASURED = ("window", "horizon", "capacity", "distance", "duration")


def within(tolerance: float, instance: Instance, plan: Plan, evaluate: Callable[[Instance, Plan], Report]) -> Report:
    """The report, with each excess of at most `tolerance` moved from its violations to what is forgiven."""
    report = evaluate(instance, plan)
    if report.feasible or not tolerance:
        return report
    if plan.types is None and isinstance(instance, MixedFleetInstance) and len(instance.types) > 1:
        relaxed = evaluate(_relaxed(instance, tolerance), plan)
        if relaxed.feasible:
            report = evaluate(instance, plan.replace(types=relaxed.types_of(len(plan.routes))))
    if report.value is None:
        return report

    def is_small(found: Violation) -> bool:
        return found.kind in _MEASURED and found.amount is not None and not exceeds(found.amount, tolerance)

    kept = tuple(found for found in report.violations if not is_small(found))
    return replace(report, violations=kept, forgiven=tuple(filter(is_small, report.violations)))


def _relaxed(instance: MixedFleetInstance, tolerance: float) -> MixedFleetInstance:
    """The instance with each limit wider by the tolerance. It serves to find the types of a plan that states none."""

    def wider(limit: float) -> float | None:
        return None if limit == math.inf else min(limit + tolerance, LARGEST)

    customers = [each.to_dict() | {"window": (each.window[0], wider(each.window[1]))} for each in instance.customers]
    types = [
        given.to_dict()
        | {name: wider(getattr(vehicle, name)) for name in ("capacity", "max_distance", "max_duration")}
        | {"shift": (vehicle.shift[0], wider(vehicle.shift[1]))}
        for given, vehicle in zip(instance.vehicle_types or (), instance.types, strict=True)
    ]
    return instance.replace(customers=customers, vehicle_types=types)
