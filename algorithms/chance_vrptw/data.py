"""An instance as arrays, and the record of a route that is being built. Node 0 is the depot, node k customer k."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.fields import TOLERANCE, Floats, Integers
from ..engines.kernel import Records
from .thresholds import thresholds_of

Route = tuple[int, ...]

_DAYS_PER_EFFORT = 500

NODE = np.dtype(
    [("location", "i8"), ("opens", "f8"), ("closes", "f8"), ("service", "f8"), ("demand", "f8"), ("joint", "i8")]
)
STOP = np.dtype(
    [
        ("node", "i8"),
        ("arc", "i8"),  # the arc that leads here
        ("start", "f8"),  # the mean start of service
        ("variance", "f8"),  # of the start of service
        ("cost", "f8"),  # this and the next two are totals since the depot
        ("risk", "f8"),  # of the stops in the joint constraint
        ("load", "f8"),
        ("kept", "f8"),  # the share of the arrival's covariance with any later arc that the start still has
        ("shift", "f8"),  # truncation lowers a variable's mean by this times its covariance with the arrival,
        ("squeeze", "f8"),  # and the covariance of two variables by this times both of theirs
        ("lag", "f8"),  # under sampling: how far the relaxation's clock must stay behind the mean start
    ]
)
# A stop on one day of a sample. `missed` is whether a stop of the joint constraint has been late that day, and
# `failures` counts the days so far on which the worst constraint failed.
DAY = np.dtype([("start", "f8"), ("failures", "i4"), ("missed", "i4")])


class Data(NamedTuple):
    """What the route test reads. Limits include the tolerance."""

    nodes: Records
    locations: int
    means: Floats  # by period and arc
    scales: Floats  # by period and arc
    changes: Floats  # the times between periods
    noise: Floats  # by arc: its sampled days, its row of the covariance, its daily deviations, or nothing
    tabulated: bool  # whether `noise` is the covariance itself
    correlation: float  # between distinct arcs, where `noise` is empty
    independent: bool  # whether no two arcs of a route can be correlated
    scales_vary: bool  # whether some arc's scale depends on the period
    truncate: bool
    risk: float
    capacity: float
    waiting_cost: float
    forbidden: Integers  # one route in each row, padded with 0
    thresholds: Records  # by day of the sample; empty under the normal approximation
    witnesses: int  # this and the next: see `Thresholds`
    late_share: float
    effort: float  # the work of testing one stop, relative to the normal approximation


class Prefix(NamedTuple):
    """The start of a route. Stop 0 is the depot; writing a stop discards those after it."""

    stops: Records
    links: Floats  # [k, j]: the covariance of the arc into stop k with the arrival at an earlier stop j
    days: Records  # by stop and day of the sample


def data_of(instance: ChanceVRPTW, forbidden: Collection[Route] = ()) -> Data:
    given = instance.time_uncertainty
    # The depot's service lasts until it opens.
    nodes = [(0, 0.0, instance.latest_return + TOLERANCE, instance.opens, 0.0, instance.joint[0])]
    for location, customer, joint in zip(instance.locations[1:], instance.customers, instance.joint[1:], strict=True):
        opens, closes = customer.window
        nodes.append((location, opens, closes + TOLERANCE, customer.service, customer.demand, joint))
    noise = given.daily_deviations if given.covariance is None else given.covariance
    noise = (instance.sampled_noise if instance.sample else noise).view()
    thresholds = thresholds_of(instance.sample, instance.risk)
    noise.flags.writeable = False  # as a covariance is, so that the kernels are compiled for one type only
    rows = np.zeros((len(forbidden), len(nodes)), dtype=np.int64)
    for row, route in zip(rows, forbidden, strict=True):
        row[: len(route)] = route
    # Where customers share a location, a route can drive an arc twice, and that is one variable.
    arcs_differ = len(set(instance.locations)) == len(nodes)
    return Data(
        nodes=np.array(nodes, dtype=NODE),
        locations=instance.network.size,
        means=instance.means,
        scales=instance.scales,
        changes=instance.period_changes - TOLERANCE,
        noise=noise,
        tabulated=given.covariance is not None,
        correlation=given.correlation or 0.0,
        independent=arcs_differ and not noise.size and not given.correlation,
        scales_vary=bool(np.any(instance.scales != instance.scales[0])),
        truncate=instance.truncate,
        risk=instance.risk + TOLERANCE,
        capacity=instance.load_limit + TOLERANCE,
        waiting_cost=instance.waiting_cost,
        forbidden=rows,
        thresholds=thresholds.by_day,
        witnesses=thresholds.witnesses,
        late_share=thresholds.late_share,
        effort=1 + len(thresholds.by_day) / _DAYS_PER_EFFORT,
    )


def new_prefix(data: Data) -> Prefix:
    longest = len(data.nodes) + 1
    days = np.zeros((longest, len(data.thresholds)), dtype=DAY)
    return Prefix(np.zeros(longest, dtype=STOP), np.zeros((longest, longest)), days)
