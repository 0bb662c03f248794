"""The expected cost of a tour, and what an instance may hold."""

import numpy as np
import pytest
import routeproof as rp
from hypothesis import given, settings
from routeproof.algorithms.ptsptw.data import data_of
from routeproof.algorithms.ptsptw.recursion import expected_cost, new_prefix
from routeproof.instances.generators.ptsptw import earlier_window, generate
from routeproof.instances.ptsptw import PTSPTW
from routeproof.models.ptsptw.simulate import simulate

from .ptsptw_reference import costs, instances


@settings(max_examples=100)
@given(instances(1, 8))
def test_both_recursions_agree_with_driving_every_day(instance):
    rng, data = np.random.default_rng(0), data_of(instance)
    prefix = new_prefix(data, instance.most_arrival_times)
    tours = [rng.permutation(len(instance.customers)).astype(np.int32) + 1 for _ in range(4)]
    for tour, cost in zip(tours, costs(instance, tours), strict=True):
        assert rp.check(instance, [tour.tolist()]).objective == pytest.approx(cost, rel=1e-10)
        assert expected_cost(data, prefix, tour) == pytest.approx(cost, rel=1e-10)


def test_skipping_a_customer_can_make_the_next_one_late():
    """The way to 2 is quick through 1 and slow without it, so the full day is not the latest."""
    instance = PTSPTW(
        network={"distance": [[0, 1, 10], [1, 0, 1], [1, 1, 0]]},
        customers=[{"probability": 0.75}, {"probability": 1, "window": [0, 4]}],
        lateness_cost=2,
    )
    report = rp.check(instance, [[1, 2]])
    assert report.objective == pytest.approx(0.75 * 3 + 0.25 * (11 + 2 * 6))
    assert report.timetables[0].visits[1].figures["late risk"] == pytest.approx(0.25)


def test_simulated_days_average_to_the_expected_cost():
    instance, plan = generate(25, 3, windows="infeasible"), rp.Plan(routes=[list(range(1, 26))])
    days = simulate(instance, plan, 50_000, np.random.default_rng(1))["objective"]
    assert days.mean() == pytest.approx(rp.check(instance, plan).objective, abs=4 * days.std() / len(days) ** 0.5)


@pytest.mark.parametrize(
    ("routes", "kind"),
    [
        ([[1, 2]], "missing"),
        ([[1, 2, 3, 2]], "repeated"),
        ([[1, 4, 2, 3]], "unknown"),
        ([[1], [2, 3]], "fleet"),
        ([[1, 0, 2, 3]], "fleet"),  # the depot parts two routes
    ],
)
def test_a_plan_must_be_one_tour_through_everybody(routes, kind):
    assert [violation.kind for violation in rp.check(generate(3), routes).violations] == [kind]


@pytest.mark.parametrize(
    ("network", "customer", "message"),
    [
        ({"coordinates": [[0, 0], [1, 1]]}, {}, "--rounding"),
        ({"travel_time": [[0, 1.5], [1, 0]]}, {}, "location 0 to 1 is 1.5.*round them"),
        ({"distance": [[0, 1], [1, 0]]}, {"service": 0.5}, "customer 1: service.*round them"),
        ({"distance": [[0, 1], [1, 0]]}, {"window": [0, 2.5]}, "customer 1: window.*round them"),
        ({"distance": [[0, 1], [1, 0]]}, {"probability": 1.5}, "probability"),
        ({"distance": [[0, 1], [1, 0]]}, {"location": 2}, "not in the network"),
    ],
)
def test_bad_values_are_refused_with_their_cause(network, customer, message):
    with pytest.raises(rp.InputError, match=message):
        PTSPTW(network=network, customers=[{"probability": 0.5} | customer], lateness_cost=1)


def test_times_too_fine_to_list_are_refused():
    instance = generate(30)
    with pytest.raises(rp.InputError, match="coarser unit"):
        instance.replace(network={"distance": instance.network.distances * 10**6})


def test_infeasible_windows_follow_the_examples_of_the_thesis():
    assert earlier_window(15, 35) == (0, 15)
    assert earlier_window(0, 20) == (0, 20)
    assert earlier_window(50, 70) == (30, 50)


def test_mixed_probabilities_are_low_or_certain_and_follow_the_seed():
    assert set(generate(30, probability="mixed").probabilities) == {0.1, 1.0}
    assert generate(30, 1, probability="mixed") == generate(30, 1, probability="mixed")
