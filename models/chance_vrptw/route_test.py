"""The test that an instance sets its routes: the normal approximation or, given a `sample`, its days alone."""

from typing import NamedTuple

import numpy as np

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.fields import Flags
from .approximation import Leg, approximate, joint_risk, route_risk
from .sampling import failed_constraints, stopping_day
from .simulate import arrivals


class Assessment(NamedTuple):
    """Under adaptive sampling, each risk is a share of the days up to the one on which the test stopped."""

    legs: list[Leg]
    joint_risk: float
    risk_before_return: float  # if this is over the limit, so is the risk of every route that begins with these stops

    @property
    def risk(self) -> float:
        """The figure that must not exceed the instance's `risk`."""
        return max(self.joint_risk, *(leg.risk for leg in self.legs))


def assess(instance: ChanceVRPTW, stops: tuple[int, ...]) -> Assessment:
    if instance.sample is None:
        legs = approximate(instance, stops)
        return Assessment(legs, joint_risk(instance, legs), route_risk(instance, legs[:-1]))
    arcs, joint = instance.arcs_of(stops), instance.joint[[*stops, 0]]
    visits = list(arrivals(instance, stops, instance.sampled_noise[arcs]))
    late = np.array([visit.late for visit in visits])

    def tested_days(late: Flags) -> Flags:
        assert instance.sample
        return late[
            :, : stopping_day(failed_constraints(late, joint[: len(late)]), instance.risk, instance.sample.delta)
        ]

    tested, legs = tested_days(late), []
    for stop, arc, visit, risk in zip((*stops, 0), arcs, visits, tested.mean(axis=1).tolist(), strict=True):
        # Driving is costed by the arc's known mean, as in the approximation, so no sample makes an arc negative.
        driving = float(np.mean(instance.means[visit.period, arc]))
        arrival, waiting = float(visit.arrival.mean()), float(visit.waiting.mean())
        legs.append(Leg(stop, driving, arrival, float(visit.arrival.std()), risk, waiting, arrival + waiting))
    before_return = failed_constraints(tested_days(late[:-1]), joint[:-1]).mean(axis=1).max()
    return Assessment(legs, float(tested[joint].any(axis=0).mean()), float(before_return))
