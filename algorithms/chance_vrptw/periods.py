"""An arc's moments, averaged over the periods in which it may be entered (Algorithm 3 and section 4.3).

With the normal departure times S and S' of two arcs, and a mean m(p) and a scale s(p) for each period p,

    mean = Σ P(S in p) m(p),      covariance = that of the two noises × Σ Σ P(S in p and S' in q) s(p) s'(q).
"""

import math

from ..engines.kernel import inner_kernel
from .data import Data, Prefix
from .normal import bivariate_cdf, cdf, z_score


@inner_kernel
def averaged_moments(data: Data, arc: int, departure: float, std: float) -> tuple[float, float]:
    """The expected mean and the expected squared scale."""
    mean, square, begun = 0.0, 0.0, 1.0
    for period in range(len(data.means)):
        ended = cdf(z_score(departure - data.changes[period], std)) if period < len(data.changes) else 0.0
        mean += (begun - ended) * data.means[period, arc]
        square += (begun - ended) * data.scales[period, arc] ** 2
        begun = ended
    return mean, square


@inner_kernel
def averaged_scales(data: Data, prefix: Prefix, earlier: int, later: int) -> float:
    """The expected product of the scales of the arcs that leave two stops."""
    stops = prefix.stops
    one, other = stops[earlier + 1]["arc"], stops[later + 1]["arc"]
    one_std, other_std = math.sqrt(stops[earlier]["variance"]), math.sqrt(stops[later]["variance"])
    one_leaves = stops[earlier]["start"] + data.nodes[stops[earlier]["node"]]["service"]
    other_leaves = stops[later]["start"] + data.nodes[stops[later]["node"]]["service"]
    covariance = stops[earlier]["variance"]
    for between in range(earlier + 1, later + 1):
        covariance = stops[between]["kept"] * (covariance + stops[earlier]["kept"] * prefix.links[between, earlier])
    correlation = covariance / one_std / other_std if min(one_std, other_std) > 0.0 else 0.0

    total = 0.0
    for first in range(len(data.scales)):
        one_step = data.scales[first, one] - (data.scales[first - 1, one] if first else 0.0)
        one_score = z_score(one_leaves - data.changes[first - 1], one_std) if first else math.inf
        for second in range(len(data.scales)):
            other_step = data.scales[second, other] - (data.scales[second - 1, other] if second else 0.0)
            other_score = z_score(other_leaves - data.changes[second - 1], other_std) if second else math.inf
            if one_step * other_step != 0.0:
                total += one_step * other_step * bivariate_cdf(one_score, other_score, correlation)
    return total
