"""A plan under construction, and the cost of a route of each type, as the heuristic's kernels see them."""

from typing import NamedTuple

import numpy as np

from ....instances.fields import TOLERANCE, Flags, Floats, Integers
from ....models.fleet import Fleet
from ...engines.kernel import inner_kernel, lean_kernel

COST, DURATION, DELAY, MILEAGE = range(4)


class Garage(NamedTuple):
    """The fleet's graphs, stacked by type. Limits include the tolerance."""

    arcs: Floats  # by type, pair of nodes and measure; the cost of an arc that no route can use is infinite
    opens: Floats
    closes: Floats  # by type and node
    demand: Floats
    pickup: Floats
    surge: Floats
    penalty: Floats
    budgets: Integers  # by type and number of customers: for delays, and for surges
    limits: Floats  # by type: on the load, the mileage and the duration
    counts: Integers
    pickups_last: bool
    simple: bool  # whether nominal times and loads alone decide if a route is feasible


class Draft(NamedTuple):
    """One row for each vehicle. A path holds the depot, `sizes` customers, and the depot again."""

    paths: Integers
    sizes: Integers
    kinds: Integers
    costs: Floats
    loads: Floats
    route_of: Integers  # by node: its row, or −1
    used: Integers  # by type: how many routes it drives
    earliest: Floats  # by row and place: the nominal start of service
    latest: Floats  # by row and place: the last nominal start that keeps the rest of the route in time
    changed: Flags  # by row: whether it has been set since the last copy


def garage_of(fleet: Fleet, vehicle_cost: float) -> Garage:
    first, nodes = fleet.types[0], fleet.customers + 1
    arcs = np.zeros((len(fleet.types), nodes, nodes, 4))
    budgets, limits = np.zeros((len(arcs), nodes, 2), np.int64), np.full((len(arcs), 3), np.inf)
    for kind, stops in enumerate(fleet.types):
        arcs[kind, :, :, COST], arcs[kind, :, :, DURATION] = (
            np.where(stops.arcs, stops.distance, np.inf),
            stops.duration,
        )
        arcs[kind, 0, :, COST] += vehicle_cost
        limits[kind, 0], limits[kind, 2] = stops.capacity, stops.max_duration
        if stops.odometer:
            arcs[kind, :, :, MILEAGE], limits[kind, 1] = stops.odometer.step, stops.odometer.limit
        if stops.delays:
            arcs[kind, :, :, DELAY], budgets[kind, :, 0] = stops.delays.deviation, stops.delays.budget
        if stops.surges:
            budgets[kind, :, 1] = stops.surges.budget
    return Garage(
        arcs=arcs,
        opens=first.opens,
        closes=np.array([stops.closes for stops in fleet.types]) + TOLERANCE,
        demand=first.demand,
        pickup=np.zeros(nodes) if first.pickups is None else first.pickups,
        surge=np.array(first.surges.deviation) if first.surges else np.zeros(nodes),
        penalty=fleet.penalties,
        budgets=budgets,
        limits=limits + TOLERANCE,
        counts=np.array([stops.fleet for stops in fleet.types], np.int64),
        pickups_last=first.pickups_last,
        simple=bool(first.pickups is None and not budgets.any() and np.isinf(limits[:, 1:]).all()),
    )


def new_draft(garage: Garage, vehicles: int) -> Draft:
    nodes, whole = len(garage.demand), np.int64
    rows = np.zeros(vehicles, whole), np.zeros(vehicles, whole), np.zeros(vehicles), np.zeros(vehicles)
    paths, used = np.zeros((vehicles, nodes + 1), whole), np.zeros(len(garage.counts), whole)
    times = np.zeros(paths.shape), np.zeros(paths.shape)
    return Draft(paths, *rows, np.full(nodes, -1, whole), used, *times, np.zeros(vehicles, np.bool_))


@lean_kernel
def route_cost(garage: Garage, kind: int, path: Integers, size: int, levels: Floats) -> float:
    """Infinite if this type cannot drive the path. `levels` is working space."""
    arcs, capacity = garage.arcs[kind], garage.limits[kind, 0]
    cost = mileage = start = duration = peak = collected = 0.0
    latest_departure = np.inf
    for place in range(size + 1):
        tail, head = path[place], path[place + 1]
        step, closes = arcs[tail, head, DURATION], garage.closes[kind, head]
        start = max(start + step, garage.opens[head])
        if start > closes or (garage.pickups_last and collected > 0 and garage.demand[head] > 0):
            return np.inf
        cost, mileage = cost + arcs[tail, head, COST], mileage + arcs[tail, head, MILEAGE]
        latest_departure = min(latest_departure, closes - duration - step)
        duration = max(duration + step, garage.opens[head] - latest_departure)
        collected += garage.pickup[head]
        peak = max(peak + garage.demand[head], collected)
    if peak > capacity or mileage > garage.limits[kind, 1] or duration > garage.limits[kind, 2]:
        return np.inf
    return cost if _survives_worst_case(garage, kind, path, size, levels) else np.inf


@inner_kernel
def _survives_worst_case(garage: Garage, kind: int, path: Integers, size: int, levels: Floats) -> bool:
    """Follows the time, and then the load, for each number of deviations up to the budget."""
    for of_load in range(2):
        budget = garage.budgets[kind, size, of_load]
        for deviations in range(budget + 1):
            levels[deviations] = 0.0
        for place in range(size + 1 if budget else 0):
            head, fewer = path[place + 1], -np.inf
            step, rise = garage.arcs[kind, path[place], head, DURATION], garage.arcs[kind, path[place], head, DELAY]
            least, most = garage.opens[head], garage.closes[kind, head]
            if of_load:
                step, rise, least, most = garage.demand[head], garage.surge[head], 0.0, garage.limits[kind, 0]
            for deviations in range(budget + 1):
                nominal = levels[deviations] + step
                levels[deviations], fewer = max(nominal, fewer + rise, least), nominal
            if levels[budget] > most:
                return False
    return True


@lean_kernel
def set_route(garage: Garage, draft: Draft, row: int, kind: int, path: Integers, size: int, cost: float) -> None:
    """`path` must not be the row itself, unless it is unchanged."""
    for place in range(1, draft.sizes[row] + 1):
        draft.route_of[draft.paths[row, place]] = -1
    draft.used[draft.kinds[row]] -= draft.sizes[row] > 0
    draft.used[kind] += size > 0
    draft.sizes[row], draft.kinds[row], draft.costs[row], draft.loads[row] = size, kind, cost if size else 0.0, 0.0
    for place in range(1, size + 1):
        draft.paths[row, place], draft.route_of[path[place]] = path[place], row
        draft.loads[row] += garage.demand[path[place]]
    draft.paths[row, size + 1], draft.changed[row] = 0, True
    arcs, own = garage.arcs[kind], draft.paths[row]
    earliest, latest = 0.0, garage.closes[kind, 0]
    for place in range(size + 1):
        draft.earliest[row, place], draft.latest[row, size + 1 - place] = earliest, latest
        earliest = max(earliest + arcs[own[place], own[place + 1], DURATION], garage.opens[own[place + 1]])
        tail, head = own[size - place], own[size + 1 - place]
        latest = min(latest - arcs[tail, head, DURATION], garage.closes[kind, tail])


@lean_kernel
def copy_draft(source: Draft, target: Draft, rows: Flags) -> None:
    """The two drafts differ in these rows at most."""
    for row in range(len(rows)):
        if rows[row]:
            target.sizes[row], target.kinds[row] = source.sizes[row], source.kinds[row]
            target.costs[row], target.loads[row] = source.costs[row], source.loads[row]
            for place in range(source.sizes[row] + 2):
                target.paths[row, place] = source.paths[row, place]
                target.earliest[row, place] = source.earliest[row, place]
                target.latest[row, place] = source.latest[row, place]
    for node in range(len(source.route_of)):
        target.route_of[node] = source.route_of[node]
    for kind in range(len(source.used)):
        target.used[kind] = source.used[kind]
