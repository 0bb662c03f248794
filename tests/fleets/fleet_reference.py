"""Random tiny instances with any mix of the fleet fields, and their optima by brute force on the JSON fields alone.

All times are whole numbers, so trying each whole departure time finds the shortest duration.
"""

import math
from fractions import Fraction
from itertools import accumulate, combinations, pairwise, permutations, product

import numpy as np

OF_TYPES = ("count", "capacity", "depot", "end", "open", "shift", "fixed_cost", "distance_cost", "max_distance")
ROBUST_FIELDS = (*OF_TYPES, "opens", "vehicles", "closed_arcs", "penalty", "vehicle_types", "windows", "horizon")
FIELDS = (*ROBUST_FIELDS, "max_duration", "pickup", "pickups_last")


def random_fields(seed, used, robust=False, customers=5):
    """Matrices are asymmetric, hold zeros and break the triangle inequality. Locations may be shared."""
    rng = np.random.default_rng(seed)
    size = customers + 2

    def draw(low, high):
        return int(rng.integers(low, high + 1))

    def some(name, share=0.6):
        return name in used and rng.random() < share

    def matrix():
        return (rng.integers(1, 13, (size, size)) * (rng.random((size, size)) > 0.1)).tolist()

    types = [{} for _ in range(draw(1, 3))]
    for vehicle in types:
        values = {"count": draw(0, 3), "capacity": draw(6, 24), "depot": draw(0, size - 1), "end": draw(0, size - 1)}
        values |= {"open": True, "shift": [draw(0, 15), draw(35, 80)], "fixed_cost": draw(0, 30)}
        values |= {"distance_cost": draw(0, 8) / 4, "max_distance": draw(12, 35), "max_duration": draw(15, 40)}
        vehicle |= {name: value for name, value in values.items() if some(name)}
        if "end" in vehicle:
            vehicle.pop("open", None)
    people = [{"demand": draw(1, 8) * (rng.random() > 0.25), "service": draw(0, 3)} for _ in range(customers)]
    for customer in people:
        opens = draw(0, 40)
        if some("windows", 0.8):
            customer["window"] = [opens, opens + draw(8, 30) if rng.random() < 0.85 else None]
        if some("pickup", 0.5):
            customer |= {"pickup": draw(1, 9), "demand": customer["demand"] * (rng.random() < 0.4)}
        if some("penalty", 0.5):
            customer["penalty"] = draw(0, 25)
        if some("vehicle_types", 0.3):
            customer["vehicle_types"] = [index for index in range(len(types)) if rng.random() < 0.7]
        if rng.random() < 0.1:
            customer["location"] = draw(0, size - 1)
    fields = {"problem": "vrptw", "network": {"distance": matrix(), "travel_time": matrix()}, "customers": people}
    values = {"capacity": draw(10, 20), "horizon": draw(40, 90), "opens": draw(1, 12), "vehicles": draw(1, 3)}
    values |= {"closed_arcs": np.argwhere(rng.random((size, size)) < 0.2).tolist(), "pickups_last": True}
    fields |= {name: value for name, value in values.items() if some(name, 0.9)}
    if len(types) > 1 or types[0]:
        fields["vehicle_types"] = types
    if "penalty" not in used and rng.random() < 0.25:
        fields["objective"] = "vehicles-then-distance"
    for name in ("demand_uncertainty", "time_uncertainty") if robust else ():
        budget = {"budget": draw(0, 2)} if rng.random() < 0.4 else {"budget_share": draw(2, 6) / 10}
        fields |= {"problem": "robust-vrptw", name: {"relative_deviation": 0.5, **budget}}
    return fields


def rises(uncertainty, values):
    """Every way in which as many values as the budget allows can rise."""
    if uncertainty is None:
        return [values]
    budget = uncertainty.get("budget", math.ceil(Fraction(str(uncertainty.get("budget_share", 0))) * len(values)))
    factor = 1 + uncertainty["relative_deviation"]
    choices = combinations(range(len(values)), min(budget, len(values)))
    return [[value * (factor if place in risen else 1) for place, value in enumerate(values)] for risen in choices]


def end_of(people, legs, leaves):
    clock = leaves
    for customer, leg in zip(people, legs, strict=False):
        opens, closes = customer.get("window", (0, None))
        clock = max(clock + leg, opens)
        if closes is not None and clock > closes:
            return math.inf
        clock += customer.get("service", 0)
    return clock + sum(legs[len(people) :])


def carries(fields, people, capacity):
    demands, pickups = ([customer.get(name, 0) for customer in people] for name in ("demand", "pickup"))
    if fields.get("pickups_last") and any(pickups[i] and demands[j] for i, j in combinations(range(len(people)), 2)):
        return False
    changes = [pickup - demand for pickup, demand in zip(pickups, demands, strict=True)]
    worst = max(map(sum, rises(fields.get("demand_uncertainty"), demands)))
    return max(accumulate(changes, initial=worst)) <= capacity


def route_cost(fields, route, index):
    """Infinite if the type cannot drive the route."""
    vehicle, people = fields.get("vehicle_types", [{}])[index], [fields["customers"][stop - 1] for stop in route]
    depot = vehicle.get("depot", 0)
    places = [depot, *(customer.get("location", stop) for stop, customer in zip(route, people, strict=True))]
    arcs = list(pairwise(places + ([] if vehicle.get("open") else [vehicle.get("end", depot)])))
    distance = sum(fields["network"]["distance"][i][j] for i, j in arcs)
    if (
        any(list(arc) in fields.get("closed_arcs", ()) for arc in arcs)
        or any(index not in customer.get("vehicle_types", [index]) for customer in people)
        or distance > vehicle.get("max_distance", math.inf)
        or not carries(fields, people, vehicle.get("capacity", fields.get("capacity", math.inf)))
    ):
        return math.inf
    legs = [fields["network"]["travel_time"][i][j] for i, j in arcs]
    opens, closes = vehicle.get("shift", (fields.get("opens", 0), fields.get("horizon", 1e9)))
    if any(end_of(people, day, opens) > closes for day in rises(fields.get("time_uncertainty"), legs)):
        return math.inf
    if "max_duration" in vehicle and not any(
        end_of(people, legs, leaves) <= min(closes, leaves + vehicle["max_duration"]) for leaves in range(opens, 100)
    ):
        return math.inf
    return vehicle.get("fixed_cost", 0) + vehicle.get("distance_cost", 1) * distance


def cheapest_assignment(fields, routes, cost=route_cost):
    """The value of a plan without types."""
    types, customers = fields.get("vehicle_types", [{}]), enumerate(fields["customers"], start=1)
    if len(routes) > fields.get("vehicles", math.inf):
        return math.inf
    costs = [[cost(fields, route, index) for index in range(len(types))] for route in routes]
    totals = [
        sum(row[index] for row, index in zip(costs, chosen, strict=True))
        for chosen in product(range(len(types)), repeat=len(routes))
        if all(chosen.count(index) <= vehicle.get("count", math.inf) for index, vehicle in enumerate(types))
    ]
    served = {stop for route in routes for stop in route}
    penalties = sum(customer.get("penalty", math.inf) for number, customer in customers if number not in served)
    return min(totals, default=math.inf) + penalties


def groupings(customers):
    """Every way to put some of the customers into groups."""
    if not customers:
        yield []
        return
    first, *others = customers
    for groups in groupings(others):
        yield from (groups, [(first,), *groups])
        yield from ([*groups[:at], (first, *group), *groups[at + 1 :]] for at, group in enumerate(groups))


def optimum(fields):
    """The least cost and, where they come first, the fewest vehicles. None if there is no plan."""
    known = {}

    def best_order(fields, group, index):
        if (group, index) not in known:
            known[group, index] = min(route_cost(fields, route, index) for route in permutations(group))
        return known[group, index]

    first = fields.get("objective") == "vehicles-then-distance"
    plans = groupings(list(range(1, len(fields["customers"]) + 1)))
    values = [(len(groups) * first, cheapest_assignment(fields, groups, best_order)) for groups in plans]
    return min((value for value in values if value[1] < math.inf), default=None)
