"""A user's own models: Ntaimo and Sen's server location problems from SIPLIB, and a formulation with one more row."""

import argparse
import json
import time
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pyomo.environ as pyo
import routeproof as rp
from harness import main, table
from pyomo.contrib.solver.solvers.highs import Highs

OPTIMA = {"5_25_50": -121.6, "15_45_5": -262.4, "15_45_15": -253.6}


def first_stage(data: dict[str, Any]) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel("server location")
    model.SITES = pyo.Set(initialize=range(len(data["fixed_cost"])))
    model.open = pyo.Var(model.SITES, domain=pyo.Binary)
    model.cost = pyo.Objective(expr=sum(data["fixed_cost"][site] * model.open[site] for site in model.SITES))
    return model


def assignment(data: dict[str, Any], block: Any, model: Any, present: list[int]) -> None:
    clients, sites, revenue, demand = range(len(present)), model.SITES, data["revenue"], data["demand"]
    block.assign = pyo.Var(clients, sites, domain=pyo.Binary)
    block.overflow = pyo.Var(sites, domain=pyo.NonNegativeReals)
    block.served = pyo.Constraint(clients, rule=lambda _, i: sum(block.assign[i, j] for j in sites) == present[i])

    def within_capacity(_: Any, j: int) -> Any:
        load = sum(demand[i][j] * block.assign[i, j] for i in clients)
        return load <= data["capacity"] * model.open[j] + block.overflow[j]

    block.within_capacity = pyo.Constraint(sites, rule=within_capacity)
    income = sum(revenue[i][j] * block.assign[i, j] for i in clients for j in sites)
    block.cost = pyo.Expression(expr=data["penalty"] * sum(block.overflow.values()) - income)


def read(arguments: argparse.Namespace, name: str) -> dict[str, Any]:
    data: dict[str, Any] = json.loads((arguments.data / "sslp" / f"sslp_{name}.json").read_text(encoding="utf-8"))
    return data


def optima(arguments: argparse.Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        for name, optimum in OPTIMA.items():
            data, limit = read(arguments, name), min(300, arguments.cap)
            result = rp.solve_two_stage(first_stage(data), partial(assignment, data), data["present"], time_limit=limit)
            yield [name, optimum, result.status, result.objective, result.seconds]

    table("Server location", ["file", "published", "status", "objective", "seconds"], rows())


def against_highs(arguments: argparse.Namespace) -> None:
    """Our time includes building the blocks. That of HiGHS, with its own presolve and heuristics, does not."""
    data = read(arguments, "5_25_50")
    scenarios = (np.random.default_rng(0).random((500, len(data["revenue"]))) < 0.5).astype(int).tolist()

    def rows() -> Iterator[list[object]]:
        limit = min(600, arguments.cap)
        ours = rp.solve_two_stage(first_stage(data), partial(assignment, data), scenarios, time_limit=limit)
        yield ["l-shaped", ours.status, ours.objective, ours.bound, ours.seconds, 1]
        model, solver = first_stage(data), Highs()
        model.scenario = pyo.Block(range(len(scenarios)))
        for block, present in zip(model.scenario.values(), scenarios, strict=True):
            assignment(data, block, model, present)
        model.cost.expr += sum(block.cost for block in model.scenario.values()) / len(scenarios)
        solver.set_instance(model)
        started, settings = (
            time.perf_counter(),
            {"load_solutions": False, "raise_exception_on_nonoptimal_result": False},
        )
        found = solver.solve(model, time_limit=limit, rel_gap=1e-6, threads=1, **settings)
        seconds, status = time.perf_counter() - started, found.termination_condition.name
        yield ["HiGHS", status, found.incumbent_objective, found.objective_bound, seconds, seconds / ours.seconds]

    table("500 scenarios, 5 sites", ["method", "status", "objective", "bound", "seconds", "times ours"], rows())


def one_more_row(arguments: argparse.Namespace) -> None:
    """The row forbids the optimum. Seconds are those of the whole call, with its check of the model."""

    def rows() -> Iterator[list[object]]:
        for customers in (25, 50):
            instance = rp.read(arguments.data / "solomon" / "RC102.txt", first=customers, rounding="dimacs")
            limit, model = min(60, arguments.cap), rp.formulate(instance)
            free = rp.solve(instance, time_limit=limit)
            arcs = [arc for route in free.routes or [] for arc in pairwise([0, *route, 0])]
            model.differs = pyo.Constraint(expr=sum(model.drive[arc] for arc in arcs) <= len(arcs) - 5)
            started = time.perf_counter()
            result = rp.solve_model(instance, model, limit)
            yield [customers, free.seconds, result.method, result.status, time.perf_counter() - started]

    table("RC102 with a row on arcs", ["customers", "solve, seconds", "method", "status", "seconds"], rows())


if __name__ == "__main__":
    main(__doc__, {"optima": optima, "against-highs": against_highs, "one-more-row": one_more_row})
