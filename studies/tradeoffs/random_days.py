"""Random days of an instance's own distribution, for a trade-off that has no logs."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.plan import Plan
from ...instances.robust_vrptw import RobustVRPTW
from ...models.chance_vrptw.simulate import noise_source
from ..replay import Day


def random_days(instance: RobustVRPTW | ChanceVRPTW, plans: Sequence[Plan], count: int, seed: int) -> Iterator[Day]:
    """As `simulate` draws them, but for all plans at once. No time or demand falls below 0."""
    rng, shape = np.random.default_rng(seed), instance.network.times.shape
    if isinstance(instance, RobustVRPTW):
        demands = [customer.demand for customer in instance.customers]
        for _ in range(count):
            times = rng.normal(instance.network.times, instance.time_deviations)
            yield Day(np.maximum(times, 0), np.maximum(rng.normal(demands, instance.demand_deviations[1:]), 0))
        return
    driven = {int(arc) for plan in plans for route in filter(None, plan.routes) for arc in instance.arcs_of(route)}
    arcs = np.array(sorted(driven), np.int64)
    draw = noise_source(instance, arcs, rng)
    for _ in range(count):
        times = instance.means[0].copy()
        times[arcs] += instance.scales[0, arcs] * draw(1)[:, 0]
        yield Day(np.maximum(times, 0).reshape(shape), None)
