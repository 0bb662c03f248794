"""Scenarios as arrays over nodes, for the formulation and the searches."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...instances.fields import TOLERANCE, Floats
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ..stops import Stops
from ..vrprdl.nodes import by_node, services_of


class Scenarios(NamedTuple):
    """The last index is the scenario. A visit is possible exactly if it starts from `opens` to `closes`."""

    time: Floats
    opens: Floats
    closes: Floats  # with the tolerance, and brought forward where the way home would break the cap on overtime


def scenarios_of(instance: StochasticVRPRDL, matrices: Iterable[Floats], count: int) -> Scenarios:
    windows = np.array([(0.0, np.inf), *instance.windows.values()])
    customer = np.array([0, *instance.customer_of.values()])
    time = np.empty((len(customer), len(customer), count))
    for day, matrix in enumerate(matrices):
        time[:, :, day] = by_node(instance, matrix)
    opens = np.repeat(windows[:, :1], count, axis=1)
    for node in np.flatnonzero(customer[1:] == customer[:-1]) + 1:
        leaves = np.maximum(windows[node - 1, 1], opens[node - 1])
        opens[node] = np.maximum(opens[node], leaves + time[node - 1, node])
    last_return = np.inf if instance.recourse == "none" else instance.latest_return + instance.max_overtime
    closes = np.minimum(windows[:, 1:], last_return - services_of(instance)[:, None] - time[:, 0])
    return Scenarios(time, opens, closes + TOLERANCE)


def penalties_of(instance: StochasticVRPRDL) -> Floats:
    """The penalty of each node's customer."""
    return np.array([0.0, *(instance.penalties[customer] for customer in instance.customer_of.values())])


def cost_ceiling(instance: StochasticVRPRDL, stops: Stops, scenarios: Scenarios) -> float:
    """No plan costs more: each customer is missed, entered by the longest arc, and ends a route as late as can be."""
    overtime = instance.max_overtime + 1.0
    if instance.recourse == "none":
        longest_legs = (scenarios.time.max(axis=(1, 2)) + services_of(instance)).sum()
        overtime = max(0.0, float(scenarios.opens.max() + longest_legs) - instance.latest_return)
    each = 2 * float(stops.distance.max()) + instance.overtime_cost * overtime
    return sum(instance.penalties.values()) + stops.customers * each
