"""What a chance-constrained instance accepts, and what the generator makes."""

import json

import numpy as np
import pytest
from routeproof.instances.catalog import build_instance
from routeproof.instances.chance_vrptw import ChanceVRPTW
from routeproof.instances.errors import InputError
from routeproof.instances.generators.chance_vrptw import generate, with_paper_settings
from routeproof.instances.plan import Plan
from routeproof.instances.vrptw import VRPTW
from routeproof.models.catalog import evaluate

from .chance_reference import awkward_instance

PLACES = {"network": {"travel_time": [[0, 5], [5, 0]]}, "customers": [{}]}
SOUND = PLACES | {"risk": 0.1, "time_uncertainty": {"relative_std": 0.1}}
INDEFINITE = [[0, 0, 0, 0], [0, 1, 2, 0], [0, 2, 1, 0], [0, 0, 0, 0]]


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        *(({"risk": risk}, "risk: must be a probability strictly between 0 and 1") for risk in (0, 1, -0.1, 5)),
        ({"risk": float("nan")}, "risk"),
        ({"truncate": True}, "truncate: applies only where constraint is 'joint'"),
        ({"truncate": True, "constraint": "joint", "periods": [{"start": 0}]}, "cannot be combined with periods"),
        ({"periods": [{"start": 3}, {"start": 3}]}, r"periods\[1\].start: must be later"),
        ({"periods": [{"start": 0, "travel_time": [[1]]}]}, r"periods\[0\].travel_time: must be 2 by 2"),
        ({"periods": [{"start": 0, "std_factor": -1}]}, r"periods\[0\].std_factor: must be a number from 0"),
        ({"periods": [{"start": 0, "time_factor": "2"}]}, r"periods\[0\].time_factor"),
    ],
)
def test_bad_fields_are_named(fields, message):
    with pytest.raises(InputError, match=message):
        ChanceVRPTW(**SOUND | fields)


@pytest.mark.parametrize(
    ("uncertainty", "message"),
    [
        ({"covariance": INDEFINITE}, "covariance: must be positive semidefinite, but has the eigenvalue -1"),
        ({"covariance": np.diag([0, 1e12, -1e-3, 0])}, "positive semidefinite"),
        ({"covariance": np.pad([[1e12]], (0, 3)) + np.array(INDEFINITE)}, "positive semidefinite"),
        ({"covariance": np.triu(np.ones((4, 4)))}, "must be symmetric"),
        ({"covariance": np.eye(2)}, "must have 4 rows"),
        ({"covariance": []}, "covariance"),
        ({"std": np.ones((2, 2)), "correlation": -0.34}, "not positive semidefinite; it must be at least -1/3"),
        ({"relative_std": 0.1, "correlation": 1.1}, "correlation: must be from -1 to 1"),
        ({"std": [[1]]}, "std: must be 2 by 2"),
        ({"observations": np.ones((1, 2, 2))}, "at least two days"),
        ({"observations": np.ones((3, 2, 3))}, "must be 2 by 2"),
        ({"observations": np.ones((3, 2, 2)), "correlation": 0.5}, "correlation goes only with"),
        ({"relative_std": 0.1, "std": np.ones((2, 2))}, "exactly one"),
        ({}, "exactly one"),
    ],
)
def test_a_bad_covariance_is_explained(uncertainty, message):
    with pytest.raises(InputError, match=f"time_uncertainty.*{message}"):
        ChanceVRPTW(**SOUND | {"time_uncertainty": uncertainty})


def test_two_uncertain_arcs_may_be_perfect_opposites():
    instance = ChanceVRPTW(**SOUND | {"time_uncertainty": {"relative_std": 0.1, "correlation": -1}, "horizon": 10})
    assert evaluate(instance, Plan(routes=[[1]])).objective == pytest.approx(10)


@pytest.mark.parametrize("seed", range(12))
def test_an_instance_survives_json(seed):
    instance, plan = awkward_instance(seed), Plan(routes=[[1, 2, 3], [4, 5]])
    again = build_instance(json.loads(json.dumps(instance.to_dict())))
    assert again == instance and evaluate(again, plan) == evaluate(instance, plan)


def test_the_generator_matches_what_the_paper_reports():
    instance = generate(seed=3)
    arcs = instance.time_uncertainty.observations[:, ~np.eye(20, dtype=np.bool_)]
    assert instance == generate(seed=3) != generate(seed=4)
    assert arcs.shape == (25, 380) and arcs.mean() == pytest.approx(60, abs=10)
    assert np.corrcoef(arcs.T).mean() == pytest.approx(0.6, abs=0.05)
    assert {customer.window[1] - customer.window[0] for customer in instance.customers} == {60}


@pytest.mark.parametrize("settings", [{}, {"risk": 0.01, "constraint": "joint"}, {"rush_hours": True}, {"risk": 0.9}])
def test_a_generated_instance_has_a_plan(settings):
    for seed in range(5):
        assert evaluate(generate(19, seed, **settings), Plan(routes=[[stop] for stop in range(1, 20)])).feasible


def test_a_benchmark_instance_keeps_its_limits():
    instance = with_paper_settings(VRPTW(**PLACES, horizon=20, capacity=3, vehicles=2, name="two"))
    assert (instance.horizon, instance.capacity, instance.vehicles, instance.name) == (20, 3, 2, "two")
    assert (instance.risk, instance.time_uncertainty.correlation) == (0.05, 0.6)
