"""Each moment formula against numerical integration."""

from itertools import pairwise

import numpy as np
import pytest
from routeproof.algorithms.chance_vrptw.normal import bivariate_cdf
from routeproof.algorithms.engines.kernel import kernel
from routeproof.models.chance_vrptw.moments import Normal, chance_both_from, given_on_time, wait_until
from scipy.integrate import quad
from scipy.special import ndtr

VECTORS = {
    "positive": Normal(np.array([50.0, 20, 30]), np.array([[36.0, 14, 20], [14, 16, 9], [20, 9, 25]])),
    "negative": Normal(np.array([50.0, 20, 30]), np.array([[36.0, -19, 8], [-19, 16, -9], [8, -9, 25]])),
    "singular": Normal(np.array([50.0, 20, 30]), np.outer([6.0, -4, 5], [6.0, -4, 5])),
}


def integrated(times, clock_becomes, below, kink):
    """Moments over the event clock < `below`. Two points give the other entries' part exactly: it is quadratic."""
    std = np.sqrt(times.covariance[0, 0])
    slope = times.covariance[0] / std
    values, vectors = np.linalg.eigh(times.covariance - np.outer(slope, slope))
    spreads = (vectors * np.sqrt(3 * np.maximum(values, 0))).T
    points, weights = np.polynomial.legendre.leggauss(80)
    edges = np.unique(np.clip([-12, (kink - times.mean[0]) / std, 12], -12, (below - times.mean[0]) / std))
    rows, masses = [], []
    for low, high in pairwise(edges):
        scores = low + (high - low) * (points + 1) / 2
        for spread in (*spreads, *-spreads):
            rows.append(times.mean + np.outer(scores, slope) + spread * [0, 1, 1])
            masses.append(weights * (high - low) * np.exp(-(scores**2) / 2))
    rows, masses = np.vstack(rows), np.concatenate(masses)
    rows[:, 0] = clock_becomes(rows[:, 0])
    return np.average(rows, axis=0, weights=masses), np.cov(rows.T, aweights=masses, ddof=0)


@pytest.mark.parametrize("name", VECTORS)
@pytest.mark.parametrize("opens", [0, 41, 50, 56, 80])
def test_waiting(name, opens):
    expected = integrated(VECTORS[name], lambda clock: np.maximum(clock, opens), np.inf, opens)
    for found, wanted in zip(wait_until(VECTORS[name], opens), expected, strict=True):
        assert found == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize("name", VECTORS)
@pytest.mark.parametrize("closes", [35, 50, 58, 75])
def test_truncation_conditions_every_mean_variance_and_covariance(name, closes):
    expected = integrated(VECTORS[name], lambda clock: clock, closes, closes)
    for found, wanted in zip(given_on_time(VECTORS[name], closes), expected, strict=True):
        assert found == pytest.approx(wanted, abs=1e-9)


def test_waiting_keeps_a_small_variance_late_in_a_long_day():
    times = Normal(np.array([1e9]), np.array([[1e-4]]))
    assert wait_until(times, 0.0).covariance[0, 0] == pytest.approx(1e-4, rel=1e-12)


def test_the_variance_left_after_waiting_is_at_most_the_mean_times_the_deviation():
    """The relaxation under truncation rests on this."""
    for opens in np.linspace(-8, 8, 1601):
        mean, variance = wait_until(Normal(np.array([-opens]), np.ones((1, 1))), 0.0)
        assert variance[0, 0] <= 0.9 * mean[0]


@kernel
def compiled_bivariate_cdf(first, second, correlation):
    return bivariate_cdf(first, second, correlation)


@pytest.mark.parametrize("correlation", [-1.0, -0.9999, -0.6, 0.0, 0.3, 0.95, 0.9999, 1.0])
@pytest.mark.parametrize(("first", "second"), [(0, 0), (0, -1), (1.5, 0), (-1, 2), (0.7, 0.7), (-2, -0.3), (11, 1)])
def test_the_distribution_of_a_pair(first, second, correlation):
    def integrand(score):
        lead, spread = second - correlation * score, np.sqrt(1 - correlation**2)
        return np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi) * (ndtr(lead / spread) if spread else lead > 0)

    steep = [min(first, second / correlation + side) for side in (-0.1, 0, 0.1)] if correlation else None
    wanted = quad(integrand, -12, first, points=steep, epsabs=1e-13, epsrel=1e-13, limit=200)[0]
    pair = Normal(np.array([2.0 * first, 3.0 * second]), np.array([[4, 6 * correlation], [6 * correlation, 9]]))
    assert chance_both_from(pair, 0.0, 0.0) == pytest.approx(wanted, abs=1e-11)
    assert compiled_bivariate_cdf(float(first), float(second), correlation) == pytest.approx(wanted, abs=1e-11)
