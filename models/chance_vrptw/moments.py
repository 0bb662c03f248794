"""Moments of a normal vector whose first entry is a clock (appendix A of Bomboi, Buchheim and Prunte 2021)."""

import math
from typing import NamedTuple

import numpy as np

from ...instances.fields import Floats

HOPELESS = 1e-12  # an event this unlikely is not conditioned on


class Normal(NamedTuple):
    mean: Floats
    covariance: Floats


def density(score: float) -> float:
    return math.exp(-score * score / 2) / math.sqrt(2 * math.pi)


def tail(score: float) -> float:
    """The probability that a standard normal variable exceeds the score."""
    return math.erfc(score / math.sqrt(2)) / 2


def chance_from(mean: float, variance: float, time: float) -> float:
    """P(X ≥ time)."""
    return tail((time - mean) / math.sqrt(variance)) if variance > 0 else float(mean >= time)


def chance_both_from(times: Normal, first: float, second: float) -> float:
    """P(X ≥ first and Y ≥ second) for a normal pair, by the formula of Owen (1956)."""
    from scipy.special import owens_t  # slow to import, and only periods need it

    variances = np.diag(times.covariance)
    one, other = map(chance_from, times.mean, variances, (first, second))
    if min(one, other, 1 - one, 1 - other) < 1e-16:
        return one * other
    correlation = times.covariance[0, 1] / math.sqrt(variances[0]) / math.sqrt(variances[1])
    if abs(correlation) >= 1:
        return min(one, other) if correlation > 0 else max(0.0, one + other - 1)
    # The formula divides by the scores, and is continuous at 0.
    x, y = (score or 1e-100 for score in (times.mean - (first, second)) / np.sqrt(variances))
    spread = math.sqrt(1 - correlation**2)
    wedges = owens_t(x, (y / x - correlation) / spread) + owens_t(y, (x / y - correlation) / spread)
    return float((one + other) / 2 - wedges - (0.5 if x * y < 0 else 0.0))


def wait_until(times: Normal, opens: float) -> Normal:
    """The moments once the clock X is replaced by max(X, opens): formulas (A.1) to (A.3)."""
    mean, covariance = times.mean.copy(), times.covariance.copy()
    lead, variance = float(mean[0]) - opens, float(covariance[0, 0])
    if variance <= 0:
        mean[0] = max(mean[0], opens)
        return Normal(mean, covariance)
    std = math.sqrt(variance)
    early, in_window, height = tail(lead / std), tail(-lead / std), std * density(lead / std)
    mean[0] = opens + lead * in_window + height
    covariance[0] *= in_window
    covariance[:, 0] *= in_window
    # (A.2), multiplied out so that no two large terms cancel.
    spread = variance * in_window + lead**2 * in_window * early + lead * height * (early - in_window) - height**2
    covariance[0, 0] = max(0.0, spread)
    return Normal(mean, covariance)


def given_on_time(times: Normal, closes: float) -> Normal:
    """The moments of the whole vector, given that the clock is at most `closes`: formulas (A.4) and (A.6)."""
    variance = float(times.covariance[0, 0])
    if variance <= 0 or closes == math.inf:
        return times
    score = (closes - float(times.mean[0])) / math.sqrt(variance)
    if tail(-score) < HOPELESS:
        return times
    hazard = density(score) / tail(-score)
    link = times.covariance[0] / math.sqrt(variance)
    return Normal(times.mean - hazard * link, times.covariance - hazard * (score + hazard) * np.outer(link, link))
