"""The hybrid of the paper's conclusion: solve, sample the plan's routes, forbid those over the risk, solve again.

The result is optimal among the plans whose routes pass both the approximation and the sampling. A route's sample
depends only on the seed and the route, so that set of plans is fixed, and each round solves a relaxation of it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from ...instances.chance_vrptw import ChanceVRPTW
from ...instances.plan import Plan
from ...models.chance_vrptw.sampling import sample_route
from ...models.report import Report, Violation
from ..routing.search import PlanSearch
from . import Options
from .data import Data, Route, data_of

Method = Callable[[ChanceVRPTW, Data, PlanSearch, Options], None]

_WORK_BETWEEN_SAMPLES = 500_000


def run_method(method: Method, instance: ChanceVRPTW, search: PlanSearch, options: Options) -> None:
    """Run a method once or, under the option `hybrid`, until sampling accepts its plan."""
    if not options.hybrid:
        method(instance, data_of(instance), search, options)
        return
    sampler = Sampler(instance, search, options)
    given, search.best = search.plan, None  # a plan to start from has not been sampled yet
    sampler.offer(given)
    while True:
        search.checkpoint()
        forbidden = sampler.forbidden
        round_ = replace(search, evaluate=partial(sampler.evaluate, forbidden))
        try:
            method(instance, data_of(instance, forbidden), round_, options)
        finally:
            search.stopped = search.stopped or round_.stopped
            search.raise_bound(round_.bound)
        search.statistics["hybrid rounds"] += 1
        if sampler.offer(round_.plan) or search.closed:
            search.reason = round_.reason
            break
    if search.best is None and search.closed and sampler.forbidden:
        test = "instance's own sample" if instance.sample else "normal approximation"
        search.reason = f"sampling rejects a route of every plan that the {test} allows"


@dataclass
class Sampler:
    """Samples each route once, and lets only plans that pass reach the search."""

    instance: ChanceVRPTW
    search: PlanSearch
    options: Options
    accepted: dict[Route, bool] = field(default_factory=dict)
    sampled_at: float = 0.0  # the work done when a plan was last sampled

    @property
    def forbidden(self) -> list[Route]:
        return [route for route, accepted in self.accepted.items() if not accepted]

    def evaluate(self, forbidden: list[Route], plan: Plan) -> Report:
        """The evaluator of a round. In a long one it also samples a plan now and then, in case a limit ends it."""
        search, report = self.search, self.search.evaluate(plan)
        if not any(route in forbidden for route in plan.routes):
            if search.cost_of(report) < search.cutoff and search.limits.work > self.sampled_at + _WORK_BETWEEN_SAMPLES:
                self.offer(plan)
            return report
        return replace(report, violations=(*report.violations, Violation("risk", "sampling rejects a route")))

    def offer(self, plan: Plan | None) -> bool:
        """Sample all routes of the plan. Returns False if one of them is over the risk."""
        verdicts = [self._passes(route) for route in (plan.routes if plan else ()) if route]
        self.sampled_at = self.search.limits.work
        if plan and all(verdicts):
            self.search.offer(plan)
        return all(verdicts)

    def _passes(self, route: Route) -> bool:
        if route not in self.accepted:
            options, search = self.options, self.search
            delta = options.delta if options.sampling == "adaptive" else None
            sampled = sample_route(self.instance, route, options.samples, delta=delta, seed=search.seed)
            self.accepted[route] = sampled.accepted
            search.statistics["forbidden routes"] += not sampled.accepted
            search.note("sampled", route=route, risk=sampled.risk, accepted=sampled.accepted)
            search.limits.work += sampled.samples * len(route) / 30
        return self.accepted[route]
