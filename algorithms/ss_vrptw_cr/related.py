"""The options `scale` and `hybrid`: optimise an easier instance, and value its plans on the real one.

The easier instance's bound says nothing about the real one, so none of it reaches the result.
"""

import math
from collections.abc import Callable
from functools import wraps

import numpy as np

from ...instances.errors import InputError
from ...instances.network import Network
from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR, PossibleRequest
from ...models.report import Report
from ...models.ss_vrptw_cr.evaluate import evaluate
from ..routing.search import PlanSearch
from . import Options

Method = Callable[[SSVRPTWCR, PlanSearch, Options], None]


def or_related(method: Method) -> Method:
    """Let a method run on the easier instance where the options ask for one."""

    @wraps(method)
    def run(instance: SSVRPTWCR, search: PlanSearch, options: Options) -> None:
        if options.scale == 1 and not options.hybrid:
            method(instance, search, options)
            return
        if options.hybrid and instance.recourse != "direct":
            raise InputError("hybrid: values plans under 'direct', so the instance's recourse must be 'direct'")
        easier = scaled(instance, options.scale)
        easier = easier.replace(recourse="return") if options.hybrid else easier

        def evaluate_both(plan: Plan) -> Report:
            search.offer(_with_waits_times(plan, options.scale))
            return evaluate(easier, plan)

        search.reason = "the plan is optimised for an easier instance, which proves nothing about this one"
        side = search.side_search(evaluate_both)
        side.brief = search.brief
        if search.plan is not None:
            side.offer(_with_waits_times(search.plan, 1 / options.scale))
        method(easier, side, options)

    return run


def scaled(instance: SSVRPTWCR, scale: int) -> SSVRPTWCR:
    """The instance with all times divided by `scale` and rounded up.

    Its waits, multiplied back, are multiples of the real `wait_multiple`. Its routes fit the real horizon, since
    drives are rounded up and 1 + scale × (⌈horizon / scale⌉ − 1) ≤ horizon.
    """

    def coarse(time: float) -> float:
        return time if time == math.inf else -(-time // scale)

    requests = [
        PossibleRequest(
            location=request.location,
            reveal=coarse(request.reveal),
            probability=request.probability,
            window=(coarse(request.opens), coarse(request.closes)),
            demand=request.demand,
            service=coarse(request.service),
        )
        for request in instance.requests
    ]
    return instance.replace(
        network=Network(travel_time=np.ceil(instance.times / scale)),
        horizon=None if instance.horizon is None else coarse(instance.horizon),
        requests=requests,
        wait_multiple=instance.wait_multiple // math.gcd(instance.wait_multiple, scale),
    )


def _with_waits_times(plan: Plan, factor: float) -> Plan:
    return Plan(routes=plan.routes, waits=plan.waits and [[wait * factor for wait in waits] for waits in plan.waits])
