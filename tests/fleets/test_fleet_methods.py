"""Every method against brute force, over combinations of the fleet fields."""

import math
from itertools import combinations

import pytest
import routeproof as rp
from hypothesis import given, settings
from hypothesis import strategies as st
from routeproof.algorithms.routing.branch_and_price import engine
from routeproof.instances.catalog import build_instance

from .fleet_reference import FIELDS, ROBUST_FIELDS, optimum, random_fields

seeds = st.integers(0, 10**6)
# Without a warm start nothing but the exact method can find the optimum, and without listing the tree must branch.
pricing = st.fixed_dictionaries(dict.fromkeys(("warm_start", "cuts", "route_enumeration"), st.booleans()))


def some_of(names):
    return st.lists(st.booleans(), min_size=len(names), max_size=len(names)).map(
        lambda flags: {name for name, flag in zip(names, flags, strict=True) if flag}
    )


def assert_proven(fields, method, **options):
    instance, best = build_instance(fields), optimum(fields)
    result = rp.solve(instance, method, options=options)
    assert result.status == ("optimal" if best else "infeasible"), result.reason
    if best:
        assert (result.vehicles * instance.vehicles_first, result.objective) == pytest.approx(best)
        assert rp.check(instance, result.routes).objective == pytest.approx(result.objective)
        assert (result.types is not None) == ("vehicle_types" in fields and result.vehicles > 0)


def test_branch_and_price_takes_every_pair_of_fields():
    for seed, pair in enumerate(combinations(FIELDS, 2)):
        fields = random_fields(seed, {*pair, "capacity"}, customers=4)
        assert_proven(fields, "branch-and-price", warm_start=False, route_enumeration=bool(seed % 2))


@given(seeds, some_of(FIELDS), pricing)
@settings(max_examples=60)
def test_branch_and_price(seed, used, options):
    assert_proven(random_fields(seed, used), "branch-and-price", **options)


@given(seeds, some_of(ROBUST_FIELDS), pricing)
@settings(max_examples=30)
def test_robust_branch_and_price(seed, used, options):
    assert_proven(random_fields(seed, used, robust=True), "branch-and-price", **options)


@given(seeds, some_of(FIELDS))
@settings(max_examples=30)
def test_milp(seed, used):
    assert_proven(random_fields(seed, used, customers=4), "milp", warm_start=False)


@pytest.mark.parametrize("method", ["milp", "column-and-row"])
@given(seeds, some_of(ROBUST_FIELDS))
@settings(max_examples=15)
def test_robust_models(method, seed, used):
    assert_proven(random_fields(seed, used, robust=True, customers=4), method, warm_start=False)


@given(seeds, some_of(("depot", "end", "open", "shift", "fixed_cost", "distance_cost", "closed_arcs")), st.booleans())
@settings(max_examples=15)
def test_branch_and_cut_takes_one_type(seed, used, robust):
    fields = random_fields(seed, {*used, "windows", "capacity"}, robust)
    assert_proven(fields | {"vehicle_types": fields.get("vehicle_types", [{}])[:1]}, "branch-and-cut", warm_start=False)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("vehicle_types", {"sizes": 2}),
        ("max_distance", {"max_distance": 500}),
        ("max_duration", {"max_duration": 300}),
        ("penalty", {"optional": 1}),
        ("pickup", {"pickups": 1}),
    ],
)
def test_branch_and_cut_refuses_the_rest_by_name(name, settings):
    with pytest.raises(rp.InputError, match=f"{name}: branch-and-cut does not model"):
        rp.solve(rp.generate("vrptw", 4, **settings), "branch-and-cut", options={"warm_start": False})


@pytest.mark.parametrize("seed", range(10))
def test_a_prohibitive_fixed_cost_or_penalty(seed):
    fields = random_fields(
        seed, {"open", "end", "count", "distance_cost", "penalty", "vehicles", "pickup"}, customers=4
    )
    fields["vehicle_types"] = [*fields.get("vehicle_types", [{}]), {"fixed_cost": 1e12}]
    fields["customers"][1]["penalty"] = 1e9
    assert_proven(fields, "branch-and-price", warm_start=False)


@pytest.mark.parametrize(("seed", "cost"), [(5, 1e-6), (14, 1e-5), (21, 1e-6), (52, 1e-7)])
@pytest.mark.parametrize("fixed_cost", [5, 999_999])
@pytest.mark.parametrize("added", [0, 10_000])
def test_milp_sees_costs_that_differ_by_next_to_nothing(seed, cost, fixed_cost, added):
    fields = random_fields(seed, {"windows"}, customers=4) | {"objective": "distance"}
    fields["network"]["distance"] = [[length + added for length in row] for row in fields["network"]["distance"]]
    others = [{"fixed_cost": 9, "distance_cost": 1.5e-4 if added else 0.5}, {"fixed_cost": fixed_cost}]
    fields["vehicle_types"] = [{"distance_cost": cost}, *others]
    result = rp.solve(build_instance(fields), "milp", options={"warm_start": False})
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(fields)[1], abs=2e-7))


def test_the_warm_start_finds_most_optima():
    cases = [random_fields(seed, set(FIELDS[seed % 2 :: 2]), customers=4) for seed in range(12)]
    pairs = [(rp.solve(build_instance(fields), "warm-start").objective, optimum(fields)) for fields in cases]
    reached = [math.isclose(found or 0, best[1]) for found, best in pairs if best]
    assert len(reached) > 6 and sum(reached) >= len(reached) - 1


def test_the_search_of_a_shortlist_proves_nothing(monkeypatch):
    """Its list is here made to lack the best routes, and the bound must not notice."""
    instance = rp.generate("vrptw", 14, 3, sizes=3, window_width=300)
    best, calls, search_shortlist = rp.solve(instance).objective, [], engine.search_shortlist

    def with_a_poor_list(generation, certificate, work, solve):
        calls.append(work)
        search_shortlist(generation, certificate._replace(bound=generation.cutoff), 1e6, solve)

    monkeypatch.setattr(engine, "_SHORTLIST_AFTER", 0)
    monkeypatch.setattr(engine, "search_shortlist", with_a_poor_list)
    monkeypatch.setattr(engine.PlanSeeker, "seek", lambda *_: False)
    monkeypatch.setattr("routeproof.algorithms.routing.fleets.annealing.FleetAnnealing.run", lambda *_: None)
    result = rp.solve(instance, start=[[customer] for customer in range(1, 15)])
    assert calls and (result.status, result.objective) == ("optimal", pytest.approx(best))
