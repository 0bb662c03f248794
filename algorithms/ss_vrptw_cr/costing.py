"""Values routes with the kernels, and hands them to the search as plans."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...instances.fields import Floats
from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR, START
from ..engines.kernel import Records
from ..engines.tolerances import PRUNING_TOLERANCE
from ..routing.search import PlanSearch
from .data import VISIT, Data, data_of
from .workspace import new_joint_states, new_workspace
from .worth import worth

HOME = -1  # in place of a site: the end of a route
FEW_MOVES = 200  # choices of a site, a wait there and the next site
TOO_MANY_STATES = "some plans have too many combinations of times and loads to evaluate exactly"

Stop = tuple[int, int]  # a site's number, and the wait there in steps of `wait_multiple`
Routes = Sequence[Sequence[Stop]]


class Costing:
    def __init__(self, instance: SSVRPTWCR) -> None:
        self.data = data = data_of(instance)
        self.space, self.states = new_workspace(data), new_joint_states(data)
        self.requests = instance.expected_requests
        self.locations: list[int] = [*data.sites.tolist(), 0]  # so that HOME is the depot
        self.drives: list[list[int]] = data.times[np.ix_(self.locations, self.locations)].tolist()
        # Roughly the microseconds of one evaluation, which is the unit of the work limit.
        self.effort = 1 + len(data.requests) * len(data.places) * data.heavier.shape[1] / 40
        self.has_few_plans = len(data.sites) ** 2 * (data.horizon // data.multiple) <= FEW_MOVES
        self._no_rewards = np.zeros(len(data.requests))

    def spare_time(self, route: Sequence[Stop]) -> int:
        """How long before the end of the day a route is back."""
        path = [HOME, *(site for site, _ in route), HOME]
        driving = sum(self.drives[here][there] for here, there in pairwise(path))
        return self.data.horizon - START - driving - self.data.multiple * sum(steps for _, steps in route)

    def visits(self, routes: Routes) -> Records:
        """The visits of routes that end within the day, route by route."""
        data, drives, rows = self.data, self.drives, []
        for vehicle, route in enumerate(routes):
            here, leave = HOME, START
            for position, (site, steps) in enumerate(route, start=1):
                arrive = leave + drives[here][site]
                here, leave = site, arrive + steps * data.multiple
                if not data.direct:
                    onward, due = site, leave
                elif position < len(route):
                    onward, due = route[position][0], leave + drives[site][route[position][0]]
                else:
                    onward, due = HOME, data.horizon
                rows.append((vehicle, site, arrive, leave, self.locations[onward], due))
        return np.array(rows, dtype=VISIT)

    def worth(self, visits: Records, settled: int, rewards: Floats) -> float:
        return worth(self.data, visits, settled, rewards, self.space, self.states)

    def rejections(self, routes: Routes, data: Data | None = None) -> float:
        """The exact objective, or NaN if there are too many states. Pass `data` to use another capacity."""
        settled, visits = len(self._no_rewards), self.visits(routes)
        accepted = worth(data or self.data, visits, settled, self._no_rewards, self.space, self.states)
        return accepted if math.isnan(accepted) else max(0.0, self.requests - accepted)

    def plan(self, routes: Routes) -> Plan:
        used = [route for route in routes if route]
        return Plan(
            routes=[[self.locations[site] for site, _ in route] for route in used],
            waits=[[steps * self.data.multiple for _, steps in route] for route in used],
        )

    def routes(self, plan: Plan) -> list[list[Stop]]:
        """The used routes of a feasible plan."""
        return [
            [(self.locations.index(site), round(wait / self.data.multiple)) for site, wait in zip(*pair, strict=True)]
            for pair in zip(plan.routes, plan.waits or (), strict=False)
            if pair[0]
        ]

    def offer(self, routes: Routes, rejections: float, search: PlanSearch) -> None:
        """Offer a plan. Proofs rest on the kernels, so the independent evaluator must find the same value."""
        checked = search.offer(self.plan(routes))
        if search.restricted and checked == math.inf:
            return
        if not abs(checked - rejections) <= 0.1 * PRUNING_TOLERANCE * max(1.0, rejections):
            raise RuntimeError(f"internal error: a plan valued at {rejections} checks as {checked}; please report it")


def started(instance: SSVRPTWCR, search: PlanSearch) -> Costing:
    """The instance's costing, once the search has a plan: if need be, the one in which all vehicles stay home."""
    costing = Costing(instance)
    if search.best is None:
        costing.offer([], costing.requests, search)
    return costing
