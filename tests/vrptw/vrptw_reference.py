"""Random tiny instances, and their optima by listing every route and every scenario. Shares no code with the source."""

import math
from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
from hypothesis import strategies as st

TOLERANCE = Fraction(1, 10**9)  # so that fields given as fractions stay exact


def random_fields(seed, customers, robust):
    """Asymmetric and non-metric, with zero arcs, zero demands, shared locations, absent limits and tight fleets."""
    rng = np.random.default_rng(seed)
    size = customers + 1

    def matrix(top):
        if rng.random() < 0.5:
            points = rng.uniform(0, top, (size, 2))
            values = np.linalg.norm(points[:, None] - points, axis=2) * rng.uniform(0.8, 1.2, (size, size))
        else:
            values = rng.uniform(0, top, (size, size))
        values *= rng.random((size, size)) >= rng.choice([0, 0, 0.15, 0.6])
        return np.round(values, rng.choice([0, 0, 1, 7])).tolist()

    def uncertainty(deviation):
        size = {"deviation": deviation} if rng.random() < 0.6 else {"relative_deviation": float(rng.choice([0.2, 0.5]))}
        if rng.random() < 0.3:
            return size | {"budget": int(rng.integers(0, 4))}
        return size | {"budget_share": float(rng.choice([0.2, 0.3, 0.34, 0.5, 0.6, 1]))}

    width, service, demand = rng.choice([15, 40, 100, math.inf]), rng.choice([1, 8]), rng.choice([1, 12, 12])
    fields = {
        "problem": "robust-vrptw" if robust else "vrptw",
        "network": {"distance": matrix(30), "travel_time": matrix(20)},
        "objective": str(rng.choice(["distance", "vehicles-then-distance"])),
        "customers": [],
    }
    for _ in range(customers):
        opens = int(rng.integers(10, 50))
        customer = {"demand": int(rng.integers(0, demand)), "service": int(rng.integers(0, service))}
        if width < math.inf:
            customer["window"] = [opens, opens + int(rng.integers(0, width))]
        if rng.random() < 0.1:
            customer["location"] = int(rng.integers(0, size))
        fields["customers"].append(customer)
    limits = {"horizon": rng.integers(70, 130), "capacity": rng.integers(14, 32), "vehicles": rng.integers(1, 5)}
    fields |= {name: int(value) for name, value in limits.items() if rng.random() < 0.7}
    if robust and rng.random() < 0.85:
        fields["time_uncertainty"] = uncertainty(matrix(10))
    if robust and rng.random() < 0.85:
        fields["demand_uncertainty"] = uncertainty(rng.integers(0, 6, customers).tolist())
    return fields


def tiny_instances(robust, most=6):
    return st.builds(random_fields, st.integers(0, 2**32), st.integers(0, most), st.just(robust))


def _scenarios(uncertainty, nominal, deviations):
    """Each way to spend the whole budget, as the list of values that results."""
    budget = 0
    if uncertainty:
        share = Fraction(str(uncertainty.get("budget_share", 0)))
        budget = min(len(nominal), uncertainty.get("budget", math.ceil(share * len(nominal))))
        relative = uncertainty.get("relative_deviation")
        deviations = deviations(uncertainty["deviation"]) if relative is None else [relative * x for x in nominal]
    for chosen in combinations(range(len(nominal)), budget):
        yield [value + deviations[k] if k in chosen else value for k, value in enumerate(nominal)]


def _arcs(fields, route):
    return list(pairwise([0, *(fields["customers"][stop - 1].get("location", stop) for stop in route), 0]))


def length_of(fields, route):
    return sum(fields["network"]["distance"][i][j] for i, j in _arcs(fields, route))


def _on_time(fields, route, times, home):
    clock = 0
    for stop, time in zip(route, times, strict=False):
        opens, closes = fields["customers"][stop - 1].get("window", (0, math.inf))
        clock = max(clock + time, opens)
        if clock > closes + TOLERANCE:
            return False
        clock += fields["customers"][stop - 1]["service"]
    return not home or clock + times[-1] <= fields.get("horizon", math.inf) + TOLERANCE


def is_feasible(fields, route, whole=True):
    """With `whole` false, only what any route that starts this way must pass."""
    arcs = _arcs(fields, route)
    times = [fields["network"]["travel_time"][i][j] for i, j in arcs]
    demands = [fields["customers"][stop - 1]["demand"] for stop in route]
    loads = _scenarios(whole and fields.get("demand_uncertainty"), demands, lambda by: [by[k - 1] for k in route])
    days = _scenarios(whole and fields.get("time_uncertainty"), times, lambda by: [by[i][j] for i, j in arcs])
    fits = all(sum(load) <= fields.get("capacity", math.inf) + TOLERANCE for load in loads)
    return fits and all(_on_time(fields, route, day, whole) for day in days)


def feasible_routes(fields, prefix=()):
    for stop in range(1, len(fields["customers"]) + 1):
        if stop not in prefix and is_feasible(fields, route := (*prefix, stop), whole=False):
            if is_feasible(fields, route):
                yield route
            yield from feasible_routes(fields, route)


def optimum(fields):
    """(vehicles, distance) of a best plan, or None."""
    shortest = {}
    for route in feasible_routes(fields):
        served = sum(1 << (stop - 1) for stop in route)
        shortest[served] = min(shortest.get(served, math.inf), length_of(fields, route))
    everyone, plans, reached = (1 << len(fields["customers"])) - 1, [], {0: 0}
    for vehicles in range(fields.get("vehicles", len(fields["customers"])) + 1):
        if everyone in reached:
            plans.append((vehicles, reached[everyone]))
        before, reached = reached, {}
        for done, distance in before.items():
            for served, length in shortest.items():
                if not served & done and served & (done + 1):
                    reached[done | served] = min(reached.get(done | served, math.inf), distance + length)
    return min(plans, key=lambda plan: plan[1] if fields["objective"] == "distance" else plan, default=None)


def assert_agrees(result, fields, best):
    if best is None:
        assert result.status == "infeasible"
        assert result.reason
        return
    assert result.status == "optimal"
    assert math.isclose(result.objective, best[1], rel_tol=1e-6, abs_tol=1e-6)
    assert math.isclose(result.bound, best[1], rel_tol=1e-6, abs_tol=1e-6)
    assert fields["objective"] == "distance" or result.vehicles == result.vehicles_bound == best[0]
