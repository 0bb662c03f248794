"""Ruin and recreate for a fleet. Whole rounds are compiled, as a good mix of vehicles takes many thousands of them."""

import math
from collections.abc import Sequence

import numpy as np

from ....models.fleet import Fleet, TypedRoute
from ...engines.kernel import FALSE, TRUE, ZERO, Halt, halted, inner_kernel, lean_kernel
from ..search import PlanSearch
from .drafts import COST, Draft, Garage, copy_draft, garage_of, new_draft, route_cost, set_route
from .moves import STEPS, Bench, insert, retype, ruin, uniform
from .tails import exchange_tails

_HOT, _WARM, _COLD = 2.0, 0.8, 0.1  # temperatures, in the costs of short arcs
_COMPLETE = 0.5  # the share of rounds in which nobody should be missing
_ROUNDS_PER_CALL = 200
_ROUNDS_PER_CUSTOMER = 80  # of one run from given routes
_STEPS_PER_WORK = 180
_WORK_PER_ROUND = 10  # roughly


class FleetAnnealing:
    """Every better plan is offered to the search.

    The way to fewer or smaller vehicles leads through drafts that miss a customer. So even one who must be served has
    a worth: its share, mostly by load, of a price that rises while customers are missing and falls while none is.
    """

    def __init__(self, fleet: Fleet, search: PlanSearch) -> None:
        self.fleet, self.search, self.vehicles = fleet, search, search.fleet(fleet.size)
        between = np.min([stops.distance[1:, 1:] for stops in fleet.types], axis=0)
        if not between.any():
            between = fleet.types[0].duration[1:, 1:]
        apart = between + between.T
        np.fill_diagonal(apart, 0.0)
        nearest = np.argsort(np.vstack((apart[:1], apart)), axis=1, kind="stable") + 1
        self.unit = float(np.median(np.sort(apart, axis=1)[:, 1:4])) / 2 if fleet.customers > 1 else 0.0
        self.garage = garage_of(fleet, min(fleet.vehicle_weight(search.counting_vehicles), 1e9 * (self.unit or 1.0)))
        nodes, state = fleet.customers + 1, np.array([np.random.default_rng(search.seed).integers(1, 2**31 - 1), 0])
        trial, levels, rows = np.zeros(nodes + 2, np.int64), np.zeros(nodes + 1), np.ones(self.vehicles, np.bool_)
        waiting, keys, worth = np.zeros(nodes, np.int64), np.zeros(nodes), np.zeros(nodes)
        self.bench = Bench(nearest, trial, trial.copy(), levels, rows, waiting, keys, worth, state)
        loads = self.garage.demand + self.garage.pickup
        self.shares = 0.2 / nodes + 0.8 * (loads / loads.sum() if loads.any() else 1 / nodes)

    def improve(self, work: float) -> None:
        """One long cooling finds more than many short ones, so it takes at least a share of all work so far."""
        self.run(int(max(work, 0.1 * self.search.limits.work) / _WORK_PER_ROUND))

    def rebuild(self, routes: Sequence[TypedRoute], work: float) -> None:
        """Start from promising routes that may overlap, the best first, and stay cool enough to keep their shape.

        Several short runs from different choices of the routes find more than a long one.
        """
        rounds, random = work / _WORK_PER_ROUND, np.random.default_rng(self.search.seed)
        runs = math.ceil(rounds / (_ROUNDS_PER_CUSTOMER * max(1, self.fleet.customers)))
        for run in range(runs):
            ranks = np.arange(1, len(routes) + 1) * np.exp(random.normal(0, min(run, 1.0), len(routes)))
            self.run(int(rounds / runs), [routes[place] for place in np.argsort(ranks)], _WARM / (1 + run % 2))

    def run(self, rounds: int, routes: Sequence[TypedRoute] | None = None, heat: float = _HOT) -> None:
        """Cool down once: from these routes, or from the search's best plan if it has one."""
        search, garage, bench = self.search, self.garage, self.bench
        if routes is None:
            routes = self.fleet.routes_in(search.best[1] if search.best else None)
        current, trial, best = self._draft_of(routes), new_draft(garage, self.vehicles), self._draft_of(routes)
        price = 1e100
        for done in range(0, rounds, _ROUNDS_PER_CALL):
            count, known = min(_ROUNDS_PER_CALL, rounds - done), best.costs.copy()
            temperature = self.unit * heat * (_COLD / heat) ** ((done + count / 2) / rounds)
            bench.worth[:] = np.where(self.fleet.optional, self.fleet.penalties, price * self.shares)
            complete = _anneal(garage, (current, trial, best), bench, count, temperature, search.halt)
            if (done == 0 or (best.costs != known).any()) and self._may_beat(best):
                self._offer(best)
            price = min(1e100, price * (0.85 if complete > _COMPLETE * count else 1.15))
            if price > 1e50 and complete and best.costs.any():
                price = 3 * float(best.costs.sum())
            steps, bench.state[STEPS] = int(bench.state[STEPS]), 0
            search.checkpoint(50 + 3 * count + steps / _STEPS_PER_WORK)

    def _may_beat(self, draft: Draft) -> bool:
        """Saves the evaluator's time."""
        return self.search.counting_vehicles or float(draft.costs.sum()) <= self.search.upper

    def _offer(self, draft: Draft) -> None:
        if (self.fleet.optional | (draft.route_of >= 0))[1:].all():
            rows = zip(draft.kinds.tolist(), draft.paths, draft.sizes, strict=True)
            self.search.offer(self.fleet.plan_of((kind, path[1 : size + 1].tolist()) for kind, path, size in rows))

    def _draft_of(self, routes: Sequence[TypedRoute]) -> Draft:
        """Each route in turn, without the customers who have one already. It is passed over if most of them do."""
        garage, draft = self.garage, new_draft(self.garage, self.vehicles)
        for kind, stops in routes:
            path = np.array([0, *(node for node in dict.fromkeys(stops) if draft.route_of[node] < 0), 0], np.int64)
            row, size = int(draft.used.sum()), len(path) - 2
            wanted = 2 * size > len(stops) and row < self.vehicles and draft.used[kind] < garage.counts[kind]
            if wanted and (cost := route_cost(garage, kind, path, size, self.bench.levels)) < math.inf:
                set_route(garage, draft, row, kind, path, size, cost)
        return draft


@lean_kernel
def _anneal(
    garage: Garage, drafts: tuple[Draft, Draft, Draft], bench: Bench, rounds: int, temperature: float, halt: Halt
) -> int:
    """The drafts are the current one, working space and the best. Returns in how many rounds nobody was missing."""
    current, trial, best = drafts
    (missing, cost), (best_missing, best_cost), complete = (
        _value(garage, current, bench),
        _value(garage, best, bench),
        0,
    )
    copy_draft(current, trial, bench.every_row)
    for _ in range(rounds):
        if halted(halt):
            break
        _ruin_and_recreate(garage, trial, bench)
        new_missing, new_cost = _value(garage, trial, bench)
        if new_missing < best_missing or (new_missing == best_missing and new_cost < best_cost):
            best_missing, best_cost = new_missing, new_cost
            copy_draft(trial, best, bench.every_row)
        if new_cost <= cost - temperature * math.log(uniform(bench)):
            missing, cost = new_missing, new_cost
            copy_draft(trial, current, trial.changed)
        else:
            copy_draft(current, trial, trial.changed)
        complete += missing == 0
    return complete


@inner_kernel
def _value(garage: Garage, draft: Draft, bench: Bench) -> tuple[int, float]:
    """How many customers are missing that must be served, and the cost with the worth of all who are left out."""
    missing, cost = 0, 0.0
    for row in range(len(draft.costs)):
        cost += draft.costs[row]
    for node in range(1, len(draft.route_of)):
        if draft.route_of[node] < 0:
            missing, cost = missing + (garage.penalty[node] == np.inf), cost + bench.worth[node]
    return missing, cost


@inner_kernel
def _ruin_and_recreate(garage: Garage, draft: Draft, bench: Bench) -> None:
    """One customer seldom pays for a vehicle or a long way, so some rounds force a type, a route or a detour."""
    customers, types = len(draft.route_of) - 1, len(garage.counts)
    seed, gamble, chosen = 1 + int(uniform(bench) * customers), uniform(bench), int(uniform(bench) * types)
    home = draft.route_of[seed]
    ruin(garage, draft, bench, seed)
    if gamble < 0.1:
        if draft.route_of[seed] < 0:
            insert(garage, draft, bench, seed, np.inf, FALSE, chosen)
    elif gamble < 0.25 and home >= 0:
        retype(garage, draft, bench, home, chosen, TRUE)
    elif gamble > 0.7:
        exchange_tails(garage, draft, bench, seed)
    forced = int(uniform(bench) * 12) if uniform(bench) < 0.3 else 0
    upgrades, firm = uniform(bench) < 0.5, uniform(bench) < 0.5
    for place in range(_line_up(garage, draft, bench, seed)):
        node = bench.waiting[place]
        worth = garage.penalty[node] if firm else bench.worth[node]
        for near in range(min(forced, customers)):
            worth = np.inf if bench.nearest[seed, near] == node else worth
        insert(garage, draft, bench, node, worth, upgrades, ZERO - 1)
    for row in range(len(draft.sizes)):
        for kind in range(types if draft.changed[row] else 0):
            retype(garage, draft, bench, row, kind, FALSE)


@inner_kernel
def _line_up(garage: Garage, draft: Draft, bench: Bench, seed: int) -> int:
    """Put the unserved customers in order: at random, heaviest first, or by distance from a depot. Returns how many."""
    order, count = uniform(bench), 0
    for node in bench.nearest[seed]:
        if draft.route_of[node] >= 0:
            continue
        key = uniform(bench)
        if order < 0.35:
            key = -(garage.demand[node] + garage.pickup[node]) * (1 + 0.1 * key)
        elif order < 0.62:
            key = garage.arcs[0, 0, node, COST] * (1 if order < 0.44 else -1)
        place = count
        while place > 0 and bench.keys[place - 1] > key:
            bench.keys[place], bench.waiting[place] = bench.keys[place - 1], bench.waiting[place - 1]
            place -= 1
        bench.keys[place], bench.waiting[place], count = key, node, count + 1
    return count
