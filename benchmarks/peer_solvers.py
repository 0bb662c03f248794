"""One solver, in a process of its own: reads a VRPTW from each line of standard input, and prints how it went.

highspy and OR-Tools cannot share a process, so each solver is imported only when it is used. Distances and times are
multiples of 0.1, and each solver has one thread.
"""

import json
import math
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import permutations
from typing import Any, NamedTuple

from harness import peak_memory
from routeproof.instances.vrptw import VRPTW
from routeproof.models.vrptw.nodes import stops_of

EARLY = 10


class Outcome(NamedTuple):
    proven: bool
    objective: float | None
    seconds: float
    bound: float | None = None
    early: float | None = None  # the objective after EARLY seconds


def ours(method: str, instance: VRPTW, limit: float) -> Outcome:
    from routeproof import solve

    result = solve(instance, method, limit)
    early = min((objective for seconds, objective, _ in result.history if objective and seconds <= EARLY), default=None)
    return Outcome(result.status == "optimal", result.objective, result.seconds, result.bound, early)


def vrp_solver_easy(instance: VRPTW, limit: float) -> Outcome:
    from VRPSolverEasy.src.solver import Model

    model, stops, horizon = Model(), stops_of(instance), instance.latest_return
    capacity = round(stops.capacity)
    timed = math.isfinite(horizon)
    day = {"tw_end": horizon} if timed else {}
    model.add_vehicle_type(1, 0, 0, capacity=capacity, var_cost_dist=1, max_number=stops.fleet, **day)
    model.add_depot(0, **day)
    for number, each in enumerate(instance.customers, start=1):
        opens, ends = (each.window[0], each.window[1] + each.service) if timed else (0, 0)  # the end of service
        model.add_customer(number, service_time=each.service, tw_begin=opens, tw_end=ends, demand=round(each.demand))
        for other in range(number):
            length = float(stops.distance[other, number])
            model.add_link(other, number, distance=length, time=length * timed)
    model.set_parameters(time_limit=limit)
    started = time.perf_counter()
    model.solve()
    seconds = time.perf_counter() - started
    return Outcome(model.status == 0, model.solution.value if model.solution.is_defined() else None, seconds)


def cp_sat(instance: VRPTW, limit: float) -> Outcome:
    from ortools.sat.python import cp_model

    model, stops = cp_model.CpModel(), stops_of(instance)
    nodes = range(stops.nodes)
    start = [model.new_int_var(round(10 * stops.earliest[i]), round(10 * stops.latest[i]), "") for i in nodes]
    load = [model.new_int_var(round(stops.demand[i]), round(stops.capacity), "") for i in nodes]
    drive = {arc: model.new_bool_var("") for arc in permutations(nodes, 2) if stops.arcs[arc]}
    model.add_multiple_circuit([(*arc, driven) for arc, driven in drive.items()])
    for (i, j), driven in drive.items():
        before, after = start[i] if i else 0, start[j] if j else round(10 * stops.closes[0])
        model.add(before + round(10 * stops.duration[i, j]) <= after).only_enforce_if(driven)
        if i and j:
            model.add(load[i] + round(stops.demand[j]) <= load[j]).only_enforce_if(driven)
    model.add(sum(driven for arc, driven in drive.items() if arc[0] == 0) <= stops.fleet)
    model.minimize(sum(round(10 * stops.distance[arc]) * driven for arc, driven in drive.items()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, limit
    solver.parameters.linearization_level = 2  # with one worker, its routing cuts are off otherwise
    status = solver.solve(model)
    objective = solver.objective_value / 10 if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return Outcome(status == cp_model.OPTIMAL, objective, solver.wall_time)


SOLVERS: dict[str, Callable[[Any, float], Outcome]] = {
    "routeproof": partial(ours, "auto"),
    "VRPSolverEasy": vrp_solver_easy,
    "CP-SAT": cp_sat,
    "milp": partial(ours, "milp"),
}

if __name__ == "__main__":
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # native solvers write their logs straight to it
    for line in sys.stdin:
        with peak_memory() as peak:
            outcome = SOLVERS[sys.argv[1]](VRPTW(**json.loads(line)), float(sys.argv[2]))
        print(json.dumps([*outcome, peak[0]]), file=replies, flush=True)
