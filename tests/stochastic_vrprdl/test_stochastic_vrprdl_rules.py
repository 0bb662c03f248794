"""The recourse rules: the evaluator and the kernels against enumeration, and their ties worked out by hand."""

from functools import partial

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.routing.search import PlanSearch
from routeproof.algorithms.stochastic_vrprdl.costing import Costing
from routeproof.instances.stochastic_vrprdl import StochasticVRPRDL
from routeproof.models.stochastic_vrprdl.day import Day
from routeproof.models.stochastic_vrprdl.recourse import play
from routeproof.models.vrprdl.nodes import routes_of

from ..roaming_reference import RULES, Reference, random_fields


def compiled_cost(instance, route):
    costing = Costing(instance, PlanSearch(partial(rp.check, instance)))
    return costing.route_cost(routes_of(instance, rp.Plan(routes=[route]))[0])


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=60)
@given(seed=st.integers(0, 10**6))
def test_evaluator_and_kernel_agree_with_enumeration(rule, seed):
    fields = random_fields(seed, 4 if rule == "optimal" else 7, rule)
    instance, reference, rng = StochasticVRPRDL(**fields), Reference(fields), np.random.default_rng(seed)
    route = [int(rng.choice(stops)) for stops in reference.stops]
    route.sort(key=lambda stop: reference.window[stop][0] + rng.integers(20))
    assert rp.check(instance, [route]).value == pytest.approx(reference.route_cost(route))
    assert compiled_cost(instance, route) == pytest.approx(reference.route_cost(route))


def one_day(rule, itineraries, penalties, times, usual=100):
    """All planned times and distances are zero. On the one day, arcs take `times`, or else `usual`."""
    size = 1 + sum(map(len, itineraries))
    day = np.full((size, size), float(usual))
    day[:, 0] = 0
    for arc, time in times.items():
        day[arc] = time
    customers = [
        {"penalty": penalty, "itinerary": [{"location": stop, "window": window} for stop, window in stops.items()]}
        for stops, penalty in zip(itineraries, penalties, strict=True)
    ]
    network = {"distance": np.zeros((size, size))}
    return StochasticVRPRDL(network=network, customers=customers, scenarios=[day], recourse=rule, horizon=60)


def served(instance, route):
    """The stops served, once the kernel has agreed on the cost."""
    outcome = play(Day(instance, instance.scenarios[0]), route)
    assert compiled_cost(instance, route) == pytest.approx(outcome.cost)
    return outcome.served


def test_skip_best_prefers_more_stops_among_equal_costs():
    times = {(0, 1): 1, (0, 2): 1, (2, 3): 1}
    instance = one_day("skip-best", [{1: (0, 9)}, {2: (0, 9)}, {3: (0, 9)}], [10, 5, 5], times)
    assert served(instance, [1, 2, 3]) == (2, 3)


def test_skip_best_then_prefers_earlier_stops():
    instance = one_day("skip-best", [{1: (0, 9)}, {2: (0, 9)}], [5, 5], {(0, 1): 8, (0, 2): 1})
    assert served(instance, [1, 2]) == (1,)
    assert served(instance, [2, 1]) == (2,)


def test_the_tie_of_skip_best_decides_what_reschedule_best_can_save():
    """Only customer 2 has a second stop, so it pays to be the one skipped. The rule does not look that far."""
    times = {(0, 1): 1, (0, 2): 1, (2, 3): 0, (1, 3): 1}
    instance = one_day("reschedule-best", [{1: (0, 9)}, {2: (0, 9), 3: (20, 50)}], [5, 5], times)
    assert served(instance, [1, 2]) == (1, 3)
    assert served(instance, [2, 1]) == (2,)


@pytest.mark.parametrize(("onward", "chosen"), [(1, 3), (5, 2), (6, 2)])
def test_reschedule_next_takes_the_least_detour_and_then_the_first_stop(onward, chosen):
    """By way of stop 2 the next customer is 2 + 8 away, and by way of stop 3 it is 5 + `onward`."""
    times = {(1, 2): 0, (2, 3): 0, (0, 2): 2, (2, 4): 8, (0, 3): 5, (3, 4): onward}
    times |= {(2, 0): 35, (3, 0): 0}
    itineraries = [{1: (0, 1), 2: (10, 20), 3: (30, 40)}, {4: (0, 45 if chosen == 3 else 20)}]
    assert served(one_day("reschedule-next", itineraries, [7, 9], times), [1, 4]) == (chosen, 4)


def test_reschedule_next_keeps_a_planned_stop_that_is_possible():
    times = {(1, 2): 0, (0, 1): 9, (0, 2): 0}
    assert served(one_day("reschedule-next", [{1: (0, 9), 2: (10, 20)}], [7], times), [1]) == (1,)


def test_reschedule_best_reinserts_in_planned_order_whatever_the_penalties():
    times = {(1, 2): 0, (3, 4): 0, (0, 2): 1, (0, 4): 1}
    instance = one_day("reschedule-best", [{1: (0, 1), 2: (10, 20)}, {3: (0, 1), 4: (10, 20)}], [1, 50], times)
    assert served(instance, [1, 3]) == (2,)
    assert served(instance, [3, 1]) == (4,)


def test_reschedule_best_breaks_ties_by_position_and_then_by_itinerary():
    itineraries = [{1: (0, 1), 2: (10, 20), 3: (30, 40)}, {4: (0, 90)}]
    times = {(0, 1): 100, (4, 1): 100, (1, 2): 0, (2, 3): 0, (2, 0): 0, (3, 0): 0}
    assert served(one_day("reschedule-best", itineraries, [5, 5], times, usual=3), [1, 4]) == (2, 4)


def test_a_late_car_shortens_its_window():
    itineraries = [{1: (0, 5), 2: (6, 10), 3: (11, 20)}]
    instance = one_day("skip-next", itineraries, [5], {(1, 2): 9, (2, 3): 6}, usual=0)
    assert Day(instance, instance.scenarios[0]).opens == {1: 0, 2: 14, 3: 20}
    assert [served(instance, [stop]) for stop in (1, 2, 3)] == [(1,), (), (3,)]


def test_check_shows_penalties_overtime_and_the_chance_of_a_miss():
    calm = one_day("skip-next", [{1: (0, 9)}, {2: (0, 9)}], [8, 6], {}, usual=0)
    jam = calm.scenarios[0].copy()
    jam[1, 2], jam[1, 0] = 10, 72
    report = rp.check(calm.replace(scenarios=[jam, *calm.scenarios * 3]), [[1, 2]])
    (timetable,) = report.timetables
    assert [visit.figures["miss chance"] for visit in timetable.visits[:-1]] == [0, 0.25]
    assert (timetable.figures["expected penalties"], timetable.figures["expected overtime"]) == (1.5, 3)
    assert report.objective == 1.5 + 2 * 3


@pytest.mark.parametrize("routes", [[[1, 1, 2]], [[1], [99, 2]], [[0]], [], [[-1, 2]]])
def test_a_strange_plan_is_rejected_without_an_error(routes):
    assert not rp.check(one_day("optimal", [{1: (0, 9)}, {2: (0, 9)}], [8, 6], {}), routes).feasible
