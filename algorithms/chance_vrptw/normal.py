"""The normal distribution, for compiled code."""

import math

import numpy as np

from ..engines.kernel import inner_kernel

CERTAIN = 10.0  # beyond this many standard deviations, a tail is lost in rounding
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@inner_kernel
def below(score: float) -> float:
    if abs(score) > CERTAIN:
        return 1.0 if score > 0 else 0.0
    return 0.5 * math.erfc(-score / math.sqrt(2.0))


@inner_kernel
def height(score: float) -> float:
    return math.exp(-0.5 * score * score) / math.sqrt(2.0 * math.pi) if abs(score) <= CERTAIN else 0.0


@inner_kernel
def score_of(lead: float, std: float) -> float:
    """A lead in standard deviations. Without any spread, a lead of 0 or more is certain."""
    if std > 0.0:
        return lead / std
    return math.inf if lead >= 0.0 else -math.inf


@inner_kernel
def both_below(first: float, second: float, correlation: float) -> float:
    """The distribution function of a standard normal pair, as two wedges (Owen 1956)."""
    if max(abs(first), abs(second)) > CERTAIN or correlation >= 1.0:
        return below(min(first, second))
    if correlation <= -1.0:
        return max(0.0, below(first) - below(-second))
    first, second = first if first != 0.0 else 1e-100, second if second != 0.0 else 1e-100
    spread = math.sqrt(1.0 - correlation * correlation)
    wedges = _wedge(abs(first), (second / first - correlation) / spread)
    wedges += _wedge(abs(second), (first / second - correlation) / spread)
    return 0.5 * (below(first) + below(second)) - wedges - (0.5 if first * second < 0.0 else 0.0)


@inner_kernel
def _wedge(edge: float, slope: float) -> float:
    """Owen's T function. A steep wedge is reflected into a flat one, whose integrand is smooth."""
    if abs(slope) <= 1.0:
        return _flat_wedge(edge, slope)
    near, far = below(edge), below(edge * abs(slope))
    return math.copysign(0.5 * (near + far) - near * far - _flat_wedge(edge * abs(slope), 1.0 / abs(slope)), slope)


@inner_kernel
def _flat_wedge(edge: float, slope: float) -> float:
    total = 0.0
    for index in range(len(_POINTS)):
        stretch = 1.0 + (0.5 * slope * (_POINTS[index] + 1.0)) ** 2
        total += _WEIGHTS[index] * math.exp(-0.5 * edge * edge * stretch) / stretch
    return total * slope / (4.0 * math.pi)
