"""The Monte Carlo test of Hu et al. (2018): how many windows a plan misses on a random day.

Each travel time and demand is normal, independent and cut off at 0, with its nominal value as the mean and its
deviation as the standard deviation. Budgets play no part. V0, V1 and V2 say whether there are at most 0, 1 or 2
misses: customers reached late or short of goods, and vehicles back after the horizon. The paper does not say that
late returns count, but its figures for the C instances come out only if they do. An optional customer
who is left out is no miss.
"""

from collections.abc import Sequence

import numpy as np

from ...instances.fields import TOLERANCE, Flags, Floats
from ...instances.plan import Plan
from ...instances.robust_vrptw import RobustVRPTW
from ...instances.vehicles import Vehicle
from .evaluate import evaluate, legs_of


def simulate(instance: RobustVRPTW, plan: Plan, days: int, rng: np.random.Generator) -> dict[str, Floats]:
    report = evaluate(instance, plan)
    left_out = sum(found.kind == "missing" for found in report.violations)
    failed, by_demand, by_time = (np.full(days, float(left_out)) for _ in range(3))
    back_late = np.zeros(days)
    for day in report.timetables:
        route, vehicle = day.stops, instance.types[day.vehicle_type or 0]
        short, late = _short_of_goods(instance, route, vehicle, days, rng), _late(instance, route, vehicle, days, rng)
        failed += (short | late[:-1]).sum(axis=0)
        by_demand += short.sum(axis=0)
        by_time += late.sum(axis=0)
        back_late += late[-1]
    quantities: dict[str, Floats] = {}
    for cause, counts in (("", failed + back_late), (" demand", by_demand), (" time", by_time)):
        quantities |= {f"V{most}{cause}": (counts <= most).astype(np.float64) for most in range(3)}
    return quantities | {"customers failed": failed, "vehicles back late": back_late}


def _draw(nominal: float, deviation: float, days: int, rng: np.random.Generator) -> Floats:
    return np.maximum(0.0, rng.normal(nominal, deviation, days))


def _short_of_goods(
    instance: RobustVRPTW, route: Sequence[int], vehicle: Vehicle, days: int, rng: np.random.Generator
) -> Flags:
    """By stop and day, whether the demands up to that stop exceed the capacity."""
    demands = [
        _draw(instance.customers[stop - 1].demand, instance.demand_deviations[stop], days, rng) for stop in route
    ]
    return np.cumsum(demands, axis=0) - vehicle.capacity > TOLERANCE


def _late(instance: RobustVRPTW, route: Sequence[int], vehicle: Vehicle, days: int, rng: np.random.Generator) -> Flags:
    """By stop and day, whether the window is missed; the last row is the return. A late stop still takes its time."""
    clock, late = np.full(days, vehicle.shift[0]), []
    for stop, leg in zip([*route, 0], legs_of(instance, route, vehicle), strict=True):
        clock = clock + _draw(*leg, days, rng)
        opens, closes = instance.customers[stop - 1].window if stop else vehicle.shift
        late.append(clock - closes > TOLERANCE)
        clock = np.maximum(clock, opens) + (instance.customers[stop - 1].service if stop else 0.0)
    return np.array(late)
