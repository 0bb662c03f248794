"""The route test by plain or adaptive sampling: Algorithm 1 of Bomboi, Buchheim and Prunte (2021)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from ...instances.arguments import level, whole
from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.errors import InputError
from ...instances.fields import Flags, Integers
from .simulate import BATCH, drive, noise_source

SAMPLES = 100_000


@dataclass(frozen=True)
class SampledRoute:
    """What sampling says of a route's windows. Capacity is not its concern.

    `risk` is the largest of `stop_risks` under a `single` constraint, and the share of days with any late stop under
    a `joint` one. Under `mixed` it is the larger of that share, over the critical stops, and any other stop's own.
    `stop_risks` ends with the return; under `truncate` each counts only days with no earlier late stop that is joint.
    """

    accepted: bool
    risk: float
    stop_risks: tuple[float, ...]
    cost: float
    samples: int


def sample_route(
    instance: ChanceVRPTW, stops: Sequence[int], samples: int = SAMPLES, *, delta: float | None = None, seed: int = 0
) -> SampledRoute:
    """Test a route on random days, which depend only on the seed and the route.

    With `delta` the test is adaptive: it decides as soon as Hoeffding's bound at that error level separates the
    sampled risk from the limit. A rejected route is then dropped at once; an accepted one is sampled on for its cost.

    Examples:
        >>> instance = rp.generate("chance-vrptw", customers=4, seed=1)
        >>> routes = [1], [1, 2, 3, 4]
        >>> [rp.sample_route(instance, stops, samples=1000).accepted for stops in routes]
        [True, False]
    """
    route = _checked(instance, stops, samples, delta, seed)
    draw = noise_source(instance, instance.arcs_of(route), np.random.default_rng([seed, *route]))
    joint = instance.joint[[*route, 0]]
    failures = np.zeros(1 + np.count_nonzero(~joint), dtype=np.int64)
    late_days = np.zeros(len(route) + 1, dtype=np.int64)
    drawn, cost, verdict = 0, 0.0, None
    while drawn < samples and verdict is not False:
        batch = BATCH if delta is None or verdict else min(BATCH, max(64, drawn))
        driving, waiting, late = drive(instance, route, draw(min(batch, samples - drawn)))
        failed = failed_constraints(late, joint)
        used = late.shape[1]
        if delta is not None and verdict is None:
            verdict, used = _early_verdict(failed, failures, drawn, instance.risk, delta)
        if instance.truncate:
            ends = late & joint[:, None]
            late = late & (ends.cumsum(axis=0) == ends)
        failures += failed[:, :used].sum(axis=1)
        late_days += late[:, :used].sum(axis=1)
        cost += float(np.sum(driving[:used] + instance.waiting_cost * waiting[:used]))
        drawn += used
    risk = int(failures.max()) / drawn
    ended = late_days * joint
    counted = np.maximum(1, drawn - ended.cumsum() + ended) if instance.truncate else drawn
    accepted = risk <= instance.risk if verdict is None else verdict
    return SampledRoute(accepted, risk, tuple((late_days / counted).tolist()), cost / drawn, drawn)


def failed_constraints(late: Flags, joint: Flags) -> Flags:
    """From lateness by stop and day to failures by constraint and day: the joint one, and then each single one."""
    return np.vstack((late[joint].any(axis=0), late[~joint]))


def stopping_day(failed: Flags, limit: float, delta: float | None) -> int:
    """How many of the days the test looks at: all, unless it is adaptive and Hoeffding's bound decides sooner."""
    if delta is None:
        return int(failed.shape[1])
    decided = _decided(failed.cumsum(axis=1).max(axis=0), 0, limit, delta)
    return int(decided[0]) + 1 if len(decided) else failed.shape[1]


def _decided(failures: Integers, drawn: int, limit: float, delta: float) -> Integers:
    """The days on which the share of failures so far is far enough from the limit, after `drawn` earlier days."""
    days = drawn + 1 + np.arange(len(failures))
    return np.flatnonzero(2 * days * (failures / days - limit) ** 2 >= math.log(2 / delta))


def _early_verdict(failed: Flags, before: Integers, drawn: int, limit: float, delta: float) -> tuple[bool | None, int]:
    """The verdict at the first day of a batch on which the bound decides, and how many of its days to count."""
    failures = (before[:, None] + failed.cumsum(axis=1)).max(axis=0)
    if not len(decided := _decided(failures, drawn, limit, delta)):
        return None, len(failures)
    used = int(decided[0]) + 1
    return (False, used) if failures[used - 1] > limit * (drawn + used) else (True, len(failures))


def _checked(
    instance: ChanceVRPTW, stops: Sequence[int], samples: int, delta: float | None, seed: int
) -> tuple[int, ...]:
    if not isinstance(instance, ChanceVRPTW):
        raise InputError(f"expected a chance-vrptw instance, not a {type(instance).__name__}")
    for stop in stops:
        if not isinstance(stop, Integral) or not 1 <= stop <= len(instance.customers):
            raise InputError(f"stops: there is no customer {stop!r}")
    whole("samples", samples, 1)
    whole("seed", seed)
    if delta is not None:
        level("delta", delta, 0.01)
    return tuple(map(int, stops))
