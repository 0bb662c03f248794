"""The route tests against simulation, against closed forms, and against each other."""

import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.instances.chance_vrptw import ChanceVRPTW
from routeproof.instances.errors import InputError
from routeproof.instances.generators.chance_vrptw import generate
from routeproof.instances.plan import Plan
from routeproof.models.catalog import check, evaluate
from routeproof.models.chance_vrptw.approximation import approximate, route_cost
from routeproof.models.chance_vrptw.formulation import feasible_routes
from routeproof.models.chance_vrptw.sampling import sample_route
from routeproof.models.chance_vrptw.simulate import simulate
from scipy.special import ndtr

from .chance_reference import all_routes, awkward_instance

ROUTE = (1, 2, 3)
ARCS = [1, 6, 11, 12]  # the route's arcs among four locations
DAYS = 400_000


def covariance_of(loadings):
    """Deviations of 4 on the route's arcs, whose correlations are the products of their loadings."""
    matrix = np.zeros((16, 16))
    matrix[np.ix_(ARCS, ARCS)] = 16 * (np.outer(loadings, loadings) + np.diag(1 - np.square(loadings)))
    return {"covariance": matrix}


def three_stops(windows=((24, 37), (60, 75), (90, 116)), **fields):
    defaults = {"risk": 0.1, "horizon": 152, "time_uncertainty": {"relative_std": 4 / 30}}
    customers = [{"window": window, "service": 5} for window in windows]
    return ChanceVRPTW(network={"travel_time": 30 * (1 - np.eye(4))}, customers=customers, **defaults | fields)


UNCERTAINTIES = {
    "independent": {"relative_std": 4 / 30},
    "correlated": {"relative_std": 4 / 30, "correlation": 0.6},
    "negative": covariance_of([0.8, -0.7, 0.6, -0.8]),
    "observed": {"observations": 30 + 4 * np.random.default_rng(1).standard_normal((9, 4, 4))},
}
# Only the spread changes: Algorithm 3 leaves out the spread that a change of the mean adds.
SPREADS = [{"start": 0}, {"start": 35, "std_factor": 1.3}, {"start": 72, "std_factor": 0.8}]
RUSH_HOUR = [{"start": 0}, {"start": 15, "time_factor": 1.05}, {"start": 88, "time_factor": 0.9}]
TESTS = {
    "single": {},
    "truncated": {"constraint": "joint", "truncate": True},
    "spreads by period": {"periods": SPREADS},
    "means by period": {"periods": RUSH_HOUR},
}


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("uncertainty", UNCERTAINTIES)
def test_the_approximation_is_close_to_a_large_simulation(uncertainty, test):
    instance = three_stops(time_uncertainty=UNCERTAINTIES[uncertainty], **TESTS[test])
    legs, sampled = approximate(instance, ROUTE), sample_route(instance, ROUTE, DAYS)
    assert max(sampled.stop_risks) > 0.02
    # What is left is the approximation's own error: waiting skews the clock, and periods are averaged.
    assert [leg.risk for leg in legs] == pytest.approx(sampled.stop_risks, abs=0.025)
    assert route_cost(instance, legs) == pytest.approx(sampled.cost, rel=0.005)


@pytest.mark.parametrize("test", ["single", "truncated"])
@pytest.mark.parametrize("uncertainty", UNCERTAINTIES)
def test_the_approximation_equals_a_simulation_that_is_made_normal_at_each_step(uncertainty, test):
    instance = three_stops(time_uncertainty=UNCERTAINTIES[uncertainty], **TESTS[test])
    rng, scales = np.random.default_rng(0), instance.scales[0, ARCS]

    def draw(mean, covariance):
        return rng.multivariate_normal(mean, covariance, DAYS, method="eigh")

    covariance = instance.time_uncertainty.noise_covariance(np.array(ARCS)) * np.outer(scales, scales)
    days = draw(instance.means[0, ARCS], covariance)  # column 0 is the arrival, the others the arcs to come
    *legs, back = approximate(instance, ROUTE)
    for leg, customer in zip(legs, instance.customers, strict=True):
        opens, closes = customer.window
        assert leg.risk == pytest.approx(np.mean(days[:, 0] > closes), abs=0.002)
        if instance.truncate:
            days = days[days[:, 0] <= closes]
            days = draw(days.mean(axis=0), np.cov(days.T))
        assert leg.waiting == pytest.approx(np.maximum(opens - days[:, 0], 0).mean(), abs=0.02)
        days[:, 1] += np.maximum(days[:, 0], opens) + customer.service
        days = draw(days[:, 1:].mean(axis=0), np.atleast_2d(np.cov(days[:, 1:].T)))
    assert (back.arrival, back.std) == pytest.approx((days.mean(), days.std()), abs=0.08)


@pytest.mark.parametrize("uncertainty", UNCERTAINTIES)
def test_the_joint_sum_bounds_the_sampled_risk_and_truncation_comes_closer(uncertainty):
    summed = three_stops(time_uncertainty=UNCERTAINTIES[uncertainty], constraint="joint")
    plain, truncated = (
        check(instance, [ROUTE]).timetables[0].figures for instance in (summed, summed.replace(truncate=True))
    )
    assert plain["risk"] > plain["sampled risk"]
    assert abs(truncated["risk"] - truncated["sampled risk"]) < plain["risk"] - plain["sampled risk"]


@pytest.mark.parametrize(("loadings", "variance"), [([0, 0], 32), ([1, 1], 64), ([0.9, -0.9], 32 - 32 * 0.81)])
def test_without_waiting_the_approximation_and_sampling_are_exact(loadings, variance):
    instance = three_stops([(0, 99), (0, 69), (0, 999)], time_uncertainty=covariance_of([*loadings, 0, 0]))
    wanted = ndtr(-4 / math.sqrt(variance))
    assert approximate(instance, ROUTE)[1].risk == pytest.approx(wanted, abs=1e-9)
    assert sample_route(instance, ROUTE, DAYS).stop_risks[1] == pytest.approx(wanted, abs=0.003)


def test_arcs_that_cancel_exactly_give_a_deterministic_test():
    cancelling = covariance_of([1, -1, 0, 0])
    for closes, risk in ((65, 0.0), (64.999, 1.0)):
        instance = three_stops([(0, 99), (0, closes), (0, 999)], time_uncertainty=cancelling)
        assert approximate(instance, ROUTE)[1].risk == risk


def test_covariances_between_periods_are_averaged_over_both_departures():
    """Section 4.3, with the expected products of the scales taken by sampling the normal departures."""
    periods = [{"start": 0}, {"start": 36, "std_factor": 2}, {"start": 68, "std_factor": 0.5}]
    instance = three_stops([(0, 999)] * 3, time_uncertainty=UNCERTAINTIES["correlated"], periods=periods)

    def scale(departure):
        return 4 * np.array([1, 2, 0.5])[np.searchsorted([36, 68], departure)]

    scores = np.random.default_rng(0).standard_normal((2, DAYS))
    second = scale(35 + 4 * scores[0])
    both = 16 + 0.6 * 4 * second.mean()
    variance = 2 * both - 16 + np.mean(second**2)
    third = scale(70 + both / 4 * scores[0] + math.sqrt(variance - both**2 / 16) * scores[1])
    wanted = variance + np.mean(third**2) + 2 * 0.6 * np.mean((4 + second) * third)
    assert approximate(instance, ROUTE)[2].std ** 2 == pytest.approx(wanted, rel=0.003)


def test_a_period_begins_at_its_start_and_the_first_reaches_back():
    periods = [{"start": 10, "time_factor": 2}, {"start": 65, "time_factor": 0.5}]
    instance = three_stops([(0, 999)] * 3, time_uncertainty={"relative_std": 0}, periods=periods)
    assert [leg.driving for leg in approximate(instance, ROUTE)] == [60, 15, 15, 15]
    assert sample_route(instance, ROUTE, 3).cost == 105


def test_a_departure_near_a_change_mixes_the_two_means():
    instance = three_stops([(0, 999)] * 3, periods=[{"start": 0}, {"start": 39, "time_factor": 2}])
    assert approximate(instance, ROUTE)[1].driving == pytest.approx(30 + 30 * ndtr(-1))


def test_observations_mean_the_same_as_their_sample_covariance():
    days = UNCERTAINTIES["observed"]["observations"]
    observed = three_stops(time_uncertainty={"observations": days})
    tabulated = observed.replace(
        network={"travel_time": days.mean(axis=0)}, time_uncertainty={"covariance": np.cov(days.reshape(9, 16).T)}
    )
    assert np.array(approximate(observed, ROUTE)) == pytest.approx(np.array(approximate(tabulated, ROUTE)))
    apart = np.array(approximate(observed.without_correlation(), ROUTE))
    assert apart == pytest.approx(np.array(approximate(tabulated.without_correlation(), ROUTE)))
    assert apart[0] == pytest.approx(approximate(observed, ROUTE)[0])


def test_observations_are_not_blown_up_into_a_matrix_over_arcs():
    tracemalloc.start()
    check(generate(100), [[1, 2, 3]])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 101**4 * 8 / 20


def test_an_arc_that_is_driven_twice_takes_the_same_time_twice():
    instance = three_stops().replace(customers=[{"location": 1}, {"location": 0}, {"location": 1}])
    assert approximate(instance, ROUTE)[2].std == pytest.approx(math.sqrt(8**2 + 4**2))


def test_adaptive_sampling_stops_where_algorithm_1_does():
    instance = three_stops([(0, 33), (0, 999), (0, 999)], horizon=None)
    adaptive = sample_route(instance, ROUTE, 10_000, delta=0.01)

    def decided(days):
        return (sample_route(instance, ROUTE, days).risk - 0.1) ** 2 >= math.log(2 / 0.01) / (2 * days)

    assert not adaptive.accepted
    assert adaptive.samples == next(days for days in range(1, 1000) if decided(days))
    assert adaptive.risk == sample_route(instance, ROUTE, adaptive.samples).risk


def test_adaptive_sampling_costs_an_accepted_route_on_all_days():
    instance = three_stops(risk=0.4)
    adaptive, plain = sample_route(instance, ROUTE, 20_000, delta=0.01), sample_route(instance, ROUTE, 20_000)
    assert adaptive.accepted and adaptive.samples == 20_000
    assert adaptive.cost == pytest.approx(plain.cost)


@pytest.mark.parametrize("arguments", [{"stops": [4]}, {"stops": [0]}, {"samples": 0}, {"delta": 1}, {"seed": -1}])
def test_sampling_refuses_bad_arguments(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        sample_route(three_stops(), **{"stops": ROUTE} | arguments)


def test_routes_of_one_simulated_day_share_its_traffic():
    instance = three_stops([(0, 999)] * 3, time_uncertainty=UNCERTAINTIES["correlated"])
    days = simulate(instance, Plan(routes=[[1], [], [2, 3]]), 45_000, np.random.default_rng(0))
    assert days["objective"].mean() == pytest.approx(150, abs=0.3)
    assert days["driving"].var() == pytest.approx(16 * (5 + 20 * 0.6), rel=0.03)


def test_check_shows_both_risks_and_names_each_broken_rule():
    report = check(three_stops(risk=0.03), [[*ROUTE, 9]])
    first = report.timetables[0].visits[0].figures
    assert first["risk"] == pytest.approx(ndtr(-7 / 4))
    assert first["sampled risk"] == pytest.approx(first["risk"], abs=0.003)
    assert report.tables[0].rows[0] == ("1", "1", first["risk"], first["sampled risk"], "over the limit")
    assert [(found.kind, found.stop) for found in report.violations[:2]] == [("unknown", 9), ("risk", 1)]
    heavy = three_stops().replace(customers=[{"demand": 4}] * 3, capacity=11, horizon=None)
    assert [found.kind for found in evaluate(heavy, Plan(routes=[ROUTE])).violations] == ["capacity"]


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_the_formulation_lists_every_feasible_route(seed):
    instance = awkward_instance(seed, customers=4)
    assert dict(feasible_routes(instance)) == all_routes(instance)
