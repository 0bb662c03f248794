"""The problem's definition, word for word, with a brute force and awkward instances to try it on."""

import math
from functools import cache
from itertools import combinations, permutations

import numpy as np


def outcomes(demand):
    if not isinstance(demand, dict):
        return [(demand, 1.0)]
    if "values" in demand:
        return list(zip(demand["values"], demand["probabilities"], strict=True))
    mean = demand["poisson"]
    return [(value, math.exp(-mean) * mean**value / math.factorial(value)) for value in range(int(4 * mean) + 22)]


class Reference:
    """Customer k is at location k."""

    def __init__(self, fields):
        self.fields, self.distance, self.capacity = fields, fields["network"]["distance"], fields["capacity"]
        self.count, days = len(fields["customers"]), fields.get("scenarios")
        # A scenario is an instance of its own, in which all demands are certain.
        listed = days or [[customer.get("demand", 0) for customer in fields["customers"]]]
        self.worlds = [[None, *map(outcomes, demands)] for demands in listed]
        self.on_arrival = cache(self._on_arrival)

    def _on_arrival(self, world, route, load):
        stop, total = route[0], 0.0
        for demand, chance in self.worlds[world][stop]:
            left, driven = load, 0.0
            while demand > left:
                left, driven = left + self.capacity, driven + self.distance[stop][0] + self.distance[0][stop]
            total += chance * (driven + self.after(world, stop, route[1:], left - demand))
        return total

    def after(self, world, here, route, load):
        if not route:
            return self.distance[here][0]
        straight_on = self.distance[here][route[0]] + self.on_arrival(world, route, load)
        if not here or self.fields.get("recourse") != "restock":
            return straight_on
        refilled = self.distance[here][0] + self.distance[0][route[0]] + self.on_arrival(world, route, self.capacity)
        return min(straight_on, refilled)

    def cost(self, route):
        return sum(self.after(world, 0, tuple(route), self.capacity) for world in range(len(self.worlds))) / len(
            self.worlds
        )

    def fits(self, route):
        factor = self.fields.get("load_factor", 1)
        total = sum(value * chance for world in self.worlds for stop in route for value, chance in world[stop])
        return factor is None or total / len(self.worlds) <= factor * self.capacity + 1e-9

    def optimum(self):
        """The best plan's cost, or None."""
        everyone = range(1, self.count + 1)
        sets = [served for size in everyone for served in combinations(everyone, size) if self.fits(served)]
        best_route = {frozenset(served): min(map(self.cost, permutations(served))) for served in sets}

        @cache
        def least(left, vehicles):
            if not left or not vehicles:
                return math.inf if left else 0.0
            ways = (served for served in best_route if min(left) in served and served <= left)
            return min((best_route[served] + least(left - served, vehicles - 1) for served in ways), default=math.inf)

        costs = [least(frozenset(everyone), fleet) for fleet in range(self.fields.get("vehicles", self.count) + 1)]
        costs = [cost for cost in costs if cost < math.inf]
        return costs[0 if self.fields.get("objective") == "vehicles-then-distance" else -1] if costs else None


def random_distances(rng, size):
    """Euclidean, symmetric against the triangle inequality, or one-way; often with customers in one place."""
    points = rng.integers(0, 30, (size, 2))
    points[rng.integers(1, size)] = points[rng.integers(size)]
    distance = np.linalg.norm(points[:, None] - points, axis=2)
    factors = rng.uniform(0.1, 2, distance.shape)
    return [distance, distance * (factors + factors.T), (distance * factors).round()][rng.integers(3)]


def random_demand(rng, capacity, poisson=True):
    kind = rng.integers(1 - poisson, 4)
    if kind == 0:
        return {"poisson": float(rng.choice([0, 0.7, 2, 3]))}
    if kind == 1:
        return int(rng.integers(0, capacity // 2 + 1))
    values = [
        *rng.integers(0, capacity // 2 + 1, 2).tolist(),
        int(rng.choice([capacity, capacity + 2, 2 * capacity + 1, 3])),
    ]
    return {"values": values, "probabilities": [0.5, 0.375, 0.125]}


def random_fields(rng, count, poisson=True):
    """Demands are mixed, alike, all Poisson or scenarios, as each has a bound of its own."""
    capacity, kind = int(rng.integers(4, 10)), rng.integers(1 - poisson, 5)
    demands = [random_demand(rng, capacity, poisson) for _ in range(count)]
    if kind == 0:
        capacity, demands = 20, [{"poisson": float(rng.choice([2.5, 3, 3]))} for _ in demands]
    elif kind == 1:
        demands = [{"values": [0, 2, 4], "probabilities": [0.25, 0.5, 0.25]}] * count
    fields = {
        "problem": "vrpsd",
        "network": {"distance": random_distances(rng, count + 1).tolist()},
        "capacity": capacity,
        "customers": [{"demand": demand} for demand in demands],
        "recourse": str(rng.choice(["detour", "restock"])),
        "load_factor": [1, 0.5 if kind == 0 else 1, 1.5, None][rng.integers(4)],
    }
    if kind == 2:
        days = rng.integers(0, capacity // 2 + 1, (4, count)) * rng.choice([0, 1, 1, 3], (4, 1))
        fields |= {"customers": [{}] * count, "scenarios": days.tolist(), "recourse": "detour"}
    return (
        fields
        | [{}, {}, {"vehicles": int(rng.integers(1, 4))}, {"objective": "vehicles-then-distance"}][rng.integers(4)]
    )
