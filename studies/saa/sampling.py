"""Samples of an instance's distribution: small ones to solve, and large ones to value plans on."""

from collections.abc import Sequence

import numpy as np

from ...algorithms.stochastic_vrprdl.costing import along
from ...algorithms.stochastic_vrprdl.data import days_of, new_workspace
from ...algorithms.stochastic_vrprdl.recourse import add_daily_costs
from ...instances.fields import Floats
from ...instances.plan import Plan
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...instances.vrprdl import VRPRDL
from ...models.stochastic_vrprdl.scenarios import scenarios_of
from ...models.vrprdl.nodes import routes_of, stops_of

_TIMES_AT_ONCE = 500_000  # travel times held in memory, unless a single scenario has more


def sampled(instance: StochasticVRPRDL, size: int, seed: int) -> StochasticVRPRDL:
    """The instance with fresh scenarios. Given scenarios are drawn with replacement."""
    if instance.disruption:
        return instance.replace(disruption=instance.disruption.to_dict() | {"count": size, "seed": seed})
    rng = np.random.default_rng(seed)
    return instance.replace(scenarios=[instance.random_day(rng) for _ in range(size)])


def at_mean_times(instance: StochasticVRPRDL) -> VRPRDL:
    """The deterministic instance that a planner who knows only the mean times would solve."""
    if instance.disruption:
        means = instance.network.times * (1 + instance.disruption.congestion)
    else:
        means = sum(instance.each_scenario(), np.zeros_like(instance.network.times)) / instance.scenario_count
    return VRPRDL(
        **{name: getattr(instance, name) for name in ("name", "horizon", "vehicles", "capacity", "objective")},
        network={"distance": instance.network.distances, "travel_time": means},
        customers=[customer.model_dump(exclude={"penalty"}) for customer in instance.customers],
    )


def daily_costs(instance: StochasticVRPRDL, plans: Sequence[Plan], days: int, rng: np.random.Generator) -> list[Floats]:
    """What each feasible plan costs on each of the same random days. The days are drawn a few at a time."""
    paid = stops_of(instance).distance * (not instance.charges_travel)
    routes = [[tuple(route) for route in routes_of(instance, plan)] for plan in plans]
    costs = [np.full(days, sum(along(paid, route) for route in plan), np.float64) for plan in routes]
    space = new_workspace(len(instance.customers), np.zeros(1, np.int8))
    batch = max(1, _TIMES_AT_ONCE // instance.network.size**2)
    for done in range(0, days, batch):
        count = min(batch, days - done)
        drawn = days_of(instance, scenarios_of(instance, (instance.random_day(rng) for _ in range(count)), count))
        recourse = {route: np.zeros(count) for plan in routes for route in plan}  # plans share most of their routes
        for route, totals in recourse.items():
            add_daily_costs(drawn, np.array(route, np.int64), space, totals)
        for plan, totals in zip(routes, costs, strict=True):
            totals[done : done + count] += sum(recourse[route] for route in plan)
    return costs
