"""The simulated annealing of Saint-Guillain, Solnon and Deville (Algorithm 1), with their temperatures."""

import math
from collections.abc import Callable
from functools import partial
from random import Random

from ...instances.plan import Plan
from ...instances.ss_vrptw_cr import SSVRPTWCR
from ..routing.search import PlanSearch
from . import Options
from .costing import Costing, Stop, started
from .moves import MOVES, Draft, change_wait, insert_site, shorten_wait
from .related import or_related
from .schedule import phases_of, share_of_limits

HOTTEST, COLDEST, COOLING = 2.0, 1e-6, 0.95
NOTICEABLE = 0.005  # share of the rejections
MOVE_EFFORT = 30  # microseconds of Python around each evaluation
CHECK_EFFORT = 8000  # compiled evaluations between two of the independent one, which is that much slower


def run(instance: SSVRPTWCR, search: PlanSearch, options: Options) -> None:
    """Anneal once or, under a schedule, once for each phase, from the best plan of those before it."""
    phases, reason = phases_of(instance, options), search.reason
    for done, (multiple, scale) in enumerate(phases):
        coarse = instance if multiple == instance.wait_multiple else instance.replace(wait_multiple=multiple)
        start = _in_steps(search.plan, coarse, math.lcm(multiple, scale)) if done and search.plan else None
        anneal = partial(_anneal, start=start, is_over=share_of_limits(search, len(phases) - done))
        try:
            or_related(anneal)(coarse, search, options.replace(scale=scale))
        finally:
            if options.scale == 1 and not options.hybrid:
                search.reason = reason  # an exact method may follow on the real instance, even if a limit ends this
        search.note("phase", wait_multiple=multiple, scale=scale, cost=search.upper)


def _in_steps(plan: Plan, instance: SSVRPTWCR, step: int) -> Draft:
    """The plan with each wait rounded to a number of steps of this length, and with a route for each vehicle."""
    sites = sorted(instance.sites)
    routes = [
        [(sites.index(site), max(1, round(wait / step))) for site, wait in zip(route, waits, strict=True)]
        for route, waits in zip(plan.routes, plan.waits or (), strict=False)
        if route
    ]
    return routes + [[] for _ in range(instance.fleet - len(routes))]


def _anneal(
    instance: SSVRPTWCR, search: PlanSearch, options: Options, start: Draft | None, is_over: Callable[[], bool]
) -> None:
    costing = started(instance, search)
    if not (search.brief and costing.has_few_plans):  # if so, the exact method decides whether to `catch_up`
        _restart_often(costing, search, start, is_over, search.brief)


def catch_up(costing: Costing, search: PlanSearch, options: Options) -> None:
    """The brief annealing that an instance with few plans was spared, as the enumeration seldom needs it there."""
    if options.warm_start and costing.has_few_plans and not search.closed:
        _restart_often(costing, search, None, lambda: False, brief=True)


def _restart_often(
    costing: Costing, search: PlanSearch, start: Draft | None, is_over: Callable[[], bool], brief: bool
) -> None:
    data = costing.data
    if data.fleet == 0 or search.upper == 0:
        return
    annealing = _Annealing(costing, search, start)
    # Each restart cools half as fast. The paper's rate, which the first has, leaves a large plan no time to settle.
    size = len(data.sites) ** 2 * data.fleet * math.isqrt(data.horizon // data.multiple)
    restarts = (size // 16 + 1).bit_length() + (0 if brief else 3)
    for restart in range(restarts):
        annealing.cool(COOLING ** (0.5**restart), is_over)
        annealing.offer_best()
        if is_over():
            return


class _Annealing:
    def __init__(self, costing: Costing, search: PlanSearch, start: Draft | None) -> None:
        self.costing, self.search, self.rng = costing, search, Random(search.seed)
        data = costing.data
        self.sites = len(data.sites)
        self.roomy_data = data._replace(capacity=math.inf)
        self.effort = costing.effort / data.heavier.shape[1]
        self.minds_loads = False  # evaluating with loads is far slower, and often changes next to nothing
        self.routes: Draft = start or [[] for _ in range(data.fleet)]
        for site in () if start else self.rng.sample(range(self.sites), self.sites):
            self.rng.choice(self.routes).append((site, 1))
        for route in self.routes:
            self._fit(route, fill=True)
        self.cost = self._cost(self.routes, math.inf)
        self.best, self.least = self.routes, self.cost
        self.next_offer = search.limits.work + CHECK_EFFORT * self.effort / 10

    def offer_best(self) -> None:
        """Offer the best plan. If its loads cost it noticeably, take them into account from now on."""
        rejections = self.costing.rejections(self.best)
        if rejections < self.search.cutoff:
            self.costing.offer(self.best, rejections, self.search)
        self.next_offer = self.search.limits.work + CHECK_EFFORT * self.effort
        if not self.minds_loads and not rejections <= self.least * (1 + NOTICEABLE) + 1e-9:
            self.minds_loads = True
            self.cost, self.least = self._cost(self.routes, math.inf), self._cost(self.best, math.inf)

    def cool(self, cooling: float, is_over: Callable[[], bool]) -> None:
        """One descent of the temperature. A refused move passes the turn to the next neighbourhood."""
        temperature, turn = HOTTEST, 0
        while temperature > COLDEST and not is_over():
            routes = self._neighbour(turn)
            # A worse plan is taken with probability exp(−(1 − cost / new cost) / temperature).
            tolerated = -temperature * math.log(1 - self.rng.random())
            limit = self.cost / (1 - tolerated) if tolerated < 1 else math.inf
            cost = math.inf if routes == self.routes else self._cost(routes, limit)
            if cost <= limit and cost < math.inf:
                self.routes, self.cost, turn = routes, cost, 0
                if cost < self.least:
                    self.best, self.least = routes, cost
            else:
                turn = (turn + 1) % len(MOVES)
            temperature *= cooling
            if self.search.limits.work >= self.next_offer:
                self.offer_best()
            self.search.checkpoint(MOVE_EFFORT + self.effort)

    def _neighbour(self, turn: int) -> Draft:
        routes = [list(route) for route in self.routes]
        move = MOVES[turn] if any(routes) else insert_site
        move(routes, self.sites, self.rng)
        for route, before in zip(routes, self.routes, strict=True):
            if route != before:
                self._fit(route, fill=move is not shorten_wait)
        return routes

    def _fit(self, route: list[Stop], fill: bool) -> None:
        """Shorten waits, and then drop sites, until the route is back in time. With `fill`, use up the spare time."""
        while route:
            spare = self.costing.spare_time(route) // self.costing.data.multiple
            if spare >= 0:
                if fill and spare:
                    change_wait(route, self.rng.randrange(len(route)), spare)
                return
            if long_waits := [position for position, (_, steps) in enumerate(route) if steps > 1]:
                position = self.rng.choice(long_waits)
                change_wait(route, position, max(spare, 1 - route[position][1]))
            else:
                route.pop(self.rng.randrange(len(route)))

    def _cost(self, routes: Draft, limit: float) -> float:
        """The expected rejections, or infinity for a plan that is not worth the slow evaluation with loads."""
        self.search.statistics["annealing steps"] += 1
        cost = self.costing.rejections(routes, self.roomy_data)
        if not self.minds_loads:
            return cost
        if cost > limit:  # a limit on the load hardly ever helps
            return math.inf
        self.search.checkpoint(self.costing.effort)
        cost = self.costing.rejections(routes)
        return math.inf if math.isnan(cost) else cost
