"""Every method against brute force."""

from collections import Counter
from unittest.mock import patch

import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.routing import ng_routes
from routeproof.algorithms.routing.branch_and_price import engine
from routeproof.instances.catalog import build_instance

from ..switches import SWITCHES, read_by
from .vrptw_reference import assert_agrees, optimum, random_fields, tiny_instances


@settings(max_examples=60)
@given(tiny_instances(robust=False), SWITCHES)
def test_nominal_methods_find_the_brute_force_optimum(fields, options):
    best = optimum(fields)
    for method in ("milp", "branch-and-cut", "branch-and-price"):
        assert_agrees(rp.solve(build_instance(fields), method, options=read_by(method, options)), fields, best)


@settings(max_examples=60)
@given(tiny_instances(robust=True, most=5), SWITCHES)
def test_robust_methods_find_the_brute_force_optimum(fields, options):
    best = optimum(fields)
    for method in ("milp", "column-and-row", "branch-and-cut", "branch-and-price"):
        assert_agrees(rp.solve(build_instance(fields), method, options=read_by(method, options)), fields, best)


@pytest.mark.parametrize(
    ("options", "must_fire"),
    [
        ({}, ["listed routes"]),
        ({"route_enumeration": False, "warm_start": False}, ["subset-row cuts", "arc cuts"]),
        ({"route_enumeration": False, "cuts": False, "warm_start": False}, ["branched"]),
        ({"cuts": False}, ["branched", "listed routes"]),
    ],
)
def test_branch_and_price_agrees_with_branch_and_cut_where_its_parts_fire(options, must_fire):
    fired = Counter()
    for seed in range(30):
        instance = build_instance(random_fields(seed, 9, robust=seed % 2))
        with patch.object(ng_routes, "FIRST_SIZE", 2):
            priced = rp.solve(instance, "branch-and-price", options=options)
        cut = rp.solve(instance, "branch-and-cut")
        assert priced.status == cut.status != "feasible"
        assert priced.objective == pytest.approx(cut.objective)
        fired.update(priced.statistics, branched=priced.statistics.get("nodes", 0) > 2)
    assert all(fired[name] for name in must_fire)


@settings(max_examples=40)
@given(tiny_instances(robust=True), st.integers(0, 60_000), st.sampled_from(["branch-and-price", "branch-and-cut"]))
def test_a_stopped_search_brackets_the_optimum(fields, work, method):
    fields["objective"] = "distance"
    best = optimum(fields)
    result = rp.solve(build_instance(fields), method, work_limit=work, options={"warm_start": False})
    if best is None:
        assert result.status in ("infeasible", "unknown")
    else:
        assert result.status != "infeasible"
        assert result.bound is None or result.bound <= best[1] + 1e-6
        assert result.objective is None or result.objective >= best[1] - 1e-6


@settings(max_examples=15)
@given(tiny_instances(robust=True))
def test_the_warm_start_proves_nothing_but_finds_tiny_optima(fields):
    best, result = optimum(fields), rp.solve(build_instance(fields), "warm-start")
    assert result.bound is None
    assert (result.status == "feasible") == (best is not None)
    if best is not None:
        assert result.objective == pytest.approx(best[1])
        assert fields.get("objective", "distance") == "distance" or result.vehicles == best[0]


def test_a_seed_repeats_the_warm_start():
    instance = rp.generate("robust-vrptw", customers=15)
    first, second = (rp.solve(instance, "warm-start", seed=3) for _ in range(2))
    assert (first.routes, first.statistics) == (second.routes, second.statistics)
    assert first.objective == pytest.approx(rp.solve(instance).objective, rel=0.03)


def test_sets_hold_more_than_64_customers():
    instance = rp.generate("vrptw", customers=70, window_width=8)
    assert rp.solve(instance).objective == pytest.approx(rp.solve(instance, "branch-and-cut").objective)


def test_thorough_branching_changes_no_optimum():
    options, branched = {"route_enumeration": False, "cuts": False}, 0
    for seed in range(30):
        instance = build_instance(random_fields(seed, 9, robust=seed % 2))
        with patch.object(engine, "_THOROUGH_AFTER", 0):
            priced = rp.solve(instance, "branch-and-price", options=options)
        cut = rp.solve(instance, "branch-and-cut")
        assert (priced.status, priced.objective) == (cut.status, pytest.approx(cut.objective))
        branched += priced.statistics.get("nodes", 0) > 2
    assert branched
