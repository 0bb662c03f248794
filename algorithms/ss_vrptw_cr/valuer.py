"""Values routes with the kernels, and hands them to the search as plans."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...instances.fields import Floats
from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR, START
from ..engines.search import PRUNING_TOLERANCE, Search
from .day import VISIT, Day, Records, day_of
from .workspace import joint_states_for, workspace_for
from .worth import worth

HOME = -1  # in place of a site: the end of a route
TOO_MANY_STATES = "some plans have too many combinations of times and loads to evaluate exactly"

Stop = tuple[int, int]  # a site's number, and the wait there in steps of `wait_multiple`
Routes = Sequence[Sequence[Stop]]


class Valuer:
    def __init__(self, instance: SSVRPTWCR) -> None:
        self.day = day = day_of(instance)
        self.work, self.states = workspace_for(day), joint_states_for(day)
        self.requests = instance.expected_requests
        self.locations: list[int] = [*day.sites.tolist(), 0]  # so that HOME is the depot
        self.drives: list[list[int]] = day.times[np.ix_(self.locations, self.locations)].tolist()
        # Roughly the microseconds of one evaluation, which is the unit of the work limit.
        self.effort = 1 + len(day.requests) * len(day.places) * day.heavier.shape[1] / 40
        self._no_rewards = np.zeros(len(day.requests))

    def spare_time(self, route: Sequence[Stop]) -> int:
        """How long before the end of the day a route is back."""
        path = [HOME, *(site for site, _ in route), HOME]
        driving = sum(self.drives[here][there] for here, there in pairwise(path))
        return self.day.horizon - START - driving - self.day.multiple * sum(steps for _, steps in route)

    def visits(self, routes: Routes) -> Records:
        """The visits of routes that end within the day, route by route."""
        day, drives, rows = self.day, self.drives, []
        for vehicle, route in enumerate(routes):
            here, leave = HOME, START
            for position, (site, steps) in enumerate(route, start=1):
                arrive = leave + drives[here][site]
                here, leave = site, arrive + steps * day.multiple
                if not day.direct:
                    onward, due = site, leave
                elif position < len(route):
                    onward, due = route[position][0], leave + drives[site][route[position][0]]
                else:
                    onward, due = HOME, day.horizon
                rows.append((vehicle, site, arrive, leave, self.locations[onward], due))
        return np.array(rows, dtype=VISIT)

    def worth(self, visits: Records, settled: int, rewards: Floats) -> float:
        return worth(self.day, visits, settled, rewards, self.work, self.states)

    def rejections(self, routes: Routes, day: Day | None = None) -> float:
        """The exact objective, or NaN if there are too many states. `day` may differ from the own in its capacity."""
        settled, visits = len(self._no_rewards), self.visits(routes)
        accepted = worth(day or self.day, visits, settled, self._no_rewards, self.work, self.states)
        return accepted if math.isnan(accepted) else max(0.0, self.requests - accepted)

    def plan(self, routes: Routes) -> Plan:
        used = [route for route in routes if route]
        return Plan(
            routes=[[self.locations[site] for site, _ in route] for route in used],
            waits=[[steps * self.day.multiple for _, steps in route] for route in used],
        )

    def routes(self, plan: Plan) -> list[list[Stop]]:
        """The used routes of a feasible plan."""
        return [
            [(self.locations.index(site), round(wait / self.day.multiple)) for site, wait in zip(*pair, strict=True)]
            for pair in zip(plan.routes, plan.waits or (), strict=False)
            if pair[0]
        ]

    def offer(self, routes: Routes, rejections: float, search: Search) -> None:
        """Offer a plan. Proofs rest on the kernels, so the independent evaluator must find the same value."""
        checked = search.offer(self.plan(routes))
        if not abs(checked - rejections) <= 0.1 * PRUNING_TOLERANCE * max(1.0, rejections):
            raise RuntimeError(f"internal error: a plan valued at {rejections} checks as {checked}; please report it")
