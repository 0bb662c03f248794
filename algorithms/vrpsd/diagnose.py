"""Simple proofs that no plan exists, in words. Only the limits on the mean demand and the fleet can cause that."""

import math

from ...instances.fields import TOLERANCE
from ...instances.vrpsd import VRPSD


def simple_cause(instance: VRPSD) -> str | None:
    limit, means = instance.load_limit, instance.mean_demands
    generous = (limit + TOLERANCE) * (1 + 1e-12)
    if instance.customers and instance.vehicles == 0:
        return "there are customers but no vehicles"
    for number, mean in enumerate(means):
        if mean > generous:
            return (
                f"customer {number} has a mean demand of {mean:.10g}, but load_factor times capacity is {limit:.10g}; "
                "raise load_factor, or set it to null"
            )
    if instance.vehicles and sum(means) > instance.vehicles * generous:
        needed = math.ceil(sum(means) / generous)
        return f"the total mean demand {sum(means):.10g} needs {needed} vehicles, but the limit is {instance.vehicles}"
    return None
