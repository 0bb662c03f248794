"""The tour as a linear order, with the second stage in expectation: the master of the L-shaped method.

The expected cost has no compact linear form. This model's objective is a lower bound on it, which optimality cuts
raise until it is exact.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...instances.plan import Plan
from ...instances.ptsptw import PTSPTW
from ..modelling import Values
from ..report import Report


def formulate(instance: PTSPTW) -> pyo.ConcreteModel:
    """Every tour is a solution, valued at no more than its expected cost."""
    model = master(instance)

    @model.Constraint(list(combinations(model.CUSTOMERS, 3)))
    def no_cycle_of_three(model: Any, i: int, j: int, k: int) -> Any:
        return 0, model.before[i, j] + model.before[j, k] - model.before[i, k], 1

    return model


def master(instance: PTSPTW) -> pyo.ConcreteModel:
    """The model without its cubic number of transitivity rows, which a solver may add as it needs them."""
    present = instance.probabilities.tolist()
    distance = instance.between_customers(instance.network.distances).tolist()
    time = instance.between_customers(instance.network.times).tolist()
    ready = [0.0, *(customer.window[0] + customer.service for customer in instance.customers)]
    anybody = 1 - float(np.prod(1 - instance.probabilities[1:]))
    # No tour runs this long. A bound or an infeasibility can be proven from duals only over bounded variables.
    most_lateness = 2 * (sum(ready) + sum(map(max, time)))

    model = pyo.ConcreteModel(instance.name or "ptsptw")
    model.CUSTOMERS = pyo.Set(initialize=range(1, len(present)))
    model.NODES = pyo.Set(initialize=range(len(present)))
    model.PAIRS = pyo.Set(dimen=2, initialize=list(combinations(model.CUSTOMERS, 2)))
    model.ARCS = pyo.Set(dimen=2, initialize=[(i, j) for i in model.NODES for j in model.NODES if i != j])
    model.before = pyo.Var(model.PAIRS, within=pyo.Binary, doc="i comes earlier in the tour than j")
    model.drive = pyo.Var(model.ARCS, bounds=(0, 1), doc="chance of driving from i to j when both are present")
    model.lateness = pyo.Var(model.CUSTOMERS, bounds=(0, most_lateness), doc="expected, when present")

    @model.Objective(sense=pyo.minimize)
    def cost(model: Any) -> Any:
        travel = sum(present[i] * present[j] * distance[i][j] * model.drive[i, j] for i, j in model.ARCS)
        return travel + instance.lateness_cost * sum(present[j] * model.lateness[j] for j in model.CUSTOMERS)

    @model.Constraint(model.CUSTOMERS)
    def leave_once(model: Any, i: int) -> Any:
        return sum(present[j] * model.drive[i, j] for j in model.NODES if j != i) == 1

    @model.Constraint(model.CUSTOMERS)
    def arrive_once(model: Any, j: int) -> Any:
        return sum(present[i] * model.drive[i, j] for i in model.NODES if i != j) == 1

    @model.Constraint()
    def set_out_for_anybody(model: Any) -> Any:
        if anybody == 0:
            return pyo.Constraint.Skip
        return sum(present[j] * model.drive[0, j] for j in model.CUSTOMERS) == anybody

    @model.Constraint(model.ARCS)
    def drive_forwards(model: Any, i: int, j: int) -> Any:
        if 0 in (i, j):
            return pyo.Constraint.Skip
        return model.drive[i, j] <= (model.before[i, j] if i < j else 1 - model.before[j, i])

    @model.Constraint(model.CUSTOMERS)
    def late_from_previous_stop(model: Any, j: int) -> Any:
        """The vehicle cannot leave the previous stop before its window has opened and its service is over."""
        overdue = {i: ready[i] + time[i][j] - instance.customers[j - 1].window[1] for i in model.NODES if i != j}
        return model.lateness[j] >= sum(
            present[i] * late * model.drive[i, j] for i, late in overdue.items() if late > 0
        )

    return model


def plan_in(instance: PTSPTW, model: Any, values: Values = pyo.value) -> Plan:
    """The customers by how many others come before them."""
    earlier = dict.fromkeys(model.CUSTOMERS, 0)
    for i, j in model.PAIRS:
        earlier[j if values(model.before[i, j]) > 0.5 else i] += 1
    return Plan(routes=[sorted(earlier, key=earlier.__getitem__)] if earlier else [])


def values_for(instance: PTSPTW, model: Any, plan: Plan, report: Report) -> Iterator[tuple[Any, float]]:
    """The tour, and the true values of the variables that the master only estimates."""
    for timetable in report.timetables:
        tour, absent = [0, *timetable.stops, 0], (1 - instance.probabilities).tolist()
        place = {stop: number for number, stop in enumerate(tour)}
        yield from ((model.before[i, j], float(place[i] < place[j])) for i, j in model.PAIRS)
        yield from ((model.lateness[visit.stop], visit.figures["lateness"]) for visit in timetable.visits[:-1])
        for first, last in combinations(range(len(tour)), 2):
            if tour[first] != tour[last]:
                yield model.drive[tour[first], tour[last]], math.prod(absent[stop] for stop in tour[first + 1 : last])
