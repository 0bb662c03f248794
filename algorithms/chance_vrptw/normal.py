"""The standard normal distribution, for compiled code: Φ, φ, and Φ₂ for a correlated pair (Owen 1956).

Φ₂(x, y; ρ) = (Φ(x) + Φ(y)) / 2 − T(x, (y/x − ρ) / √(1 − ρ²)) − T(y, (x/y − ρ) / √(1 − ρ²)) − (1/2 if xy < 0)
T(h, a) = ∫₀ᵃ exp(−h² (1 + t²) / 2) / (1 + t²) dt / 2π
"""

import math

import numpy as np

from ..engines.kernel import inner_kernel

CERTAIN = 10.0  # beyond this many standard deviations, a tail is lost in rounding
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(24)


@inner_kernel
def cdf(score: float) -> float:
    if abs(score) > CERTAIN:
        return 1.0 if score > 0 else 0.0
    return 0.5 * math.erfc(-score / math.sqrt(2.0))


@inner_kernel
def pdf(score: float) -> float:
    return math.exp(-0.5 * score * score) / math.sqrt(2.0 * math.pi) if abs(score) <= CERTAIN else 0.0


@inner_kernel
def z_score(lead: float, std: float) -> float:
    """A lead in standard deviations. Without any spread, a lead of 0 or more is certain."""
    if std > 0.0:
        return lead / std
    return math.inf if lead >= 0.0 else -math.inf


@inner_kernel
def bivariate_cdf(first: float, second: float, correlation: float) -> float:
    if max(abs(first), abs(second)) > CERTAIN or correlation >= 1.0:
        return cdf(min(first, second))
    if correlation <= -1.0:
        return max(0.0, cdf(first) - cdf(-second))
    first, second = first if first != 0.0 else 1e-100, second if second != 0.0 else 1e-100
    spread = math.sqrt(1.0 - correlation * correlation)
    wedges = _owens_t(abs(first), (second / first - correlation) / spread)
    wedges += _owens_t(abs(second), (first / second - correlation) / spread)
    return 0.5 * (cdf(first) + cdf(second)) - wedges - (0.5 if first * second < 0.0 else 0.0)


@inner_kernel
def _owens_t(edge: float, slope: float) -> float:
    """T(edge, slope). A slope above 1 is traded for its reciprocal, over which the integrand is smooth."""
    if abs(slope) <= 1.0:
        return _owens_t_by_quadrature(edge, slope)
    near, far = cdf(edge), cdf(edge * abs(slope))
    return math.copysign(
        0.5 * (near + far) - near * far - _owens_t_by_quadrature(edge * abs(slope), 1.0 / abs(slope)), slope
    )


@inner_kernel
def _owens_t_by_quadrature(edge: float, slope: float) -> float:
    total = 0.0
    for index in range(len(_POINTS)):
        stretch = 1.0 + (0.5 * slope * (_POINTS[index] + 1.0)) ** 2
        total += _WEIGHTS[index] * math.exp(-0.5 * edge * edge * stretch) / stretch
    return total * slope / (4.0 * math.pi)
