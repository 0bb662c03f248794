"""Plays a plan through random days."""

import numpy as np

from ...instances.fields import Floats
from ...instances.plan import Plan
from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ..vrprdl.evaluate import evaluate as evaluate_first_stage
from .day import Day
from .recourse import play


def simulate(instance: StochasticVRPRDL, plan: Plan, days: int, rng: np.random.Generator) -> dict[str, Floats]:
    """Days come from the gamma distribution itself, not from its sample, or else from the given scenarios."""
    first_stage = evaluate_first_stage(instance, plan)
    routes = [timetable.stops for timetable in first_stage.timetables]
    values = {name: np.zeros(days) for name in ("objective", "penalties", "overtime", "customers missed")}
    if not instance.charges_travel:
        values["objective"] += first_stage.value or 0.0
    for index in range(days):
        day = Day(instance, instance.random_day(rng))
        for route in routes:
            outcome = play(day, route)
            values["objective"][index] += outcome.paid
            values["penalties"][index] += outcome.penalties
            values["overtime"][index] += outcome.overtime
            values["customers missed"][index] += len(outcome.missed)
    return values
