"""Tiny instances whose costs and times span fifteen orders of magnitude, with near ties, and their true optima.

Times are multiples of 2⁻¹⁰, so doubles add them exactly up to 1e12, and a limit can be missed by less than any
search's allowance. Where the definition needs only sums, the brute force runs on fractions.
"""

import math
from fractions import Fraction

import numpy as np
import routeproof as rp
from routeproof.instances.catalog import build_instance

from ..chance_vrptw import chance_reference
from ..mttoptw import mttoptw_oracle
from ..ptsptw import ptsptw_reference
from ..roaming_reference import RULES, Reference
from ..roaming_reference import random_fields as roaming_fields
from ..ss_vrptw_cr import waiting_cases
from ..vrpsd import vrpsd_reference
from ..vrptw import vrptw_reference

TICK = 2.0**-10


def huge(rng, shape=()):
    return 10.0 ** rng.choice([rng.integers(6, 13), 12, rng.integers(3, 13)], shape, p=[0.6, 0.3, 0.1])


def costs(rng, shape):
    """Nearly equal, but for some that are tiny and some that are forbidding."""
    usual = rng.choice([0.001, 1, 5, 5, 3000]) * (1 + rng.choice([2e-3, 2e-3, 1e-5, 0.3]) * rng.integers(0, 3, shape))
    usual = np.where(rng.random(shape) < rng.choice([0, 0.15]), 0.001 * rng.integers(0, 3, shape), usual)
    return np.where(rng.random(shape) < rng.choice([0.1, 0.3, 0.45, 0.6]), huge(rng, shape), usual)


def times(rng, matrix, tick=TICK):
    matrix = np.round(np.array(matrix, float))
    matrix += tick * rng.integers(0, 2, matrix.shape) * (rng.random() < 0.5)
    return np.where(rng.random(matrix.shape) < rng.choice([0, 0.1, 0.3]), huge(rng, matrix.shape), matrix)


def stretch_windows(rng, fields, stops, always_timed=False):
    """Drop most limits, so that forbidding arcs can be driven, or move the whole day far from 0."""
    choice = rng.integers(4)
    if choice == 0 and not always_timed:
        fields.pop("horizon", None)
        for stop in stops[rng.integers(2) :]:
            stop["window"] = [0, None]
    elif choice == 1:
        shift = float(huge(rng)) / 2
        for stop in stops:
            stop["window"] = [None if time is None else shift + time for time in stop.get("window", (0, 90))]
        if fields.get("horizon") is not None:
            fields["horizon"] += shift


def exactly(value):
    if isinstance(value, dict):
        return {name: each if name == "budget_share" else exactly(each) for name, each in value.items()}
    if isinstance(value, list):
        return [exactly(each) for each in value]
    return math.inf if value is None else Fraction(value) if isinstance(value, float) else value


def _redraw_network(rng, fields):
    network = fields["network"]
    network["distance"] = costs(rng, np.shape(network["distance"])).tolist()
    network["travel_time"] = times(rng, network["travel_time"]).tolist()


def deliveries(rng, robust=False):
    fields = vrptw_reference.random_fields(rng, int(rng.integers(3, 6)), robust)
    _redraw_network(rng, fields)
    stretch_windows(rng, fields, fields["customers"])
    if delays := fields.get("time_uncertainty"):
        delays.pop("relative_deviation", None)
        delays["deviation"] = times(rng, 5 * rng.random(np.shape(fields["network"]["distance"]))).tolist()
    best = vrptw_reference.optimum(exactly(fields))
    return build_instance(fields), best and best[1]


def roaming(rng, rule=None):
    fields = roaming_fields(rng, 3 if rule else 4, rule)
    _redraw_network(rng, fields)
    stops = [stop for customer in fields["customers"] for stop in customer["itinerary"]]
    stretch_windows(rng, fields, stops, always_timed=bool(rule))
    if rule:
        fields["scenarios"] = [times(rng, day).tolist() for day in fields["scenarios"][:2]]
        for customer, penalty in zip(fields["customers"], costs(rng, 3), strict=True):
            customer["penalty"] = float(penalty)
    return build_instance(fields), Reference(exactly(fields)).optimum()


def chance(rng):
    instance = chance_reference.awkward_instance(rng, 4)
    fields = instance.to_dict()
    fields["network"]["travel_time"] = costs(rng, instance.network.times.shape).tolist()
    if "observations" in fields["time_uncertainty"]:
        fields["time_uncertainty"] = {"relative_std": float(rng.choice([0, 0.1]))}
    stretch_windows(rng, fields, fields["customers"])
    for period in fields.get("periods") or ():
        period["time_factor"] = min(1, period.get("time_factor", 1))
    instance = build_instance(fields)
    best = chance_reference.optimum(instance, chance_reference.all_routes(instance))
    return instance, best and best[1]


def orienteering(rng):
    instance = mttoptw_oracle.awkward(int(rng.integers(2**32)))
    fields = instance.to_dict()
    fields["network"]["travel_time"] = times(rng, instance.network.times).tolist()
    for customer, reward in zip(fields["customers"], costs(rng, 5), strict=True):
        window = [None if time is None else round(time) for time in customer.get("window", (0, None))]
        whole = {name: round(customer.get(name, 0)) for name in ("service", "release")}
        customer |= whole | {"reward": float(reward), "window": window}
    stretch_windows(rng, fields, fields["customers"])
    instance = build_instance(fields)
    return instance, mttoptw_oracle.brute_force(instance)[0]


def tour(rng):
    instance = ptsptw_reference.awkward_instance(int(rng.integers(3, 6)), rng)
    fields = instance.to_dict()
    fields["network"] = {"distance": costs(rng, instance.network.times.shape)}
    fields["network"]["travel_time"] = times(rng, instance.network.times, tick=0)
    stretch_windows(rng, fields, fields["customers"])
    instance = build_instance(fields)
    return instance, ptsptw_reference.costs(instance, ptsptw_reference.all_tours(instance)).min()


def waiting(rng):
    instance = waiting_cases.tiny_instance(rng)
    fields = instance.to_dict() | {"sites": instance.sites[:2], "requests": instance.to_dict()["requests"][:6]}
    fields["network"] = {"travel_time": times(rng, instance.network.times, tick=0)}
    for request in fields["requests"]:
        request["probability"] = float(rng.choice([1e-15, 1e-7, 0.5, 0.5 + 1e-5, 1 - 1e-7, 1]))
    instance = build_instance(fields)
    plans = waiting_cases.all_plans(instance)
    return instance, min(waiting_cases.rejections_over_all_days(instance, plan) for plan in plans)


def demands(rng):
    fields = vrpsd_reference.random_fields(rng, int(rng.integers(3, 6)), poisson=False)
    distance = costs(rng, np.shape(fields["network"]["distance"]))
    fields["network"]["distance"] = (distance if rng.random() < 0.5 else np.minimum(distance, distance.T)).tolist()
    return build_instance(fields), vrpsd_reference.Reference(fields).optimum()


DRAW = {
    "vrptw": deliveries,
    "robust-vrptw": lambda rng: deliveries(rng, robust=True),
    "chance-vrptw": chance,
    "vrprdl": roaming,
    "stochastic-vrprdl": lambda rng: roaming(rng, str(rng.choice(RULES))),
    "mttoptw": orienteering,
    "ptsptw": tour,
    "ss-vrptw-cr": waiting,
    "vrpsd": demands,
}


def assert_no_false_claim(instance, result, optimum):
    if optimum is None:
        assert result.routes is None
        return
    assert result.status != "infeasible"
    sign, slack = -1 if instance.maximises else 1, 1e-6 * max(1, abs(optimum))
    if result.status == "optimal":
        assert abs(result.objective - optimum) <= slack
    if not instance.vehicles_first:
        assert result.bound is None or sign * (result.bound - optimum) <= slack
        assert result.objective is None or sign * (optimum - result.objective) <= slack
    if result.routes is not None:
        assert rp.check(instance, result).objective == result.objective
