"""The solver's certificates hold: beside brute force, and at sizes where the checker is the only judge."""

import random
from collections import Counter

import numpy as np
import pytest
import routeproof as rp

from ..faults.extreme_instances import DRAW
from .proofs import BRANCHING, LISTING, TRIANGLE, TYPES, Truth, certified, checked, instance_of, tiny_fields


def assert_certifies(instance, **settings):
    """Returns the result and the lines, once the checker has confirmed all that the result says."""
    result, lines = certified(instance, **settings)
    claim = checked(instance.to_dict(), lines)
    assert (claim.status, claim.vehicles) == (result.status, result.vehicles)
    assert result.objective is None or float(claim.objective) == pytest.approx(result.objective, rel=1e-12, abs=1e-12)
    assert result.bound is None or float(claim.bound or 0) == pytest.approx(max(0, result.bound), rel=1e-6, abs=1e-6)
    assert (claim.vehicles_bound or 0) >= (result.vehicles_bound or 0)
    return result, lines


def assert_tiny_is_certified(problem, seed):
    fields = tiny_fields(problem, seed, seed % 7)
    options = ({}, BRANCHING, LISTING)[seed % 3] | {"warm_start": seed % 2 == 0}
    result, lines = assert_certifies(instance_of(fields), options=options)
    assert result.status in ("optimal", "infeasible") and Truth(fields).bears_out(lines[0])


@pytest.mark.parametrize("problem", TYPES)
def test_tiny_instances_agree_with_brute_force(problem):
    for seed in range(28):
        assert_tiny_is_certified(problem, seed)


def larger_instance(problem, seed):
    """15 to 30 customers. Every other one has asymmetric distances without the triangle inequality."""
    rng = random.Random(seed)
    if problem == "vrprdl":
        instance = rp.generate(problem, rng.randint(15, 30), seed, max_stops=3, capacity=300)
    else:
        settings = {"window_width": rng.choice([30, 60, 100]), "capacity": rng.choice([50, 80, 120])}
        instance = rp.generate(problem, rng.randint(15, 30), seed, **settings)
    instance = instance.replace(objective=rng.choice(["distance", "vehicles-then-distance"]))
    if seed % 2:
        return instance
    noise = np.random.default_rng(seed).uniform(0.7, 1.3, instance.network.times.shape)
    distance = np.round(instance.network.distances * noise, rng.choice([0, 1, 12]))
    return instance.replace(network={"distance": distance, "travel_time": instance.network.times})


def test_larger_instances_are_certified_with_every_kind_of_step():
    kinds = Counter()
    for problem, seeds in {"vrptw": (0, 2, 19), "robust-vrptw": (0, 12), "vrprdl": (0, 1, 2)}.items():
        for seed in seeds:
            instance, objectives = larger_instance(problem, seed), []
            for options in ({}, BRANCHING, LISTING):
                result, lines = assert_certifies(instance, options=options)
                assert result.status == "optimal"
                objectives.append(result.objective)
                kinds.update(name for line in lines[1:] for name in (line["step"], *line))
            assert objectives == pytest.approx([objectives[0]] * 3, rel=1e-6)
    assert {"drop", "list", "order", "link", "stop", "sets", "triples"} <= set(kinds)


@pytest.mark.parametrize("problem", ["vrptw", "robust-vrptw"])
def test_a_stopped_run_certifies_its_bound(problem):
    instance = larger_instance(problem, 7)
    work = certified(instance, options=BRANCHING)[0].statistics["work"]
    runs = [assert_certifies(instance, options=BRANCHING, work_limit=share * work + 1) for share in (0, 0.3, 0.9)]
    assert all(result.stopped == "work limit" for result, _ in runs)
    assert runs[-1][0].status == "feasible" and 0 < runs[-1][1][0]["bound"] < runs[-1][0].objective


@pytest.mark.parametrize("objective", ["distance", "vehicles-then-distance"])
@pytest.mark.parametrize(
    "change",
    [
        {"vehicles": 0},
        {"vehicles": 1},
        {"horizon": 9},
        {"capacity": 0.5},
        {"vehicles": 2, "horizon": 11},
        {"closed_arcs": [[0, 1], [2, 1], [3, 1]]},
    ],
)
def test_infeasibility_is_certified(change, objective):
    result, _ = assert_certifies(instance_of(TRIANGLE | change | {"objective": objective}))
    assert result.status == "infeasible"


def test_opening_times_closed_arcs_names_and_one_type_are_covered():
    named = [{"demand": 1, "name": name} for name in "abc"]
    one_way = [[1, 2], [2, 1], [1, 3], [3, 1], [2, 3]]
    instance = instance_of(TRIANGLE | {"customers": named, "closed_arcs": one_way, "opens": 3, "horizon": 15})
    assert assert_certifies(instance)[0].routes == [[1], [3, 2]]
    assert assert_certifies(instance.replace(opens=4))[0].objective == 30
    van = {"name": "van", "count": 2, "capacity": 3, "shift": [4, None]}
    assert assert_certifies(instance.replace(closed_arcs=(), vehicle_types=[van]))[0].objective == 14


@pytest.mark.parametrize("problem", TYPES)
def test_a_certificate_of_extreme_numbers_holds_or_is_said_not_to(problem, tmp_path):
    proven = 0
    for seed in range(10):
        instance, optimum = DRAW[problem](np.random.default_rng(seed))
        account = rp.solve(instance, certificate=tmp_path / "proof", work_limit=1e6).certificate
        if account["file"]:
            found = rp.verify(instance, account["file"])
            assert found.status == account["status"]
            assert found.status != "optimal" or found.objective == pytest.approx(float(optimum), rel=1e-6, abs=1e-6)
            proven += found.status in ("optimal", "infeasible")
        assert account["file"] or account["shortfall"]
    assert proven >= 8


@pytest.mark.parametrize(("name", "optimum"), [("R101", 617.1), ("RC101", 461.1), ("R201", 463.3)])
def test_published_optima_are_proven_exactly(name, optimum, shared, tmp_path):
    instance = rp.read(shared / f"data/solomon/{name}.txt", first=25, rounding="dimacs")
    rp.solve(instance, certificate=tmp_path / "proof")
    found = rp.verify(instance, tmp_path / "proof")
    assert found.objective == found.bound == optimum
