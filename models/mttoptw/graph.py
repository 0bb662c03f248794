"""An instance as the methods see it: one node per fleet and per useful customer, with tightened windows.

Vehicles that are available at the same time form a fleet, which has a depot node of its own. A vehicle gets from one
customer to the next either directly or by way of the depot, where it starts a new trip.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...instances.fields import TOLERANCE, Flags, Floats, Integers
from ...instances.mttoptw import MTTOPTW
from ...instances.network import shortest_paths
from ...instances.plan import Plan

Day = tuple[int, Sequence[int]]  # a fleet, and the entries of one of its vehicles' routes


@dataclass(frozen=True)
class Graph:
    """Arrays are by node. The first nodes are the depots, which open when their fleet is available."""

    fleets: tuple[tuple[int, ...], ...]  # the vehicles of each fleet, counted from 0
    numbers: Integers  # customer numbers, with 0 for a depot
    travel: Floats
    quickest: Floats  # no vehicle gets from one node to another in less time
    opens: Floats
    closes: Floats  # finite; a depot closes at the horizon
    service: Floats
    release: Floats
    demand: Floats  # zero where the capacity cannot bind
    reward: Floats
    capacity: float  # with the tolerance
    max_trips: int
    slack: float  # by how much a time may exceed its limit

    @property
    def depots(self) -> range:
        return range(len(self.fleets))

    @property
    def customers(self) -> range:
        return range(len(self.fleets), len(self.numbers))

    @property
    def via_depot(self) -> Floats:
        """The driving time between two customers on consecutive trips."""
        return self.travel[:, :1] + self.travel[:1, :]

    def direct_arcs(self) -> Flags:
        """The arcs that a trip might drive, those from and to the depots included."""
        fits = self.demand[:, None] + self.demand <= self.capacity
        # The goods for the head are on board at the tail too, so the trip left after their release.
        start = np.maximum(self.opens[:, None], self.release + self.quickest[0][:, None])
        arrival = start + self.service[:, None] + self.travel
        arcs: Flags = fits & (start <= self.closes[:, None] + self.slack) & (arrival <= self.closes + self.slack)
        arcs[: len(self.fleets), : len(self.fleets)] = False
        np.fill_diagonal(arcs, False)
        return arcs

    def reload_arcs(self) -> Flags:
        """The pairs of customers between which a vehicle might start a new trip."""
        back = self.opens + self.service + self.travel[:, 0]
        arcs: Flags = np.maximum(back[:, None], self.release) + self.travel[0] <= self.closes + self.slack
        arcs &= np.outer(self.numbers > 0, self.numbers > 0) & (self.max_trips > 1)
        np.fill_diagonal(arcs, False)
        return arcs

    def plan(self, days: Iterable[Day]) -> Plan:
        """Hand each day to the next free vehicle of its fleet."""
        free = [iter(vehicles) for vehicles in self.fleets]
        routes = {next(free[fleet]): entries for fleet, entries in days if len(entries)}
        return Plan(routes=[routes.get(vehicle, ()) for vehicle in range(max(routes, default=-1) + 1)])

    def days(self, plan: Plan) -> list[Day]:
        """The used routes of a feasible plan, without empty trips. Spare vehicles are like those of the first fleet."""
        fleet_of = {vehicle: fleet for fleet, vehicles in enumerate(self.fleets) for vehicle in vehicles}
        return [(fleet_of.get(at, 0), without_empty_trips(route)) for at, route in enumerate(plan.routes) if any(route)]

    def nodes_of(self, entries: Sequence[int]) -> list[int]:
        """The node of each customer in a feasible route, and node 0 for each return to the depot."""
        nodes: list[int] = np.searchsorted(self.numbers, entries).tolist()
        return nodes


def without_empty_trips(route: Sequence[int]) -> list[int]:
    entries = [stop for before, stop in pairwise((0, *route)) if stop or before]
    return entries[:-1] if entries and not entries[-1] else entries


def graph_of(instance: MTTOPTW) -> Graph:
    """The graph of an instance. It has no customers if none can be served."""
    starts = instance.available or (0.0,) * min(instance.vehicles, len(instance.customers))
    rows = [(0.0, np.inf, 0.0, 0.0, 0.0, 0.0)]
    rows += [(*each.window, each.service, each.release, each.demand, each.reward) for each in instance.customers]
    opens, closes, service, release, demand, reward = np.array(rows).T
    travel = instance.network.times[np.ix_(instance.locations, instance.locations)]
    quickest = shortest_paths(travel)
    # Without needless waiting, a vehicle is home by the last start, opening or release, plus a trip for each customer.
    last_wait = max([*starts, opens.max(), release.max()])
    horizon = min(instance.latest_return, float(last_wait + (travel.max(axis=0) + service + travel[:, 0]).sum()))
    slack = TOLERANCE + 1e-15 * horizon  # the second term covers the rounding of sums taken in another order
    opens = np.maximum(opens, np.maximum(release, min(starts, default=np.inf)) + quickest[0])
    closes = np.minimum(closes, horizon - service - quickest[:, 0])
    useful = (opens <= closes + slack) & (demand <= instance.load_limit + TOLERANCE) & (instance.max_trips != 0)
    useful[0] = False
    times = sorted({start for start in starts if start <= horizon + slack}) or [0.0]
    numbers = np.concatenate((np.zeros(len(times), np.int64), np.flatnonzero(useful)))
    opens, closes = opens[numbers], closes[numbers]
    opens[: len(times)], closes[: len(times)] = times, horizon
    capacity_binds = demand[useful].sum() > instance.load_limit
    return Graph(
        fleets=tuple(tuple(vehicle for vehicle, start in enumerate(starts) if start == time) for time in times),
        numbers=numbers,
        travel=travel[np.ix_(numbers, numbers)],
        quickest=quickest[np.ix_(numbers, numbers)],
        opens=opens,
        closes=closes,
        service=service[numbers],
        release=release[numbers],
        demand=demand[numbers] * capacity_binds,
        reward=reward[numbers],
        capacity=(instance.load_limit if capacity_binds else 0.0) * (1 + 1e-15) + TOLERANCE,
        max_trips=min(int(useful.sum()), len(useful) if instance.max_trips is None else instance.max_trips),
        slack=slack,
    )
