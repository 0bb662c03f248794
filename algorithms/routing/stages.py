"""Carries the best plan and the bounds from one stage of a solve to the next, and turns them into a result."""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import cast

from ...instances.arguments import require_callbacks
from ...instances.base import Instance
from ...instances.plan import Plan
from ...models.catalog import evaluate
from ...models.report import Report
from ...models.user_rule import Rule
from ..engines.limits import Limits
from ..engines.search import Trace, require_no_better
from ..engines.supervisor import Worker, watch
from ..result import Progress, Result, Status, relative_gap
from .search import PlanSearch

WARM_START_SHARE = 0.2  # of the time limit, at most, once there is a plan
VEHICLES_SHARE = 0.7  # the rest is kept for the distance, so that a stopped run has a bound on both
_TIME_TO_PARK = 0.05  # of the time limit; a method that passes no checkpoint by then is stopped for good
TINY = 10  # customers; up to here, interpreting the kernels is usually much quicker than compiling them
_SHARE_USED = "share of the time limit"

Task = Callable[[PlanSearch], None]


def _customers_of(instance: Instance) -> int:
    """Where there are only requests, the places that they come from."""
    return len(getattr(instance, "customers", ()) or {each.location for each in getattr(instance, "requests", ())})


class Stages:
    """Under `vehicles-then-distance`, stage `vehicles` minimises the fleet and stage `search` keeps to that size."""

    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        progress: Callable[[Progress], None] | None,
        trace: Trace | None,
        seed: int = 0,
        start: Plan | None = None,
        rule: Rule | None = None,
        judge: Callable[[Plan], Report] | None = None,
        own_sense: int | None = None,
    ) -> None:
        """A user's model brings a `judge` in place of the evaluator, and perhaps an objective with its `own_sense`."""
        require_callbacks(progress=progress, trace=trace)
        self.instance, self.limits, self.progress = instance, limits, progress
        limits.tiny = _customers_of(instance) <= TINY
        self.vehicles_first = instance.vehicles_first and own_sense is None
        self.new_search = partial(
            PlanSearch,
            evaluate=judge or partial(evaluate, instance, rule=rule),
            extra_costs=rule is not None,
            limits=limits,
            sign=own_sense or (-1 if instance.maximises else 1),
            seed=seed,
            trace=trace,
            statistics=Counter(),
        )
        self.stage = "warm start"
        self.search = self.new_search(counting_vehicles=self.vehicles_first)
        self.fewest_vehicles = self.least_cost = -math.inf
        self.history: list[tuple[float, float | None, float | None]] = []
        self.search.note_stage(self.stage)
        if start is not None:
            self.search.offer(start)

    def diagnose(self, find_cause: Callable[[], str | None]) -> None:
        def task(search: PlanSearch) -> None:
            if search.best is None and (cause := find_cause()):
                search.reason = cause
                search.raise_bound(math.inf)

        self._run("warm start", task, 1.0)

    def bound_quickly(self, find_bound: Callable[[PlanSearch], float]) -> None:
        """Keep a bound on every plan's cost for the result, in case the search stops before it has a better one."""

        def task(search: PlanSearch) -> None:
            self.least_cost = find_bound(search)

        self._run("warm start", task, 1.0)

    def warm_start(self, heuristic: Task, brief: bool) -> None:
        self._run("warm start", heuristic, WARM_START_SHARE if brief else 1.0, brief)

    def prove(self, method: Task, resumable: bool = False) -> None:
        """If `resumable`, a fleet stage that gives way is only parked, and gets any time that the distance leaves."""
        fleet = self._run("vehicles", method, VEHICLES_SHARE, resumable=resumable) if self.vehicles_first else None
        try:
            self._run("search", method, 1.0)
            if fleet and fleet.parked and self.search.closed and not self.search.stopped:
                self._resume(fleet, method)
        finally:
            if fleet and fleet.parked:
                fleet.dismiss()

    def _resume(self, worker: Worker, method: Task) -> None:
        """The distance stays proven, unless a plan with fewer vehicles turns up."""
        distance, fleet = self.search, cast(PlanSearch, worker.search)
        fleet.best, self.stage = distance.best, "vehicles"
        fleet.note_stage(self.stage)

        def follow() -> None:
            self.fewest_vehicles = fleet.bound
            if fleet.upper < (distance.fleet_limit or 0):
                self.search = fleet

        self._watch(worker, follow)
        follow()
        if self.search is fleet:
            self._run("search", method, 1.0)
        else:
            self.stage, distance.stopped = "search", distance.stopped or fleet.stopped

    def _run(self, stage: str, task: Task, share: float, brief: bool = False, resumable: bool = False) -> Worker | None:
        """Run one stage, unless the solve is over. Once it has a plan, it may use only its share of the time."""
        before = self.search
        if before.stopped not in (None, _SHARE_USED) or before.bound == math.inf:
            return None
        counting = self.vehicles_first and stage != "search"
        search = self.new_search(brief=brief, counting_vehicles=counting, best=before.best, reason=before.reason)
        if before.counting_vehicles and not counting:
            if before.best is None:
                return None
            self.fewest_vehicles, search.fleet_limit = before.bound, before.best[1].vehicles
            search.fleet_floor = round(max(0.0, before.bound))
        if stage != self.stage:
            search.note_stage(stage)
        self.stage, self.search = stage, search
        worker = Worker(partial(task, search), search)

        def keep_to_share() -> None:
            if share == 1 or search.best is None:
                return
            seconds, limit = self.limits.seconds, self.limits.time_limit
            if seconds > (share + resumable * _TIME_TO_PARK) * limit:
                search.stop(_SHARE_USED)
            elif seconds > share * limit:
                worker.park_soon()

        self._watch(worker, keep_to_share)
        return worker

    def _watch(self, worker: Worker, on_tick: Callable[[], None]) -> None:
        def tick() -> None:
            on_tick()
            self._report()

        watch(worker, tick)
        try:
            self._report()
        except KeyboardInterrupt:
            self.search.stopped = "interrupt"

    def _snapshot(self) -> Progress:
        search, best = self.search, self.search.best
        objective = best[1].objective if best else None
        fewest = search.bound if search.counting_vehicles else self.fewest_vehicles
        least = max(self.least_cost, -math.inf if search.counting_vehicles else search.bound)
        least = least if objective is None else min(least, search.sign * objective)
        bound = search.sign * least + 0.0 if math.isfinite(least) and search.bound < math.inf else None
        return Progress(
            seconds=self.limits.seconds,
            stage="compiling" if self.limits.compiling else self.stage,
            objective=objective,
            bound=bound,
            gap=relative_gap(objective, bound),
            vehicles=best[1].vehicles if best else None,
            vehicles_bound=max(0, round(fewest)) if math.isfinite(fewest) else None,
            nodes=search.statistics["nodes"],
        )

    def _report(self) -> None:
        now = self._snapshot()
        if (now.objective, now.bound) != (self.history[-1][1:] if self.history else (None, None)):
            self.history.append((now.seconds, now.objective, now.bound))
        if self.progress:
            self.progress(now)

    def result(self, method: str) -> Result:
        # A stopped search may still be running: read its plan and bound once, and work from that copy.
        live = self.search
        self.search = self.new_search(counting_vehicles=live.counting_vehicles, bound=live.bound, best=live.best)
        self.search.bound = min(self.search.bound, self.search.upper)
        if live.best and live.best[1].objective is not None:
            require_no_better(live.sign * live.best[1].objective, self.least_cost)
        now, plan = self._snapshot(), self.search.plan
        status: Status
        if plan is None:
            status = "infeasible" if self.search.closed else "unknown"
        else:
            fleet_proven = not self.vehicles_first or now.vehicles_bound == now.vehicles
            status = "optimal" if fleet_proven and now.gap == 0 else "feasible"
        settled = status in ("optimal", "infeasible")
        fleet_cut_short = plan is not None and self.stage == "search" and self.search.closed
        stopped = live.stopped or (_SHARE_USED if fleet_cut_short else None)
        reason = live.reason or ("the search ruled out every plan" if status == "infeasible" else None)
        return Result(
            name=self.instance.name,
            problem=self.instance.problem,
            method=live.method or method,
            status=status,
            objective=now.objective,
            bound=now.bound,
            gap=now.gap,
            vehicles=now.vehicles,
            vehicles_bound=now.vehicles_bound,
            seconds=now.seconds,
            routes=[list(route) for route in plan.routes] if plan else None,
            waits=[list(waits) for waits in plan.waits] if plan and plan.waits is not None else None,
            types=self.search.best[1].types_of(len(plan.routes)) if plan and self.search.best else None,
            reason=reason,
            stopped=None if settled else "time limit" if stopped == _SHARE_USED else stopped,
            statistics={**live.statistics, "work": round(self.limits.work)},
            history=self.history,
        )
