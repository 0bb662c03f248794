"""The normal approximation, one stop at a time (Algorithms 2 to 6 of Bomboi, Buchheim and Prunte 2021).

The clock T is normal. With the arc's time X, the window [a, b] and the service s, a stop takes it to

    A = T + X,      risk = P(A > b),      T' = s + the normal variable with the mean and variance of max(A, a),

where Var A = Var T + Var X + 2 Cov(T, X), and Cov(max(A, a), Y) = P(A ≥ a) Cov(A, Y) for each later arc Y (Clark 1961).
An instance with a sample is tested by `sampled_days` instead.

The paper carries covariances forward to the arcs still to come. A search does not know those, so each new arc looks
back along the prefix instead. That needs only covariances of pairs of arcs on the route, never a whole matrix.
"""

import math

from ..engines.kernel import Record, inner_kernel, lean_kernel
from .data import Data, Prefix
from .normal import CERTAIN, cdf, pdf, z_score
from .periods import averaged_moments, averaged_scales
from .sampled_days import drive_days

_CANCELLED = 1e-12  # a variance this small, relative to its terms, is rounding left by a perfect negative correlation
_HOPELESS = 1e-12  # an event this unlikely is not conditioned on


@lean_kernel
def extend(data: Data, prefix: Prefix, depth: int, node: int) -> bool:
    """Drive from stop `depth` to a node, and write the next stop. Returns whether the route is still feasible.

    Node 0 ends the route.
    """
    last, stop, place = prefix.stops[depth], prefix.stops[depth + 1], data.nodes[node]
    origin = data.nodes[last["node"]]
    stop["node"], stop["arc"] = node, origin["location"] * data.locations + place["location"]
    stop["load"] = last["load"] + place["demand"]
    if stop["load"] > data.capacity:
        return False
    if len(data.thresholds):
        return drive_days(data, prefix, depth) and (node != 0 or not _is_forbidden(data, prefix, depth))
    departure = last["start"] + origin["service"]
    driving, square = averaged_moments(data, stop["arc"], departure, math.sqrt(last["variance"]))
    shift, squeeze, with_clock = (0.0, 0.0, 0.0) if data.independent else _look_back(data, prefix, depth)
    own = square * _noise_covariance(data, stop["arc"], stop["arc"]) - squeeze
    most = math.sqrt(last["variance"] * max(own, 0.0))  # so that rounding gives no spread to what has none
    variance = last["variance"] + own + 2.0 * max(-most, min(most, with_clock))
    if variance <= _CANCELLED * (last["variance"] + abs(own)):
        variance = 0.0
    stop["start"], stop["variance"] = departure + driving - shift, variance

    margin = z_score(place["closes"] - stop["start"], math.sqrt(variance))
    risk = cdf(-margin)
    stop["risk"], stop["cost"] = last["risk"] + risk * place["joint"], last["cost"] + driving
    if max(risk, stop["risk"]) > data.risk:
        return False
    if node == 0:
        return not _is_forbidden(data, prefix, depth)
    stop["kept"], stop["shift"], stop["squeeze"] = 1.0, 0.0, 0.0
    if data.truncate and place["joint"] and abs(margin) < CERTAIN:
        _condition_on_time(stop, margin)
    stop["cost"] += data.waiting_cost * _wait(stop, place["opens"])
    return True


@inner_kernel
def _noise_covariance(data: Data, one: int, other: int) -> float:
    if data.tabulated:
        return float(data.noise[one, other])
    if len(data.noise) == 0:
        return 1.0 if one == other else data.correlation
    total = 0.0
    for day in range(data.noise.shape[1]):
        total += data.noise[one, day] * data.noise[other, day]
    return total


@inner_kernel
def _look_back(data: Data, prefix: Prefix, depth: int) -> tuple[float, float, float]:
    """For the newest arc: what truncation has taken from its mean and variance, and its covariance with the clock."""
    stops, links, new = prefix.stops, prefix.links, depth + 1
    arc = stops[new]["arc"]
    shift = squeeze = with_clock = 0.0
    for index in range(1, new):
        stop = stops[index]
        pair = _noise_covariance(data, stop["arc"], arc)
        if not data.scales_vary:
            pair *= data.scales[0, stop["arc"]] * data.scales[0, arc]
        elif pair != 0.0:
            pair *= averaged_scales(data, prefix, index - 1, depth)
        if data.truncate:
            for before in range(1, index):
                pair -= stops[before]["squeeze"] * links[index, before] * links[new, before]
        link = links[new, index] = with_clock + pair
        shift += stop["shift"] * link
        squeeze += stop["squeeze"] * link * link
        with_clock = stop["kept"] * link
    return shift, squeeze, with_clock


@inner_kernel
def _condition_on_time(stop: Record, margin: float) -> None:
    """Formulas (A.4) to (A.7), for a window that closes `margin` standard deviations after the mean arrival."""
    on_time = cdf(margin)
    if on_time >= _HOPELESS:
        hazard, std = pdf(margin) / on_time, math.sqrt(stop["variance"])
        lost = hazard * (margin + hazard)
        stop["kept"], stop["shift"], stop["squeeze"] = 1.0 - lost, hazard / std, lost / stop["variance"]
        stop["start"] -= hazard * std
        stop["variance"] *= 1.0 - lost


@inner_kernel
def _wait(stop: Record, opens: float) -> float:
    """Formulas (A.1) to (A.3): turn the arrival into the start of service. Returns the expected wait."""
    lead, std = stop["start"] - opens, math.sqrt(stop["variance"])
    score = z_score(lead, std)
    if score > CERTAIN:
        return 0.0
    open_already = cdf(score)
    past_opening = max(0.0, lead * open_already + std * pdf(score))
    wait = max(0.0, past_opening - lead)
    stop["start"] = opens + past_opening
    stop["variance"] = max(0.0, stop["variance"] * open_already - past_opening * wait)
    stop["kept"] *= open_already
    return float(wait)


@inner_kernel
def _is_forbidden(data: Data, prefix: Prefix, depth: int) -> bool:
    for row in range(len(data.forbidden)):
        same = 0
        while same <= depth and data.forbidden[row, same] == prefix.stops[same + 1]["node"]:
            same += 1
        if same > depth:
            return True
    return False
