"""The Monte Carlo test of Hu et al. (2018): how many windows a plan misses on a random day.

Each travel time and demand is normal, independent and cut off at 0, with its nominal value as the mean and its
deviation as the standard deviation. Budgets play no part. V0, V1 and V2 say whether there are at most 0, 1 or 2
misses: customers reached late or short of goods, and vehicles back after the horizon. The paper does not say that
late returns count, but its figures for the C instances come out only if they do.
"""

from collections.abc import Sequence

import numpy as np

from ...instances.fields import TOLERANCE, Flags, Floats
from ...instances.plan import Plan
from ...instances.robust_vrptw import RobustVRPTW


def simulate(instance: RobustVRPTW, plan: Plan, days: int, rng: np.random.Generator) -> dict[str, Floats]:
    left_out = len(instance.customers) - len({stop for route in plan.routes for stop in route})
    failed, by_demand, by_time = (np.full(days, float(left_out)) for _ in range(3))
    back_late = np.zeros(days)
    for route in filter(None, plan.routes):
        short, late = _short_of_goods(instance, route, days, rng), _late(instance, route, days, rng)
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


def _short_of_goods(instance: RobustVRPTW, route: Sequence[int], days: int, rng: np.random.Generator) -> Flags:
    """By stop and day, whether the demands up to that stop exceed the capacity."""
    demands = [
        _draw(instance.customers[stop - 1].demand, instance.demand_deviations[stop], days, rng) for stop in route
    ]
    return np.cumsum(demands, axis=0) - instance.load_limit > TOLERANCE


def _late(instance: RobustVRPTW, route: Sequence[int], days: int, rng: np.random.Generator) -> Flags:
    """By stop and day, whether the window is missed; the last row is the return. A late stop still takes its time."""
    clock, here, late = np.zeros(days), 0, []
    for stop in [*route, 0]:
        arc = here, instance.locations[stop]
        clock = clock + _draw(instance.network.times[arc], instance.time_deviations[arc], days, rng)
        opens, closes = instance.customers[stop - 1].window if stop else (0.0, instance.latest_return)
        late.append(clock - closes > TOLERANCE)
        clock, here = np.maximum(clock, opens) + (instance.customers[stop - 1].service if stop else 0.0), arc[1]
    return np.array(late)
