"""What the fleet fields mean, as `check`, `solve` and `simulate` apply and explain them."""

import math

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.instances.catalog import build_instance

from .fleet_reference import FIELDS, ROBUST_FIELDS, cheapest_assignment, random_fields

EXACT = ["milp", "branch-and-price"]


def on_a_line(customers, kind=rp.VRPTW, **fields):
    """Customer k is at 10 k."""
    return kind(
        network={"coordinates": [[10 * k, 0] for k in range(len(customers) + 1)]}, customers=customers, **fields
    )


def messages(instance, plan):
    return " | ".join(map(str, rp.check(instance, plan).violations))


@given(st.integers(0, 10**6), st.booleans())
@settings(max_examples=150)
def test_a_plan_without_types_is_worth_its_cheapest_assignment(seed, robust):
    rng = np.random.default_rng(seed)
    fields = random_fields(seed, {name for name in (ROBUST_FIELDS if robust else FIELDS) if rng.random() < 0.4}, robust)
    order = rng.permutation(5)[: rng.choice([4, 5, 5, 5])] + 1
    routes = [part.tolist() for part in np.split(order, np.unique(rng.integers(1, 4, 3)))]
    value, report = cheapest_assignment(fields, routes), rp.check(build_instance(fields), routes)
    assert report.objective == (pytest.approx(value) if value < math.inf else None)


@pytest.mark.parametrize("method", EXACT)
def test_a_duration_that_only_a_later_departure_meets(method):
    """Leaving at 0 takes 90. Leaving at 30, as late as customer 1 allows, takes 60."""
    customers = [{"window": [0, 40]}, {"window": [70, 80]}]
    instance = on_a_line(customers, vehicles=1, vehicle_types=[{"max_duration": 60}])
    (day,) = rp.check(instance, [[1, 2]]).timetables
    assert (day.leaves, day.figures["duration"], [visit.start for visit in day.visits]) == (30, 60, [40, 70, 90])
    assert rp.solve(instance, method, options={"warm_start": False}).routes == [[1, 2]]
    shorter = instance.replace(vehicle_types=[{"max_duration": 59.9}])
    assert "duration 60 exceeds the max_duration 59.9" in messages(shorter, [[1, 2]])
    assert rp.solve(shorter, method).status == "infeasible"


@pytest.mark.parametrize("method", EXACT)
def test_a_load_that_peaks_in_mid_route(method):
    """The windows fix the order. The vehicle leaves with 6 and returns with 7, but carries 11 after customer 2."""
    loads = [{"demand": 2}, {"pickup": 7}, {"demand": 4}]
    instance = on_a_line([load | {"window": [10 * k] * 2} for k, load in enumerate(loads, start=1)], capacity=10)
    assert messages(instance, [[1, 2, 3]]).endswith("capacity 10 by 1, after the pickup at customer 2")
    options = {"warm_start": False}
    assert rp.solve(instance, method, options=options).objective == 100
    assert rp.solve(instance.replace(capacity=11), method, options=options).routes == [[1, 2, 3]]


@pytest.mark.parametrize("method", EXACT)
def test_a_customer_without_a_load_does_not_undo_a_pickup(method):
    loads = [{"pickup": 1}, {}, {"demand": 1}]
    customers = [load | {"window": [10 * k] * 2} for k, load in enumerate(loads, start=1)]
    instance = on_a_line(customers, pickups_last=True)
    assert "customer 3 has a demand, but follows the pickup at customer 1" in messages(instance, [[1, 2, 3]])
    assert rp.solve(instance, method, options={"warm_start": False}).objective == 80


def test_check_says_why_no_assignment_exists():
    types = [{"name": "van", "capacity": 5}, {"name": "lorry", "capacity": 9, "count": 1}]
    instance = on_a_line([{"demand": 6}, {"demand": 1, "name": "Ann's"}, {"demand": 7}], vehicle_types=types)
    assert "routes 1, 3 can be driven only by type 1 (lorry), and the fleet has 1" in messages(
        instance, [[1], [2], [3]]
    )
    said = messages(instance, [[1, 3], [2]])
    assert "route 1: no vehicle type can drive it: with type 0 (van), load 13 exceeds the capacity 5" in said
    said = messages(instance, {"routes": [[1], [3], [2]], "types": [1, 1, 2]})
    assert "there is no vehicle type 2" in said and "uses 2 of type 1 (lorry), but its count is 1" in said
    assert "customer 2 (Ann's) is not served" in messages(instance, [[1]])


def test_types_that_are_alike_keep_their_own_counts():
    types = [{"name": name, "count": count, "capacity": 1} for name, count in (("a", 1), ("b", 0), ("c", 2))]
    assert sorted(rp.solve(on_a_line([{"demand": 1}] * 3, vehicle_types=types)).types) == [0, 2, 2]


@pytest.mark.parametrize(
    ("customers", "types", "cause"),
    [
        ([{"pickup": 9}], [{"capacity": 5}, {"capacity": 8}], "no vehicle type can carry customer 1: it needs 9"),
        ([{"demand": 6, "vehicle_types": [0]}], [{"capacity": 5}, {}], "type 1, customer 1 does not list the type"),
        ([{}], [{"max_distance": 19}], "drives at least 20, but max_distance is 19"),
        ([{}], [{"max_duration": 19}], "max_duration is 19"),
        ([{"window": [50, 60]}], [{"max_duration": 19}], "exceeds max_duration by at least 1"),
        ([{"window": [0, 15]}], [{"shift": [6, 90]}], "cannot be reached by 15: earliest 16"),
        ([{"demand": 6}] * 2, [{"capacity": 5}, {"capacity": 9, "count": 1}], "only type 1 can serve have a total"),
    ],
)
def test_an_infeasible_fleet_has_a_simple_cause(customers, types, cause):
    result = rp.solve(on_a_line(customers, vehicle_types=types))
    assert result.status == "infeasible" and cause in result.reason


@pytest.mark.parametrize(
    ("fields", "error"),
    [
        ({"customers": [{"vehicle_types": [1]}]}, "customer 1: vehicle_types: there is no type 1"),
        ({"vehicle_types": [{"shift": [9, 3]}]}, r"vehicle_types\[0\].shift: closes at 3, before it opens at 9"),
        ({"opens": 9, "horizon": 3}, "opens: the shift is empty"),
        ({"vehicle_types": [{"open": True, "end": 0}]}, "open and end exclude each other"),
        ({"vehicle_types": [{}, {"depot": 2}]}, r"vehicle_types\[1\].depot: location 2 is not in the network"),
        ({"closed_arcs": [[0, 5]]}, r"closed_arcs\[0\]: location 5 is not in the network"),
        ({"customers": [{"penalty": 1}], "objective": "vehicles-then-distance"}, "penalty: cannot be combined"),
        ({"kind": rp.RobustVRPTW, "vehicle_types": [{"max_duration": 5}]}, "robust-vrptw does not model max_duration"),
        ({"kind": rp.RobustVRPTW, "customers": [{"pickup": 1}]}, "robust-vrptw does not model pickup"),
        ({"kind": rp.MTTOPTW, "vehicles": 1, "opens": 3}, "opens"),
    ],
)
def test_bad_fields_are_refused_by_name(fields, error):
    with pytest.raises(rp.InputError, match=error):
        on_a_line(**{"customers": [{}]} | fields)


@pytest.mark.parametrize("problem", ["chance-vrptw", "mttoptw", "ptsptw", "vrpsd"])
def test_no_conversion_drops_a_field(problem, tmp_path):
    rp.write_instance(on_a_line([{"penalty": 3}], capacity=5), path := tmp_path / "optional.json")
    with pytest.raises(rp.InputError, match="penalty"):
        rp.read(path, problem=problem)


def test_fields_at_their_defaults_are_not_written():
    stated = on_a_line([{"pickup": 0}], opens=0, closed_arcs=[], pickups_last=False).to_dict()
    assert list(stated) == ["version", "problem", "name", "network", "customers", "objective"]
    assert stated["customers"] == [{"demand": 0, "service": 0, "window": [0, None]}]


@pytest.mark.parametrize("suffix", [".json", ".sol"])
def test_a_fleet_and_its_plan_come_back_from_files(suffix, tmp_path):
    instance = rp.generate("vrptw", 6, sizes=2, depots=2, optional=0.3, pickups=0.3, max_duration=200, open_routes=True)
    rp.write_instance(instance, tmp_path / "fleet.json")
    rp.write_plan(result := rp.solve(instance), path := tmp_path / f"plan{suffix}")
    assert rp.read(tmp_path / "fleet.json") == instance and list(rp.read_plan(path).types) == result.types


def later(fields, delay):
    """Every time in an instance's fields, moved on."""
    if isinstance(fields, list):
        return [later(entry, delay) for entry in fields]
    if not isinstance(fields, dict):
        return fields
    moved = {name: later(value, delay) for name, value in fields.items()}
    moved |= {"window": [time + delay for time in fields["window"]]} if "window" in fields else {}
    return moved | ({"horizon": fields["horizon"] + delay} if "horizon" in fields else {})


@pytest.mark.parametrize("problem", ["vrptw", "robust-vrptw", "chance-vrptw", "vrprdl"])
def test_a_depot_that_opens_later_only_moves_the_day(problem):
    instance = rp.generate(problem, 6, 1)
    early = build_instance(later(instance.to_dict(), 500))
    moved, best = early.replace(opens=500), rp.solve(instance)
    assert rp.solve(moved, options={"warm_start": False}).objective == pytest.approx(best.objective)
    days = zip(*(rp.check(each, best).timetables for each in (instance, moved)), strict=True)
    assert all(after.visits[0].arrival == pytest.approx(before.visits[0].arrival + 500) for before, after in days)
    if problem == "chance-vrptw":
        waits = [rp.simulate(each, best, days=50).estimates["waiting"].mean for each in (instance, moved)]
        assert waits[1] == pytest.approx(waits[0])


def test_a_simulated_route_has_its_own_shift_end_and_capacity():
    """The one arc takes 10 ± 2 from time 5, so half the days end after 15. The demand of 8 ± 2 passes 10 on 16 %."""
    types = [{}, {"shift": [5, 15], "open": True, "capacity": 10}]
    rises = {"time_uncertainty": {"relative_deviation": 0.2, "budget": 1}}
    rises["demand_uncertainty"] = {"relative_deviation": 0.25, "budget": 1}
    instance = on_a_line([{"demand": 8}, {"penalty": 1}], rp.RobustVRPTW, vehicle_types=types, **rises)
    found = rp.simulate(instance, {"routes": [[1]], "types": [1]}).estimates
    assert found["vehicles back late"].mean == pytest.approx(0.5, abs=0.02)
    assert found["customers failed"].mean == pytest.approx(0.159, abs=0.02)


@pytest.mark.parametrize(("file", "value"), [("hfvrp/c50_13hd.txt", 1517.837), ("mdvrp/p13", 1318.95)])
def test_published_optima(file, value, shared):
    result = rp.solve(rp.read(shared / "data" / file))
    assert (result.status, result.objective) == ("optimal", pytest.approx(value, abs=0.005))
