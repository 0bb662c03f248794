"""The plain and the compiled evaluator, against the simulator, worked examples and published cases."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.ss_vrptw_cr.costing import Costing
from routeproof.instances.catalog import build_instance
from routeproof.instances.generators.ss_vrptw_cr import generate
from routeproof.instances.plan import Plan, as_plan
from routeproof.models.catalog import check, evaluate
from routeproof.models.ss_vrptw_cr.simulate import simulate
from routeproof.models.ss_vrptw_cr.timetable import assign, stays_of
from routeproof.models.ss_vrptw_cr.wait_and_serve import wait_and_serve

from .waiting_cases import line_instance, rejections_over_all_days, some_plans, tiny_instance


def assert_rejections(instance, plan, expected):
    costing = Costing(instance)
    assert evaluate(instance, plan).objective == pytest.approx(expected, abs=1e-10)
    assert costing.rejections(costing.routes(plan)) == pytest.approx(expected, abs=1e-10)


def assert_worked_example(instance, routes, waits, expected):
    plan = Plan(routes=routes, waits=waits)
    assert rejections_over_all_days(instance, plan) == pytest.approx(expected)
    assert_rejections(instance, plan, expected)


@pytest.mark.parametrize("recourse", ["return", "direct"])
@pytest.mark.parametrize("capacity", [None, 2.5])
@settings(max_examples=30)
@given(seed=st.integers(0, 10**6))
def test_both_evaluators_equal_the_simulator_summed_over_all_days(recourse, capacity, seed):
    instance = tiny_instance(seed, recourse=recourse, capacity=capacity)
    for plan in some_plans(instance, 8):
        assert_rejections(instance, plan, rejections_over_all_days(instance, plan))


def test_tied_requests_are_handled_in_list_order():
    slow, quick = (1, 5, 6, 1.0, {"service": 9}), (1, 5, 6, 0.5, {"service": 1})
    assert_worked_example(line_instance([slow, quick]), [[1]], [[20]], 0.5)
    assert_worked_example(line_instance([quick, slow]), [[1]], [[20]], 0.0)


def test_a_request_of_probability_zero_does_not_count_in_the_assignment():
    # Counted, it would send the second request to the far site, which would leave site 1 free for the third.
    requests = [(1, 6, 10, 0.0), (1, 7, 10, 1.0, {"service": 4}), (0, 8, 10, 0.5)]
    assert_worked_example(line_instance(requests), [[1], [2]], [[20], [20]], 0.5)


def test_a_vehicle_that_cannot_get_back_to_its_site_serves_from_where_it_is():
    times = [[0, 1, 1, 1], [1, 0, 1, 1], [1, 5, 0, 0], [1, 1, 1, 0]]
    # The first request delays the second, which ends at 8. Site 1, left at 12, is then out of reach.
    requests = [(1, 2, 2, 1.0, {"service": 4}), (2, 3, 9, 1.0, {"service": 1}), (3, 9, 10, 1.0), (3, 9, 10, 0.25)]
    instance = line_instance(requests, network={"travel_time": times}, sites=[1], recourse="direct")
    assert_worked_example(instance, [[1]], [[10]], 0.0)
    # Two steps more and it does drive back, arriving too late for the last two.
    assert_worked_example(instance, [[1]], [[12]], 1.25)


def test_requests_that_interleave_between_sites_share_the_load():
    heavy = {"demand": 1, "service": 3}
    requests = [(1, 3, 4, 0.5, heavy), (2, 4, 30, 0.5, heavy), (1, 5, 5, 0.5, heavy)]
    instance, plan = line_instance(requests, capacity=1), Plan(routes=[[1, 2]], waits=[[6, 10]])
    assert [stay.site for stay in assign(instance, stays_of(instance, plan)).values()] == [1, 2, 1]
    assert_worked_example(instance, plan.routes, plan.waits, 1.5 - (1 - 0.5**3))


@pytest.mark.parametrize("recourse", ["return", "direct"])
def test_at_full_size_the_evaluators_agree_with_sampled_days(recourse):
    instance = generate(8, 1, sites=None, capacity=4, recourse=recourse)
    plan = Plan(routes=[[1, 2], [3, 4, 5]], waits=[[180, 180], [120, 120, 120]])
    exact = evaluate(instance, plan).objective
    days = simulate(instance, plan, 20_000, np.random.default_rng(0))["objective"]
    assert abs(days.mean() - exact) < 4 * days.std() / np.sqrt(len(days))
    assert_rejections(instance, plan, exact)


def test_values_of_the_shared_cases(shared):
    answers = json.loads((shared / "cases/answers.json").read_text())
    files = sorted(shared.glob("cases/ss-vrptw-cr-*.json"))
    assert files
    for file in files:
        instance = build_instance(json.loads(file.read_text()))
        for plan in answers[file.stem]["plans"]:
            assert evaluate(instance, as_plan(plan)).objective == pytest.approx(plan["objective"])


@pytest.mark.parametrize(
    ("routes", "waits", "kind"),
    [
        ([[3]], [[5]], "unknown"),
        ([[-1]], [[5]], "unknown"),
        ([[1], [1]], [[5], [5]], "repeated"),
        ([[1]], None, "wait"),
        ([[1]], [[0]], "wait"),
        ([[1]], [[-5]], "wait"),
        ([[1]], [[7]], "wait"),
        ([[1]], [[5.5]], "wait"),
        ([[1]], [[40]], "horizon"),
        ([[1]], [[1e12]], "horizon"),
        ([[1], [2]], [[5], [5]], "fleet"),
    ],
)
def test_each_broken_rule_is_named(routes, waits, kind):
    report = check(line_instance([(1, 5, 9, 0.5)], wait_multiple=5, vehicles=1), Plan(routes=routes, waits=waits))
    assert report.objective is None
    assert report.violations[0].kind == kind


def test_the_report_has_timetables_likely_rejections_and_the_gain():
    instance = line_instance([(2, 10, 11, 1.0), (4, 12, 13, 0.5)], vehicles=1)
    report = check(instance, {"routes": [[2]], "waits": [[20]]})
    assert [(visit.arrival, visit.departure) for visit in report.timetables[0].visits] == [(5, 25), (29, 29)]
    assert report.tables[0].rows == ((2, 4, 12, None, 0.5, 0.5),)
    # From the depot neither request can be reached in time.
    assert report.figures["gain over wait-and-serve (%)"] == pytest.approx(100 * (1.5 - 0.5) / 1.5, abs=1)


def test_wait_and_serve_sends_the_closest_idle_vehicle_that_can_get_home():
    requests = [
        (2, 1, 9, 1, {"service": 2}),
        (3, 8, 10, 1, {"service": 9}),
        (3, 11, 12, 1),
        (1, 12, 14, 1),
        (4, 30, 39, 1),
    ]
    accepted = wait_and_serve(line_instance(requests, vehicles=2, horizon=39), np.ones((1, 5), dtype=bool))
    assert accepted.tolist() == [[True, True, False, True, False]]


def test_wait_and_serve_breaks_ties_by_load():
    requests = [(1, 1, 3, 1, {"demand": 2}), (1, 2, 4, 1, {"demand": 1}), (3, 5, 9, 1, {"demand": 1, "service": 9})]
    requests.append((1, 6, 6, 1, {"demand": 2}))  # fits only the vehicle that took the second request, which has left
    accepted = wait_and_serve(line_instance(requests, vehicles=2, capacity=3), np.ones((1, 4), dtype=bool))
    assert accepted.tolist() == [[True, True, True, False]]
