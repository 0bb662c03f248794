"""Every method against brute force, and what the instance and its evaluator refuse."""

import pyomo.environ as pyo
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.instances.generators.vrprdl import generate
from routeproof.instances.vrprdl import VRPRDL

from ..roaming_reference import Reference, assert_proves, random_fields
from ..switches import SWITCHES, read_by

METHODS = ("milp", "branch-and-cut", "branch-and-price")


@settings(max_examples=40)
@given(seed=st.integers(0, 10**6), customers=st.integers(3, 5), switches=SWITCHES)
def test_methods_match_brute_force(seed, customers, switches):
    fields = random_fields(seed, customers)
    instance, optimum = VRPRDL(**fields), Reference(fields).optimum()
    for method in METHODS:
        assert_proves(rp.solve(instance, method, options=read_by(method, switches)), optimum)


def on_a_line(places, *itineraries, **fields):
    customers = [
        {"itinerary": [{"location": stop, "window": window} for stop, window in stops.items()]} for stops in itineraries
    ]
    return VRPRDL(network={"coordinates": [[place, 0] for place in places]}, customers=customers, **fields)


@pytest.mark.parametrize("method", METHODS)
def test_a_vehicle_leaves_from_the_stop_that_it_entered(method):
    """Entering customer 1 at 1 and leaving it from 49 would save most of the way to customer 2."""
    instance = on_a_line([0, 1, 49, 50], {1: (0, 99), 2: (0, 99)}, {3: (0, 99)})
    assert_proves(rp.solve(instance, method, options={"warm_start": False}), 100)


@pytest.mark.parametrize("method", METHODS)
def test_customers_at_one_place_form_no_subtour(method):
    instance = on_a_line([0, 9, 9, 9], {1: (0, 99)}, {2: (0, 99)}, {3: (0, 99)})
    assert_proves(rp.solve(instance, method, options={"warm_start": False}), 18)


@pytest.mark.parametrize("method", METHODS)
def test_the_horizon_rules_out_a_near_but_late_stop(method):
    instance = on_a_line([0, 20, 5], {1: (0, 30), 2: (48, 50)}, horizon=50)
    assert_proves(rp.solve(instance, method, options={"warm_start": False}), 40)


def test_the_warm_start_chooses_stops():
    instance = on_a_line([0, 40, 3, -30, 4], {1: (0, 99), 2: (0, 99)}, {3: (0, 99), 4: (0, 99)})
    result = rp.solve(instance, "warm-start", work_limit=50_000)
    assert (result.status, result.objective) == ("feasible", 8)


def test_the_formulation_solves_on_its_own():
    instance = generate(5, 1)
    model = rp.formulate(instance)
    pyo.SolverFactory("highs").solve(model)
    assert_proves(rp.solve(instance), pyo.value(model.cost))


def test_home_delivery_overlaps_and_never_costs_more():
    roaming, either = generate(10, 2), generate(10, 2, home_delivery=True)
    assert all(customer.itinerary[0].window == (0, 720) for customer in either.customers)
    assert rp.solve(either).objective <= rp.solve(roaming).objective


def test_check_names_each_broken_rule():
    instance = on_a_line([0, 20, 5, 9], {1: (0, 10), 2: (48, 50)}, {3: (0, 99)}, horizon=50)
    kinds = [violation.kind for violation in rp.check(instance, [[1, 2], [7]]).violations]
    assert sorted(kinds) == ["horizon", "missing", "repeated", "unknown", "window"]


def test_an_unreachable_customer_is_named():
    result = rp.solve(on_a_line([0, 1, 20, 30], {1: (0, 9)}, {2: (0, 10), 3: (15, 25)}))
    assert result.status == "infeasible"
    assert "customer 2" in result.reason


@pytest.mark.parametrize(
    ("itineraries", "message"),
    [
        ([{1: (0, 9)}, {1: (0, 9)}], "customer 2, stop 1: location 1 is used twice"),
        ([{0: (0, 9)}], "also the depot"),
        ([{5: (0, 9)}], "location 5 is not in the network"),
        ([{}], "at least one stop"),
    ],
)
def test_bad_itineraries_are_refused(itineraries, message):
    with pytest.raises(rp.InputError, match=message):
        on_a_line([0, 1], *itineraries)
