"""The exact methods against brute force, each other and published values."""

from itertools import pairwise, permutations

import numpy as np
import pyomo.environ as pyo
import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.vrpsd import labeller, master
from routeproof.algorithms.vrpsd.choice import fastest, why_not_enumerated
from routeproof.instances.catalog import build_instance

from .vrpsd_reference import Reference, random_fields

METHODS = ["l-shaped", "branch-and-price"]


def assert_solved(instance, method, optimum, **options):
    result = rp.solve(instance, method, options={"warm_start": False} | options)
    assert (method, result.status) == (method, "infeasible" if optimum is None else "optimal")
    assert result.objective == (None if optimum is None else pytest.approx(optimum, rel=1e-6))


@settings(max_examples=50)
@given(st.integers(0, 2**32), st.sampled_from([2, 4, 5, 5]), st.booleans())
def test_every_method_agrees_with_brute_force(seed, customers, warm_start):
    fields = random_fields(np.random.default_rng(seed), customers)
    instance, optimum = build_instance(fields), Reference(fields).optimum()
    for method in METHODS + ["enumeration"] * (not why_not_enumerated(instance)):
        assert_solved(instance, method, optimum, warm_start=warm_start)


@settings(max_examples=8)
@given(st.integers(0, 2**32))
def test_no_option_changes_the_optimum(seed):
    fields = random_fields(np.random.default_rng(seed), 4)
    instance, optimum = build_instance(fields), Reference(fields).optimum()
    assert_solved(instance, "l-shaped", optimum, classic_cuts=True)
    assert_solved(instance, "l-shaped", optimum, cuts=False)
    assert_solved(instance, "branch-and-price", optimum, cuts=False, route_enumeration=False)


def test_a_cut_that_assumes_monotone_recourse_would_lose_the_optimum(monkeypatch):
    """Alone, the path 2, 3, 4 fails at the distant 3 in either direction. Behind 1, it fails at the near 2 and 4."""
    points = np.array([[0, 0], [0, 1], [0, 4], [10, 10], [4, 0]])
    network = {"distance": np.abs(points[:, None] - points).sum(axis=2)}
    instance = rp.VRPSD(network=network, customers=[{"demand": 6}] * 4, capacity=10, vehicles=1, load_factor=None)

    def alone(path):
        return min(rp.check(instance, [way]).figures["expected recourse"] for way in (path, path[::-1]))

    assert (alone([2, 3, 4]), alone([1, 2, 3, 4])) == (40, 16)
    optimum = Reference(instance.to_dict()).optimum()
    for method in METHODS:
        assert_solved(instance, method, optimum)

    def with_monotone_cuts(model, unit, most, add_recourse=master.add_recourse):
        add_recourse(model, unit, most)
        model.monotone = pyo.ConstraintList()
        for path in permutations(model.CUSTOMERS, 3):
            driven = sum(model.drive[min(arc), max(arc)] for arc in pairwise(path))
            model.monotone.add(unit * sum(model.recourse[stop] for stop in path) >= alone(path) * (driven - 1))

    monkeypatch.setattr(master, "add_recourse", with_monotone_cuts)
    assert rp.solve(instance, "l-shaped", options={"warm_start": False}).objective > optimum


@pytest.mark.parametrize("settings", [{"recourse": "restock", "capacity": 80}, {"days": 8, "capacity": 70}])
def test_the_methods_agree_where_the_master_is_shrunk(settings):
    instance = rp.generate("vrpsd", 20, 2, **settings)
    assert_solved(instance, "l-shaped", rp.solve(instance, "branch-and-price").objective)


def test_pricing_works_past_64_customers():
    """Pairs at one address, far from all others. Each fills a vehicle, and fails on a quarter of the days."""
    places = [[0, 0]] + [[np.cos(pair), np.sin(pair)] for pair in range(34) for _ in range(2)]
    customers = [{"demand": {"values": [4, 6], "probabilities": [0.5, 0.5]}}] * 68
    instance = rp.VRPSD(network={"coordinates": places}, customers=customers, capacity=10)
    assert_solved(instance, "branch-and-price", 34 * 2.5)


def test_a_large_capacity_is_approximated_only_by_heuristics():
    small = rp.generate("vrpsd", 5, 1, recourse="restock", capacity=25)
    customers = [{"demand": {"poisson": 100 * customer.demand.poisson}} for customer in small.customers]
    instance = small.replace(capacity=2500, customers=customers, load_factor=None)
    results = [rp.solve(instance, method) for method in (*METHODS, "enumeration")]
    assert [(each.status, each.objective) for each in results] == [("optimal", pytest.approx(results[0].objective))] * 3


def test_pricing_that_runs_out_of_room_proves_nothing(monkeypatch):
    instance = rp.generate("vrpsd", 10, 1)
    optimum = rp.solve(instance, "l-shaped").objective
    monkeypatch.setattr(labeller, "_MOST_BYTES", 0)
    result = rp.solve(instance, "branch-and-price", work_limit=3e5)
    assert result.status == "feasible" and (result.bound is None or result.bound <= optimum)


def test_auto_goes_by_the_length_of_the_routes():
    instance = rp.generate("vrpsd", 40)
    assert [fastest(instance), fastest(instance.replace(capacity=190))] == ["branch-and-price", "l-shaped"]
    assert fastest(rp.generate("vrpsd", 10, recourse="restock", load_factor=None)) == "enumeration"
    with pytest.raises(rp.InputError, match="enumeration needs one route"):
        rp.solve(instance.replace(customers=instance.customers[:9]), "enumeration")


def test_the_formulation_is_the_deterministic_problem_on_the_means():
    instance = rp.generate("vrpsd", 5, 1, capacity=40)
    model = rp.formulate(instance)
    pyo.SolverFactory("highs").solve(model)
    certain = instance.replace(customers=[{"demand": mean} for mean in instance.mean_demands[1:]])
    assert model.cost() == pytest.approx(rp.solve(certain).objective)
    assert model.cost() < rp.solve(instance).objective


@pytest.mark.parametrize(
    ("rounding", "changes", "published"),
    [
        ("none", {"recourse": "restock"}, 514.652),
        ("round", {}, 512.82),
        ("none", {"recourse": "restock", "load_factor": None}, 455.064),
    ],
)
def test_published_values_of_p_n16_k8(shared, rounding, changes, published):
    file = shared / "data" / "vrpsd_poisson" / "P-n16-k8.vrp"
    result = rp.solve(rp.read(file, problem="vrpsd", rounding=rounding, overrides=changes))
    assert (result.status, result.objective) == ("optimal", pytest.approx(published, abs=0.005))
