"""Sample average approximation, on a distribution whose true optimum is known."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.generators import vrprdl
from routeproof.instances.generators.stochastic_vrprdl import generate
from routeproof.instances.stochastic_vrprdl import StochasticVRPRDL
from routeproof.models.stochastic_vrprdl.simulate import simulate
from routeproof.studies.saa import replications as saa_replications
from routeproof.studies.saa.sampling import at_mean_times, daily_costs
from routeproof.studies.saa.study import saa

from ..command_line import routeproof, saved

SMALL = {"grow": False, "sample_size": 4, "replications": 3, "evaluation_size": 200}


@pytest.fixture(scope="module")
def instance():
    """Its 40 given scenarios are the whole distribution, so solving it gives the true optimum."""
    gamma = generate(4, 3, recourse="skip-next", scenarios=40)
    return gamma.replace(disruption=None, scenarios=list(gamma.each_scenario()))


def test_the_bounds_enclose_the_true_optimum(instance):
    result = saa(
        instance, replications=6, evaluation_size=2000, confidence=0.999, same_fleet=False, max_replications=40
    )
    optimum, true_cost = rp.solve(instance).objective, rp.check(instance, result.routes).objective
    assert result.lower_bound.low <= optimum <= true_cost + 1e-9
    assert result.cost.low <= true_cost <= result.cost.high
    assert (true_cost - optimum) / true_cost <= result.gap.high
    usual = rp.check(instance, result.baseline.routes).objective
    assert result.value_of_stochastic_solution.low <= 1 - true_cost / usual <= result.value_of_stochastic_solution.high


def test_the_sample_grows_until_the_gap_is_reached(instance):
    result = saa(instance, replications=3, evaluation_size=500, target_gap=0.05, max_replications=60)
    assert result.ended == "gap reached" and len(result.replications) < 60
    sizes = [replication.sample_size for replication in result.replications]
    assert sizes == sorted(sizes)
    assert sizes[0] == 1 < sizes[-1]
    assert all((size - 1) % 5 == 0 for size in sizes)
    assert result.lower_bound.mean == pytest.approx(np.mean([each.bound for each in result.replications[-3:]]))


def test_the_cap_ends_a_run(instance):
    result = saa(instance, replications=3, evaluation_size=50, max_replications=2)
    assert (result.ended, len(result.replications)) == ("replication limit", 2 + 3)


def test_workers_do_not_change_the_result():
    def timeless(result):
        return replace(result, seconds=0, replications=[replace(each, seconds=0) for each in result.replications])

    instance = generate(4, 3, recourse="skip-next")
    with ThreadPoolExecutor(2) as executor:
        together = saa(instance, **SMALL, executor=executor)
    assert timeless(together) == timeless(saa(instance, **SMALL))
    assert together.cost != saa(instance, **SMALL, seed=1).cost
    assert len(together.routes) <= together.fleet == len(together.baseline.routes)


def test_a_stopped_replication_contributes_its_bound(instance, monkeypatch):
    def stopped(*arguments, **settings):
        return replace(rp.solve(*arguments, **settings), status="feasible", bound=next(bounds), stopped="time limit")

    bounds = iter([30.0, None, 60.0])
    monkeypatch.setattr(saa_replications, "solve", stopped)
    assert saa(instance, **SMALL).lower_bound.mean == 30


def test_an_interrupt_reports_the_work_done(instance):
    def interrupt(replication):
        raise KeyboardInterrupt

    result = saa(instance, **SMALL, on_replication=interrupt)
    assert (result.ended, len(result.replications), result.lower_bound) == ("interrupt", 1, None)
    assert rp.check(instance, result.to_dict()).feasible


def test_an_infeasible_instance_has_no_plan(instance):
    result = saa(instance.replace(horizon=1))
    assert (result.ended, result.routes, len(result.replications)) == ("no plan", None, 1)


@pytest.mark.parametrize("rule", ["none", "reschedule-best", "optimal"])
def test_valuation_matches_the_evaluator_day_by_day(rule):
    instance = generate(4, 3, recourse=rule)
    plan = rp.Plan(routes=rp.solve(at_mean_times(instance)).routes)
    expected = simulate(instance, plan, 40, np.random.default_rng(1))["objective"]
    assert np.allclose(daily_costs(instance, [plan], 40, np.random.default_rng(1))[0], expected)


def test_valuation_does_not_hold_all_its_days():
    instance = generate(12)
    plan = rp.Plan(routes=rp.solve(at_mean_times(instance)).routes)
    daily_costs(instance, [plan], 2, np.random.default_rng(1))
    tracemalloc.start()
    daily_costs(instance, [plan], 10_000, np.random.default_rng(1))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000 * instance.network.times.nbytes / 5


@pytest.mark.parametrize("setting", [{"replications": 1}, {"confidence": 1}, {"sample_size": 0}, {"seed": -1}])
def test_bad_settings_are_named(instance, setting):
    with pytest.raises(rp.InputError, match=next(iter(setting))):
        saa(instance, **setting)


def test_a_deterministic_instance_is_refused():
    with pytest.raises(rp.InputError, match="--problem stochastic-vrprdl"):
        saa(vrprdl.generate(2))


def test_the_command_prints_a_report_or_a_plan(instance, tmp_path):
    words = ["saa", saved(tmp_path / "day.json", instance.to_dict()), "--fixed", "--sample-size", 4]
    words += ["--replications", 3, "--evaluation-size", 200]
    report, (line,) = routeproof(*words), routeproof(*words, "--json").lines
    assert report.status == 0
    assert "value of the stochastic solution" in report.out
    assert line["cost"]["mean"] == saa(instance, **SMALL).cost.mean
    assert rp.check(instance, line).feasible


def test_with_vehicles_first_the_lower_bound_names_the_fleet_that_it_holds_for():
    """One vehicle suffices on paper but always misses a customer. The mean-time plan has two, and costs less."""
    instance = StochasticVRPRDL(
        network={"distance": [[0, 1, 1], [1, 0, 1], [1, 1, 0]]},
        customers=[{"itinerary": [{"location": stop, "window": [0, 5]}], "penalty": 100} for stop in (1, 2)],
        scenarios=[[[0, 1, 1], [1, 0, 9], [1, 9, 0]]],
        objective="vehicles-then-distance",
    )
    result = saa(instance, grow=False, sample_size=1, replications=2, evaluation_size=10)
    assert (result.baseline.cost.mean, result.lower_bound.mean, result.fleet) == (4, 103, 1)
