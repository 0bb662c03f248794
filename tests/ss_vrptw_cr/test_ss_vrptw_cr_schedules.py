"""The progressive schedules of the annealing, and the generator's window multiplier."""

import pytest
import routeproof as rp
from routeproof.algorithms.ss_vrptw_cr import warm_start
from routeproof.models.catalog import evaluate

from .waiting_cases import all_plans, tiny_instance

SCHEDULE = {"scales": [5, 2, 1], "wait_multiples": [60, 30, 10]}


def annealed(instance, options, **limits):
    """The result, and what the trace says at the end of each phase."""
    phases = []

    def trace(event, details):
        phases.extend([details] * (event == "phase"))

    return rp.solve(instance, "warm-start", options=options, trace=trace, **limits), phases


@pytest.mark.parametrize("seed", range(6))
def test_an_exact_method_after_a_schedule_proves_the_real_optimum(seed):
    instance = tiny_instance(seed)
    options = {"scales": [3, 2], "wait_multiples": [2 * instance.wait_multiple]}
    result = rp.solve(instance, options=options)
    assert (result.status, result.reason) == ("optimal", None)
    assert result.objective == pytest.approx(min(evaluate(instance, plan).objective for plan in all_plans(instance)))


def test_the_phases_share_a_limit_and_each_starts_from_the_best_plan_so_far(monkeypatch):
    instance, starts, real = rp.generate("ss-vrptw-cr", 4, seed=1, wait_multiple=10), [], warm_start._Annealing

    def annealing(costing, search, start):
        starts.append((made := real(costing, search, start)).cost)
        return made

    monkeypatch.setattr(warm_start, "_Annealing", annealing)
    result, phases = annealed(instance, SCHEDULE, work_limit=90_000)
    order = [(multiple, scale) for multiple in (60, 30, 10) for scale in (5, 2, 1)]
    assert [(phase["wait_multiple"], phase["scale"]) for phase in phases] == order[:8]  # the limit ends the last
    assert (result.status, result.bound, len(starts)) == ("feasible", None, 9)
    assert result.objective == pytest.approx(rp.check(instance, result).objective)
    # At scale 1 the annealing values the plan as it is, with any spare time added to a wait.
    assert starts[8] == pytest.approx(phases[7]["cost"], rel=0.02) and starts[8] < 0.9 * starts[0]


def test_a_coarse_phase_that_is_cut_short_does_not_speak_for_the_result():
    result, phases = annealed(rp.generate("ss-vrptw-cr", 4), {"scales": [2]}, work_limit=5000)
    assert (phases, result.stopped, result.reason) == ([], "work limit", None)


def test_a_coarse_phase_keeps_to_its_multiple():
    result, _ = annealed(rp.generate("ss-vrptw-cr", 3, sites=2, wait_multiple=10), {"wait_multiples": [70]})
    assert result.routes and all(wait % 70 == 0 for waits in result.waits for wait in waits)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wait_multiples": [90]}, "90 is no multiple of the instance's wait_multiple, 60"),
        ({"scales": [2], "scale": 2}, "cannot be combined with scale"),
        ({"scales": [2, 0]}, r"scales\[1\]"),
        ({"scales": [2], "warm_start": False}, "only the warm start"),
    ],
)
def test_a_bad_schedule_is_explained(options, message):
    with pytest.raises(rp.InputError, match=message):
        rp.solve(rp.generate("ss-vrptw-cr", 2), options=options)


def test_the_window_multiplier_stretches_the_windows_and_nothing_else():
    usual, tripled = (rp.generate("ss-vrptw-cr", 3, seed=2, window_multiplier=factor) for factor in (1, 3))
    assert {request.closes - request.opens + 1 for request in usual.requests} == {5, 10, 15, 20}
    stretched = [
        request.to_dict() | {"window": (request.opens, request.opens + 3 * (request.closes - request.opens + 1) - 1)}
        for request in usual.requests
    ]
    assert tripled == usual.replace(requests=stretched)
    with pytest.raises(rp.InputError, match="window_multiplier"):
        rp.generate("ss-vrptw-cr", window_multiplier=0)
