"""What a plan is worth, and what the instance refuses."""

import json
import math
from itertools import product

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.instances.catalog import build_instance
from routeproof.instances.demands import poisson
from routeproof.models.vrpsd.simulate import play
from scipy import stats

from ..command_line import routeproof, saved
from .vrpsd_reference import Reference, outcomes, random_fields

LINE = {
    "problem": "vrpsd",
    "network": {"coordinates": [[0, 0], [1, 0], [10, 0]]},
    "capacity": 10,
    "customers": [{"demand": {"values": [2, 8], "probabilities": [0.75, 0.25]}}, {"demand": 5}],
}
VRPLIB = """NAME : line
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 1 0
3 10 0
DEMAND_SECTION
1 0
2 3
3 5
"""


def all_days(fields):
    if "scenarios" in fields:
        return np.array(fields["scenarios"]), np.full(len(fields["scenarios"]), 1 / len(fields["scenarios"]))
    days = np.array(list(product(*(outcomes(customer["demand"]) for customer in fields["customers"]))))
    return days[:, :, 0].astype(np.int64), days[:, :, 1].prod(axis=1)


@settings(max_examples=80)
@given(st.integers(0, 2**32))
def test_the_evaluator_agrees_with_the_simulator_summed_over_all_days(seed):
    rng = np.random.default_rng(seed)
    fields = random_fields(rng, 5, poisson=False)
    instance, route = build_instance(fields), (1 + rng.permutation(5)).tolist()
    report, (days, chances) = rp.check(instance, [route]), all_days(fields)
    played = play(instance, rp.Plan(routes=[route]), days)
    assert report.value == pytest.approx(played["objective"] @ chances, rel=1e-11)
    assert report.value == pytest.approx(Reference(fields).cost(route), rel=1e-11)
    assert report.tables[0].rows[0][2] == pytest.approx((played["failures"] > 0) @ chances)
    by_stop = [visit.figures["chance of failure"] for visit in report.timetables[0].visits[:-1]]
    assert sum(by_stop) == pytest.approx(played["failures"] @ chances)
    if instance.recourse == "restock":
        assert sum(row[3] for row in report.tables[1].rows) == pytest.approx(played["restocks"] @ chances)


@pytest.mark.parametrize("mean", [1e-6, 0.5, 30, 4000, 1e6])
def test_a_poisson_demand_loses_only_its_far_tails(mean):
    values, chances = poisson(mean)
    assert chances == pytest.approx(stats.poisson.pmf(values, mean), rel=1e-7)
    assert stats.poisson.cdf(values[0] - 1, mean) + stats.poisson.sf(values[-1], mean) <= 1.001e-12


def test_direction_and_restocking_matter():
    """A quarter of the days run short at the second stop: 20 at the far one, and 2 at the near one or by restocking."""
    instance = build_instance(LINE)
    assert [rp.check(instance, [route]).objective for route in ([1, 2], [2, 1])] == [25, 20.5]
    report = rp.check(instance.replace(recourse="restock"), [[1, 2]])
    assert report.objective == 20.5
    assert [table.rows for table in report.tables] == [(("1", 0.5, 0.0),), (("1", "1", "0 to 4", 0.25),)]


def test_an_empty_vehicle_drives_on_and_a_large_demand_takes_several_trips():
    def cost(*demands):
        customers = [{"demand": demand} for demand in demands]
        return rp.check(build_instance(LINE | {"customers": customers, "load_factor": None}), [[1, 2]]).objective

    assert [cost(10, 0), cost(10, 1), cost(30, 0), cost(31, 9)] == [20, 40, 24, 26]


def test_a_shorter_way_by_the_depot_makes_the_recourse_negative():
    fields = LINE | {"network": {"distance": [[0, 1, 1], [1, 0, 9], [1, 9, 0]]}, "recourse": "restock"}
    assert rp.check(build_instance(fields), [[1, 2]]).figures["expected recourse"] == -7


def test_the_load_limit_is_on_the_mean_demand():
    report = rp.check(build_instance(LINE | {"load_factor": 0.8}), [[1, 2]])
    assert [(violation.kind, violation.amount) for violation in report.violations] == [("capacity", 0.5)]
    assert "customer 2 has a mean demand of 5" in rp.solve(build_instance(LINE | {"load_factor": 0.4})).reason


def test_no_load_limit_survives_a_file(tmp_path):
    instance = build_instance(LINE | {"load_factor": None})
    assert instance != build_instance(LINE)
    assert rp.read(saved(tmp_path / "free.json", instance.to_dict())).load_limit == math.inf


def test_first_keeps_each_day_of_the_first_customers(tmp_path):
    instance = rp.generate("vrpsd", 5, days=6)
    cut = rp.read(saved(tmp_path / "days.json", instance.to_dict()), first=2)
    assert np.array_equal(cut.scenarios, instance.scenarios[:, :2])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"capacity": 10.5}, "capacity: is 10.5, but vrpsd counts loads in whole units"),
        ({"capacity": 10**9}, "capacity: 1,000,000,000 is too large"),
        ({"customers": [{"demand": 2.5}]}, "(customer 1).demand: is 2.5"),
        ({"customers": [{"demand": {"values": [0.5], "probabilities": [1]}}]}, "values[0]: is 0.5"),
        ({"customers": [{"demand": {"values": [1, 2], "probabilities": [0.5, 0.4]}}]}, "add up to 0.9"),
        ({"customers": [{"demand": {"values": [1, 2], "probabilities": [1]}}]}, "2 values but 1 probabilities"),
        ({"customers": [{"demand": {"poisson": 1e11}}]}, "the mean may be at most"),
        ({"customers": [{"window": [0, 9]}]}, "window: vrpsd has no time windows"),
        ({"horizon": 50}, "horizon: vrpsd has no time windows"),
        ({"customers": [{}], "scenarios": [[1]], "recourse": "restock"}, "restock needs independent demands"),
        ({"customers": [{}], "scenarios": [[1.5]]}, "scenarios: entry [0][0] is 1.5"),
        ({"customers": [{}], "scenarios": [[1, 2]]}, "each of the 1 customers"),
        ({"scenarios": [[1, 2]]}, "customer 1: demand: the scenarios give the demands"),
    ],
)
def test_what_is_not_modelled_is_refused(change, words, tmp_path):
    ran = routeproof("solve", saved(tmp_path / "bad.json", LINE | change))
    assert ran.status == 2 and words in " ".join(ran.err.split())


def test_a_vrplib_file_gives_poisson_means(tmp_path):
    file, plan = saved(tmp_path / "line.vrp", VRPLIB), saved(tmp_path / "plan.json", {"routes": [[1, 2]]})
    (line,) = routeproof("check", file, plan, "--problem", "vrpsd", "--json").lines
    trips = [sum(stats.poisson.sf(load, mean) for load in (10, 20, 30, 40)) for mean in (3, 8)]
    assert line["objective"] == pytest.approx(20 + 2 * trips[0] + 20 * (trips[1] - trips[0]), rel=1e-9)
    assert "chance of failure" in json.dumps(line["tables"])


def test_the_windows_of_a_file_are_dropped_only_on_request(tmp_path):
    file = saved(tmp_path / "timed.json", rp.generate("vrptw", 3).to_dict())
    with pytest.raises(rp.InputError, match="times=drop"):
        rp.read(file, problem="vrpsd")
    assert rp.read(file, problem="vrpsd", overrides=["times=drop", "demands=K3"]).mean_demands == (0, 5, 5, 5)
