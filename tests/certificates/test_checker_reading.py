"""The checker and the evaluator share no code, and must find the same instance in the same JSON."""

import json
import math
import random
from itertools import permutations

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.network import euclidean, floored
from routeproof.verifier import checker

from .proofs import TRIANGLE, instance_of, read

CUSTOMERS, PLACES = 4, 5


def odd_fields(rng):
    """Shared locations, diagonals that count, zeros, nulls, and a vehicle type that overrides the instance."""

    def matrix():
        return [[rng.choice([0, 0, 1, 2.5, 7]) for _ in range(PLACES)] for _ in range(PLACES)]

    def maybe(value):
        return rng.choice([None, value])

    def window():
        return [opens := rng.choice([0, 0, 3, 8]), rng.choice([None, opens + rng.randint(0, 12)])]

    def uncertainty(deviation):
        size = rng.choice([{"relative_deviation": 0.5, "deviation": None}, {"deviation": deviation}])
        return maybe(size | rng.choice([{"budget": rng.randint(0, 2)}, {"budget_share": rng.choice([0, 0.3, 0.5])}]))

    points = [[rng.randint(-20, 20) / 10 for _ in "xy"] for _ in range(PLACES)]
    network = {"coordinates": maybe(points), "distance": maybe(matrix()), "travel_time": maybe(matrix())}
    network = network if any(network.values()) else {"coordinates": points}
    customers = [
        {"location": maybe(rng.randrange(PLACES)), "demand": rng.randint(0, 3), "service": rng.choice([0, 0, 1])}
        | rng.choice([{}, {"window": window(), "penalty": None, "pickup": 0}])
        for _ in range(CUSTOMERS)
    ]
    kind = {"capacity": maybe(7), "shift": maybe(window()), "open": False, "end": None, "max_distance": None}
    return {
        "problem": "robust-vrptw",
        "network": network | {"rounding": rng.choice(["none", "round", "trunc", "dimacs"])},
        "customers": customers,
        "opens": rng.choice([0, 2]),
        "horizon": maybe(15),
        "capacity": maybe(5),
        "vehicle_types": maybe([kind]),
        "closed_arcs": [rng.choices(range(PLACES), k=2) for _ in range(2)],
        "demand_uncertainty": uncertainty([rng.randint(0, 2) for _ in customers]),
        "time_uncertainty": uncertainty(matrix()),
    }


def assert_same_routes(seed):
    fields = odd_fields(random.Random(seed))
    instance, checked, shortest = instance_of(fields), read(fields), {}
    for route in (each for size in range(CUSTOMERS) for each in permutations(range(1, CUSTOMERS + 1), size + 1)):
        report = rp.check(instance, [route])
        feasible = all(found.kind == "missing" for found in report.violations)
        try:
            fault = None
            assert checked.cost_of([list(route)]) == pytest.approx(report.value)
        except checker.Rejected as error:
            fault = None if "every customer" in str(error) else error
        assert feasible == (fault is None), (seed, route)
        if feasible:
            served = sum(1 << customer for customer in route)
            shortest[served] = min(report.value, shortest.get(served, math.inf))
    graph = checker.Graph(checked)
    node = checker.Node({arc: data[0] for arc, data in graph.arcs.items()}, 0, CUSTOMERS)
    listed = checker.Pricing(graph, node, {}, lambda _: None).routes_within(10**6 * checker.UNIT, 0)
    assert {served: cost / checker.UNIT for served, cost in listed.items()} == pytest.approx(shortest), seed


def test_the_same_routes_are_feasible_at_the_same_cost():
    for seed in range(40):
        assert_same_routes(seed)


def test_a_field_that_is_given_twice_is_refused():
    with pytest.raises(checker.Rejected, match="twice"):
        checker.parse(json.dumps(TRIANGLE).replace('"capacity"', '"capacity": 3, "capacity"').encode())


@pytest.mark.parametrize("rounding", ["round", "trunc", "dimacs"])
@pytest.mark.parametrize("origin", [0, 5_400_000, 2**27 - 2, 10**11])
def test_distances_are_rounded_alike_far_from_the_origin(rounding, origin):
    rng = random.Random(0)
    points = [[round(origin + rng.randint(0, 60) / 10, 1), rng.choice([0, 0.4, 3])] for _ in range(25)]
    points += [[origin - 10**8, 0], [origin, 10**4]]  # their distance is just below a half
    fields = {"problem": "vrptw", "network": {"coordinates": points, "rounding": rounding}, "customers": []}
    places, checked = range(len(points)), read(fields)
    exact = [[checked.euclidean(i, j, False) / checker.UNIT for j in places] for i in places]
    assert instance_of(fields).network.distances.tolist() == exact


def test_finer_steps_and_ceilings_are_exact_too():
    points = np.array([[5400000.2, 0], [5400000.5, 0], [5400000.9, 0]])
    assert euclidean(points, "trunc", 100)[0].tolist() == [0, 0.3, 0.7]
    assert floored(points, -10)[0].tolist() == [0, -3, -7]
