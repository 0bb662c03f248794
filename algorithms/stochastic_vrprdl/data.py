"""Scenarios as arrays for the kernels, and the two steps that every recourse rule is made of."""

from typing import NamedTuple, get_args

import numpy as np

from ...instances.fields import Floats, Integers
from ...instances.stochastic_vrprdl import Recourse, StochasticVRPRDL
from ...models.stochastic_vrprdl.scenarios import Scenarios, penalties_of
from ...models.vrprdl.nodes import by_node, services_of
from ..engines.kernel import Halt, inner_kernel

NONE, SKIP_NEXT, SKIP_BEST, RESCHEDULE_NEXT, RESCHEDULE_BEST, OPTIMAL = range(6)


class Days(NamedTuple):
    """The last index of `time`, `opens` and `closes` is the scenario. The others are nodes."""

    rule: int
    time: Floats
    opens: Floats
    closes: Floats  # the latest start of a possible visit, with the tolerance
    service: Floats
    penalty: Floats  # of the node's customer
    siblings: Integers  # the first node of the node's customer, and the one after its last
    charged: Floats  # the distance if the distance driven is paid for, and otherwise zero
    horizon: float
    overtime_cost: float


class Workspace(NamedTuple):
    """Room for the rules to work in, so that they allocate nothing. Each rule names the rows that it uses."""

    numbers: Floats
    indices: Integers
    trip: Integers  # the stops served
    halt: Halt


def new_workspace(customers: int, halt: Halt) -> Workspace:
    size = customers + 2
    return Workspace(np.zeros((5, size)), np.zeros((3, size), np.int64), np.zeros(size, np.int64), halt)


def days_of(instance: StochasticVRPRDL, scenarios: Scenarios) -> Days:
    customer = np.array([0, *instance.customer_of.values()])
    return Days(
        get_args(Recourse).index(instance.recourse),
        *scenarios,
        service=services_of(instance),
        penalty=penalties_of(instance),
        siblings=np.column_stack([customer.searchsorted(customer), customer.searchsorted(customer, "right")]),
        charged=by_node(instance, instance.network.distances) * instance.charges_travel,
        horizon=instance.latest_return,
        overtime_cost=instance.overtime_cost,
    )


@inner_kernel
def leave_time(days: Days, day: int, here: int, clock: float, stop: int) -> float:
    """When a vehicle that is free here at `clock` would have served the stop: infinity if that is not possible."""
    start = max(clock + days.time[here, stop, day], days.opens[stop, day])
    leaves: float = start + days.service[stop]
    return leaves if start <= days.closes[stop, day] else np.inf


@inner_kernel
def homeward_cost(days: Days, day: int, here: int, clock: float) -> float:
    overtime = max(0.0, clock + days.time[here, 0, day] - days.horizon)
    cost: float = days.charged[here, 0] + days.overtime_cost * overtime
    return cost
