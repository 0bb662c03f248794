"""The methods against brute force, published optima and each other."""

import numpy as np
import pyomo.environ as pyo
import pytest
import routeproof as rp
from hypothesis import given, settings
from routeproof.algorithms.ptsptw import enumeration
from routeproof.instances.formats.read import read
from routeproof.instances.generators.ptsptw import generate, with_paper_settings
from routeproof.models.ptsptw.formulation import plan_in
from routeproof.studies.saving import hamming_distance, tour_saving

from .ptsptw_reference import all_tours, awkward_instance, costs, instances

COLD = {"warm_start": False}


def assert_proves(instance, optimum, method, options):
    result = rp.solve(instance, method, options=options)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(optimum, rel=1e-6, abs=1e-6)
    return result


def least_cost(instance):
    return costs(instance, all_tours(instance)).min()


@settings(max_examples=60)
@given(instances(0, 7))
def test_enumeration_matches_brute_force(instance):
    optimum = least_cost(instance)
    for options in {}, COLD, COLD | {"dominance": False}, COLD | {"completion_table": False}:
        assert_proves(instance, optimum, "enumeration", options)


@settings(max_examples=25)
@given(instances(0, 6))
def test_l_shaped_matches_brute_force(instance):
    assert_proves(instance, least_cost(instance), "l-shaped", COLD)


@pytest.mark.parametrize("option", [{"cuts": False}, {"classic_cuts": True}])
@settings(max_examples=8)
@given(instances(2, 4))
def test_l_shaped_needs_no_cuts_at_fractional_points(option, instance):
    assert_proves(instance, least_cost(instance), "l-shaped", COLD | option)


@pytest.mark.parametrize("option", [{}, {"classic_cuts": True}])
@pytest.mark.parametrize("seed", [20, 21, 22])
def test_l_shaped_claims_nothing_false_when_some_arcs_take_for_ever(seed, option):
    instance = awkward_instance(5, seed)
    times = np.where(np.random.default_rng(seed + 5).random((6, 6)) < 0.1, 1e11, instance.network.times)
    instance = instance.replace(network={"distance": instance.network.distances, "travel_time": times})
    result = rp.solve(instance, "l-shaped", options=COLD | option)
    assert result.status != "infeasible"
    assert result.bound is None or result.bound <= least_cost(instance) * (1 + 1e-6)


@pytest.mark.parametrize("memory", [1, 3000, 30_000])
def test_enumeration_stays_exact_when_memory_is_short(memory, monkeypatch):
    monkeypatch.setattr(enumeration, "MOST_MEMORY", memory)
    monkeypatch.setattr(enumeration, "_PARENTS_AT_ONCE", 5)
    for seed in range(6):
        instance = awkward_instance(7, seed)
        assert_proves(instance, least_cost(instance), "enumeration", COLD)


@pytest.mark.parametrize("memory", [3e5, 1e9])
def test_enumeration_stays_exact_with_the_timed_table(memory, monkeypatch):
    monkeypatch.setattr(enumeration, "PATIENCE", 0)
    monkeypatch.setattr(enumeration, "MOST_MEMORY", memory)
    tables = 0
    for seed in range(20):
        instance = awkward_instance(7, seed)
        tables += "timed curves" in assert_proves(instance, least_cost(instance), "enumeration", COLD).statistics
    assert tables >= 10


@pytest.mark.parametrize("probability", [0.1, 0.5, 0.9, "mixed"])
def test_the_methods_agree_beyond_brute_force(probability):
    instance = generate(11, 2, probability=probability, window_width=60)
    assert_proves(instance, rp.solve(instance, "l-shaped").objective, "enumeration", COLD)


def test_sets_hold_more_than_64_customers():
    """On a line, with windows that a vehicle driving outwards just meets, out and back is the best tour."""
    places = [*range(70, 0, -1)]
    instance = generate(0).replace(
        network={"coordinates": [[0, 0], *([x, 0] for x in places)]},
        customers=[{"probability": 0.9, "window": [x, x]} for x in places],
        lateness_cost=1000,
    )
    assert_proves(instance, sum(2 * x * 0.9 * 0.1 ** (70 - x) for x in places), "enumeration", COLD)


@pytest.mark.parametrize("method", ["enumeration", "l-shaped"])
def test_a_stopped_search_has_a_valid_bound(method):
    instance = generate(13, 1, windows="infeasible", window_width=100)
    optimum = rp.solve(instance).objective
    results = [rp.solve(instance, method, options=COLD, work_limit=work) for work in (30, 300, 3000, 30_000)]
    assert results[0].status != "optimal" and results[-1].bound is not None
    assert all(result.bound <= optimum + 1e-9 for result in results if result.bound is not None)


def test_the_warm_start_ends_in_a_local_optimum_and_claims_no_proof():
    instance = awkward_instance(8, 5)
    result = rp.solve(instance, "warm-start")
    tour, neighbours = result.routes[0], []
    for i in range(8):
        rest = tour[:i] + tour[i + 1 :]
        neighbours += [[*rest[:j], tour[i], *rest[j:]] for j in range(8)]
        neighbours += [tour[:i] + tour[i:j][::-1] + tour[j:] for j in range(i + 2, 9)]
    assert (result.status, result.bound) == ("feasible", None)
    assert result.objective == pytest.approx(costs(instance, neighbours).min())


@pytest.mark.parametrize("method", ["enumeration", "l-shaped"])
@pytest.mark.parametrize(("number", "optimum"), list(enumerate([378, 286, 394, 396, 352], start=1)))
def test_certain_customers_give_the_optima_of_dumas(shared, method, number, optimum):
    source = read(shared / f"data/dumas/matrix/n20w20.00{number}.txt")
    assert_proves(with_paper_settings(source, probability=1, lateness_cost=10_000), optimum, method, {})


def test_the_formulation_gives_a_tour_and_a_lower_bound():
    instance = generate(6, 1)
    model = rp.formulate(instance)
    pyo.SolverFactory("highs").solve(model)
    assert rp.check(instance, plan_in(instance, model)).feasible
    assert 0 < pyo.value(model.cost) <= least_cost(instance) + 1e-6


def test_the_saving_compares_the_two_best_tours_under_the_true_probabilities():
    instance = awkward_instance(6, 3).replace(lateness_cost=1)
    certain = instance.replace(customers=[each.to_dict() | {"probability": 1} for each in instance.customers])
    tours = all_tours(instance)
    deterministic = costs(instance, tours)[costs(certain, tours).argmin()]
    saving = tour_saving(instance)
    assert saving.percent == pytest.approx(100 * (1 - least_cost(instance) / deterministic))
    assert saving.percent > 0 and saving.hamming_distance > 0


def test_hamming_distance_counts_swapped_pairs():
    assert [hamming_distance([1, 2, 3], other) for other in ([1, 2, 3], [2, 1, 3], [3, 2, 1])] == [0, 1 / 3, 1]
