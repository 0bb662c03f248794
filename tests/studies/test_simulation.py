"""Simulated means against exact ones, and intervals against SciPy's."""

import numpy as np
import pytest
import routeproof as rp
from routeproof.instances.catalog import build_instance
from routeproof.studies.estimates import estimate
from scipy import stats

from ..command_line import SHOPS, routeproof, saved

UNCERTAINTY = {"relative_deviation": 0.2, "budget": 1}


def test_the_intervals_are_the_textbook_ones():
    values = np.random.default_rng(0).normal(size=12)
    found = estimate(values, 0.9)
    assert (found.low, found.high) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval(0.9))
    for ones in (0, 3, 20):
        found = estimate((np.arange(20) < ones).astype(float), 0.95)
        assert (found.low, found.high) == pytest.approx(stats.binomtest(ones, 20).proportion_ci())


def test_v0_v1_and_v2_match_their_exact_values():
    """Three routes of one customer, each late past one standard deviation and short of goods past two."""
    instance = rp.RobustVRPTW(
        network={"distance": 10 - 10 * np.eye(4)},
        customers=[{"demand": 5, "window": [0, 12]}] * 3,
        capacity=7,
        time_uncertainty=UNCERTAINTY,
        demand_uncertainty=UNCERTAINTY,
    )
    estimates = rp.simulate(instance, [[1], [2], [], [3]], days=45_000, confidence=0.9999).estimates
    on_time, enough = stats.norm.cdf([1, 2])
    for cause, served in (("", on_time * enough), (" time", on_time), (" demand", enough)):
        for most in range(3):
            found = estimates[f"V{most}{cause}"]
            assert found.low <= stats.binom.cdf(most, 3, 1 - served) <= found.high < found.low + 0.02


@pytest.mark.parametrize(("name", "published"), [("C101", (0.030, 0.107, 0.263)), ("C201", (0.505, 0.665, 0.998))])
def test_the_deterministic_optima_fail_as_often_as_hu_et_al_report(shared, name, published):
    """Their figures come from 1,000 days, so each has a standard error of up to 0.016."""
    files = [shared / f"data/solomon/{name}.{suffix}" for suffix in ("txt", "sol")]
    (line,) = routeproof("simulate", *files, "--problem", "robust-vrptw", "--json").lines
    assert [line["estimates"][f"V{most}"]["mean"] for most in range(3)] == pytest.approx(published, abs=0.05)


@pytest.mark.parametrize(
    "problem", ["robust-vrptw", "chance-vrptw", "stochastic-vrprdl", "ptsptw", "ss-vrptw-cr", "vrpsd"]
)
def test_every_uncertain_problem_plays_repeatably(problem, tmp_path):
    instance = rp.generate(problem, 5, 1)
    result = rp.solve(instance, "warm-start", work_limit=1e5)
    files = saved(tmp_path / "instance.json", instance.to_dict()), saved(tmp_path / "plan.json", result.to_dict())
    simulation = rp.simulate(instance, result, days=300, confidence=0.9999)
    assert routeproof("simulate", *files, "--days", 300, "--confidence", 0.9999, "--json").lines == [
        simulation.to_dict()
    ]
    assert all(name in routeproof("simulate", *files, "--days", 2).out for name in simulation.estimates)
    if problem in ("ptsptw", "ss-vrptw-cr", "vrpsd"):  # their objectives are exact expectations
        assert simulation.estimates["objective"].low <= result.objective <= simulation.estimates["objective"].high


@pytest.mark.parametrize(
    ("problem", "routes", "settings", "cause"),
    [
        ("vrptw", [[1, 2]], {}, "--problem robust-vrptw"),
        ("robust-vrptw", [[1, 7]], {}, "no customer 7"),
        ("robust-vrptw", [[1, 2]], {"days": 1}, "days"),
        ("robust-vrptw", [[1, 2]], {"confidence": 95}, "between 0 and 1"),
    ],
)
def test_what_cannot_be_played_is_refused(problem, routes, settings, cause):
    with pytest.raises(rp.InputError, match=cause):
        rp.simulate(build_instance(SHOPS | {"problem": problem}), routes, **settings)
