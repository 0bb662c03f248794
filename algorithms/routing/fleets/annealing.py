"""Ruin and recreate for a fleet. Whole rounds are compiled, as a good mix of vehicles takes many thousands of them."""

import math

import numpy as np

from ....models.fleet import Fleet
from ...engines.kernel import FALSE, TRUE, ZERO, Halt, halted, inner_kernel, lean_kernel
from ..search import PlanSearch
from .drafts import COST, Draft, Garage, copy_draft, garage_of, new_draft, route_cost, set_route
from .moves import STEPS, Bench, insert, retype, ruin, uniform

_HOT, _COLD = 1.5, 0.03  # temperatures, in the costs of short arcs
_ROUNDS_PER_CALL = 500
_STEPS_PER_WORK = 100
_WORK_PER_ROUND = 20  # roughly


class FleetAnnealing:
    """Every better plan is offered to the search."""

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
        trial, levels, changed = np.zeros(nodes + 2, np.int64), np.zeros(nodes + 1), np.zeros(self.vehicles, np.bool_)
        self.bench = Bench(nearest, trial, levels, changed, np.zeros(nodes, np.int64), np.zeros(nodes), state)

    def improve(self, work: float) -> None:
        self.run(int(work / _WORK_PER_ROUND))

    def run(self, rounds: int) -> None:
        """Cool down once, from the search's best plan if it has one."""
        search, garage, bench = self.search, self.garage, self.bench
        current, trial, best = self._start(), new_draft(garage, self.vehicles), self._start()
        offered = math.inf, math.inf
        for done in range(0, rounds, _ROUNDS_PER_CALL):
            count = min(_ROUNDS_PER_CALL, rounds - done)
            temperature = self.unit * _HOT * (_COLD / _HOT) ** ((done + count / 2) / rounds)
            rank = _anneal(garage, (current, trial, best), bench, count, temperature, search.halt)
            if rank < offered and rank[0] == 0:
                rows = zip(best.kinds.tolist(), best.paths, best.sizes, strict=True)
                search.offer(self.fleet.plan_of((kind, path[1 : size + 1].tolist()) for kind, path, size in rows))
                offered = rank
            steps, bench.state[STEPS] = int(bench.state[STEPS]), 0
            search.checkpoint(100 + 5 * count + steps / _STEPS_PER_WORK)

    def _start(self) -> Draft:
        draft, best = new_draft(self.garage, self.vehicles), self.search.best
        for row, (kind, stops) in enumerate(self.fleet.routes_in(best[1] if best else None)):
            path = np.array([0, *stops, 0], np.int64)
            if (cost := route_cost(self.garage, kind, path, len(stops), self.bench.levels)) < math.inf:
                set_route(self.garage, draft, row, kind, path, len(stops), cost)
        return draft


@lean_kernel
def _anneal(
    garage: Garage, drafts: tuple[Draft, Draft, Draft], bench: Bench, rounds: int, temperature: float, halt: Halt
) -> tuple[int, float]:
    """The drafts are the current one, working space and the best. Returns the rank of the best."""
    current, trial, best = drafts
    rank, best_rank = _rank(garage, current), _rank(garage, best)
    for _ in range(rounds):
        if halted(halt):
            break
        copy_draft(current, trial)
        _ruin_and_recreate(garage, trial, bench)
        missing, cost = _rank(garage, trial)
        if missing < rank[0] or (missing == rank[0] and cost <= rank[1] - temperature * math.log(uniform(bench))):
            rank = missing, cost
            copy_draft(trial, current)
            if missing < best_rank[0] or (missing == best_rank[0] and cost < best_rank[1]):
                best_rank = rank
                copy_draft(trial, best)
    return best_rank


@inner_kernel
def _rank(garage: Garage, draft: Draft) -> tuple[int, float]:
    """How many customers are missing that must be served, and the cost."""
    missing, cost = 0, 0.0
    for row in range(len(draft.costs)):
        cost += draft.costs[row]
    for node in range(1, len(draft.route_of)):
        if draft.route_of[node] < 0:
            missing += garage.penalty[node] == np.inf
            cost += garage.penalty[node] if garage.penalty[node] < np.inf else 0.0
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
    forced = int(uniform(bench) * 12) if uniform(bench) < 0.3 else 0
    upgrades = uniform(bench) < 0.5
    for place in range(_line_up(garage, draft, bench, seed)):
        node = bench.waiting[place]
        worth = garage.penalty[node]
        for near in range(min(forced, customers)):
            worth = np.inf if bench.nearest[seed, near] == node else worth
        insert(garage, draft, bench, node, worth, upgrades, ZERO - 1)
    for row in range(len(draft.sizes)):
        for kind in range(types if bench.changed[row] else 0):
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
