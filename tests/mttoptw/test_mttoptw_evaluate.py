import pytest
import routeproof as rp
from routeproof.instances.mttoptw import MTTOPTW

from .mttoptw_oracle import all_days, awkward


def line(**changes):
    """Customers 10 and 20 along a road; the goods for the second are released at 30."""
    fields = {
        "network": {"coordinates": [[0, 0], [10, 0], [20, 0]]},
        "vehicles": 2,
        "horizon": 70,
        "customers": [{"window": [0, 15], "reward": 2, "demand": 3}, {"release": 30, "reward": 5, "demand": 3}],
    }
    return MTTOPTW(**fields | changes)


def kinds(instance, routes):
    return [violation.kind for violation in rp.check(instance, routes).violations]


def test_a_trip_waits_for_the_release_of_everything_on_it():
    assert kinds(line(), [[1, 2]]) == ["window"]
    report = rp.check(line(), [[1, 0, 2]])
    assert (report.objective, report.figures["duration"]) == (7, 70)
    assert [(visit.arrival, visit.departure) for visit in report.timetables[0].visits[1:3]] == [(20, 30), (50, 50)]


def test_serving_nobody_is_feasible():
    assert rp.check(line(), []).objective == rp.check(line(), [[], [0]]).objective == 0


def test_empty_trips_do_not_count():
    assert kinds(line(max_trips=2), [[0, 1, 0, 0, 2, 0]]) == []
    assert kinds(line(max_trips=1), [[1, 0, 2]]) == ["trips"]


def test_capacity_is_per_trip():
    assert kinds(line(capacity=3), [[1, 0, 2]]) == []
    assert "capacity" in kinds(line(capacity=3), [[2, 1]])


def test_route_k_belongs_to_vehicle_k():
    late = line(available=[0, 10])
    assert kinds(late, [[1], [2]]) == []
    assert kinds(late, [[2], [1]]) == ["window"]
    assert kinds(late, [[], [], [2]]) == ["fleet"]


def test_strange_plans_get_a_verdict():
    assert kinds(line(), [[1, 7, -1]]) == ["unknown", "unknown"]
    assert kinds(line(), [[1], [1]]) == ["repeated"]
    assert kinds(line(horizon=69), [[2]]) == ["horizon"]


def test_available_needs_one_time_per_vehicle():
    with pytest.raises(rp.InputError, match="available: has 1 times for 2 vehicles"):
        line(available=[0])


@pytest.mark.parametrize("seed", range(12))
def test_the_evaluator_accepts_exactly_the_days_that_brute_force_finds(seed):
    instance = awkward(seed, customers=3)
    available = instance.available_from(0)
    feasible = dict(all_days(instance, available))
    relaxed = instance.replace(
        horizon=None, capacity=None, max_trips=None, customers=[{"location": 1}] * len(instance.customers)
    )
    for route, _ in all_days(relaxed, available):
        report = rp.check(instance, [route])
        assert report.feasible == (route in feasible)
        if report.feasible:
            assert report.figures["duration"] == pytest.approx(feasible[route] - available)
