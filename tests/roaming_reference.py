"""Roaming deliveries by plain enumeration, on JSON fields, and tiny random instances that are full of ties."""

import math
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np

RULES = ("none", "skip-next", "skip-best", "reschedule-next", "reschedule-best", "optimal")


def random_fields(seed, customers, rule=None):
    """Whole numbers, asymmetric matrices with zeros and without the triangle inequality, and times that may fall."""
    rng = np.random.default_rng(seed)
    counts = rng.integers(1, 4, customers)
    size, horizon = int(counts.sum()) + 2, int(rng.integers(25, 60))
    free = iter((1 + rng.permutation(size - 1)).tolist())
    records = []
    for count in counts:
        edges = rng.integers(0, horizon + 5, (count, 2))
        edges = np.sort(edges.ravel()).reshape(-1, 2) if rule else np.sort(edges)
        edges[-1, 1] += rng.integers(0, 25)
        itinerary = [{"location": next(free), "window": window} for window in edges.tolist()]
        records.append({"itinerary": itinerary, "demand": int(rng.integers(4)), "service": int(rng.choice([0, 0, 3]))})
        if rule and rng.random() < 0.8:
            records[-1]["penalty"] = int(rng.choice([0, 6, 40, 40, 40]))
    distance, time = (rng.integers(0, 12, (size, size)) * (rng.random((size, size)) < 0.85) for _ in range(2))
    fields = {"problem": "vrprdl", "network": {"distance": distance.tolist(), "travel_time": time.tolist()}}
    limits = {"horizon": horizon, "capacity": int(rng.integers(3, 9)), "vehicles": int(rng.integers(1, 4))}
    fields |= {name: limit for name, limit in limits.items() if rng.random() < 0.7}
    fields |= {"customers": records, "objective": "distance" if rng.random() < 0.8 else "vehicles-then-distance"}
    if rule:
        fields |= {
            "problem": "stochastic-vrprdl",
            "recourse": rule,
            "scenarios": np.maximum(0, time + rng.integers(-3, 12, (3, size, size))).tolist(),
            "max_overtime": int(rng.choice([0, 5, 120])),
            "overtime_cost": int(rng.choice([0, 2, 9])),
            "charge_travel_change": bool(rng.random() < 0.5),
        }
    return fields


class Reference:
    def __init__(self, fields):
        self.fields, self.customers = fields, fields["customers"]
        self.distance, self.time = fields["network"]["distance"], fields["network"]["travel_time"]
        self.horizon = fields.get("horizon", math.inf)
        self.stops = [[stop["location"] for stop in customer["itinerary"]] for customer in self.customers]
        self.owner = {stop: number for number, stops in enumerate(self.stops) for stop in stops}
        self.window = {stop["location"]: stop["window"] for each in self.customers for stop in each["itinerary"]}

    def orders(self, customers):
        for count in range(len(customers) + 1):
            for order in permutations(customers, count):
                yield from product(*(self.stops[customer] for customer in order))

    def feasible_routes(self):
        opens = {stop: window[0] for stop, window in self.window.items()}
        for route in self.orders(range(len(self.customers))):
            load = sum(self.customers[self.owner[stop]]["demand"] for stop in route)
            back = self.back(route, self.time, opens, math.inf)
            if route and back is not None and back <= self.horizon and load <= self.fields.get("capacity", math.inf):
                yield route

    def back(self, trip, time, opens, limit):
        """When a trip ends, or None if one of its visits is not possible."""
        clock = 0
        for here, stop in pairwise([0, *trip]):
            clock = max(clock + time[here][stop], opens[stop])
            if clock > self.window[stop][1]:
                return None
            clock += self.customers[self.owner[stop]]["service"]
            if clock + time[stop][0] > limit:
                return None
        return clock + time[trip[-1]][0] if trip else 0

    def route_cost(self, route):
        days = [self.day_cost(route, time) for time in self.fields.get("scenarios", ())]
        return length(route, self.distance) + (sum(days) / len(days) if days else 0)

    def day_cost(self, route, time):
        opens, rule = {}, self.fields["recourse"]
        for stops in self.stops:
            opens[stops[0]] = self.window[stops[0]][0]
            for before, stop in pairwise(stops):
                opens[stop] = max(self.window[stop][0], max(self.window[before][1], opens[before]) + time[before][stop])

        def back(trip):
            return self.back(trip, time, opens, self.horizon + self.fields["max_overtime"])

        def cost(trip):
            return math.inf if back(trip) is None else self.settle(route, trip, trip, back(trip))

        if rule == "none":
            clock, served = 0, []
            for here, stop in pairwise([0, *route]):
                clock += time[here][stop]
                if max(clock, opens[stop]) <= self.window[stop][1]:
                    clock = max(clock, opens[stop]) + self.customers[self.owner[stop]]["service"]
                    served.append(stop)
            return self.settle(route, served, route, clock + time[route[-1]][0])
        if rule == "optimal":
            return min(map(cost, self.orders([self.owner[stop] for stop in route])))
        trip = ()
        if rule.endswith("next"):
            for stop, following in pairwise([*route, 0]):
                here = trip[-1] if trip else 0
                others = sorted(self.stops[self.owner[stop]], key=lambda p: time[here][p] + time[p][following])
                choices = [stop, *(others if rule == "reschedule-next" else [])]
                trip = next(((*trip, p) for p in choices if back((*trip, p)) is not None), trip)
            return cost(trip)
        # Longer subsequences come first, then earlier ones, and min keeps the first of equals.
        trip = min((part for count in range(len(route), -1, -1) for part in combinations(route, count)), key=cost)
        for stop in [stop for stop in route if stop not in trip and rule == "reschedule-best"]:
            longer = [(*trip[:k], p, *trip[k:]) for k in range(len(trip) + 1) for p in self.stops[self.owner[stop]]]
            trip = min(
                (one for one in longer if back(one) is not None), key=lambda one: length(one, time), default=trip
            )
        return cost(trip)

    def settle(self, route, served, driven, back):
        cost = self.fields["overtime_cost"] * max(0, back - self.horizon)
        for customer in {self.owner[stop] for stop in route} - {self.owner[stop] for stop in served}:
            cost += self.customers[customer].get("penalty", 10 * length(self.stops[customer][:1], self.distance))
        change = length(driven, self.distance) - length(route, self.distance)
        return cost + change * self.fields["charge_travel_change"]

    def optimum(self):
        """The least cost, or None if there is no plan."""
        cheapest = {}
        for route in self.feasible_routes():
            served = frozenset(self.owner[stop] for stop in route)
            cheapest[served] = min(cheapest.get(served, math.inf), self.route_cost(route))

        @cache
        def least(left, vehicles):
            if not left or not vehicles:
                return math.inf if left else 0
            parts = [served for served in cheapest if served <= left and min(left) in served]
            return min((cheapest[served] + least(left - served, vehicles - 1) for served in parts), default=math.inf)

        everyone, fleet = frozenset(range(len(self.customers))), self.fields.get("vehicles", len(self.customers))
        costs = [cost for vehicles in range(fleet + 1) if (cost := least(everyone, vehicles)) < math.inf]
        return (costs[-1] if self.fields["objective"] == "distance" else costs[0]) if costs else None


def length(trip, matrix):
    return sum(matrix[i][j] for i, j in pairwise([0, *trip, 0])) if trip else 0


def assert_proves(result, optimum):
    assert result.status == ("infeasible" if optimum is None else "optimal")
    if optimum is not None:
        assert math.isclose(result.objective, optimum, rel_tol=1e-6, abs_tol=1e-6)
        assert math.isclose(result.bound, optimum, rel_tol=1e-6, abs_tol=1e-6)
