"""Three twists of the VRPTW as rules, on four of Solomon's files at 15 and 25 customers, under `dimacs`."""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import routeproof as rp
from harness import Run, Suite, main, measure, summary, table

FILES = ("R102", "RC102", "C102", "R201")
LIMITS = {15: 10, 25: 60}  # seconds, by customers


def four_stops(instance: Any) -> tuple[Any, rp.Rule]:
    def extend(state: Any, i: int, j: int) -> Any:
        stops = state[0] + (j != 0)
        return ((stops,), 0.0) if stops <= 4 else None

    return instance, rp.Rule((0,), extend, monotone=True)


def soft_windows(instance: Any) -> tuple[Any, rp.Rule]:
    """Windows keep their openings, and the horizon stays. Each unit of time that a service starts late costs 1."""
    times, customers = instance.network.times, instance.customers
    windows = [(0.0, instance.latest_return), *(customer.window for customer in customers)]
    service = [0.0, *(customer.service for customer in customers)]

    def extend(state: Any, i: int, j: int) -> Any:
        start = max(state[0] + service[i] + times[i, j], windows[j][0])
        return (start,), max(0.0, start - windows[j][1])

    never_closing = [customer.to_dict() | {"window": [customer.window[0], None]} for customer in customers]
    return instance.replace(customers=never_closing), rp.Rule((0.0,), extend, monotone=True)


def fuel(instance: Any) -> tuple[Any, rp.Rule]:
    """Each arc adds its distance × the load aboard / the capacity: each delivery pays for the way it was carried."""
    distances = instance.network.distances
    share = [0.0, *(customer.demand / instance.capacity for customer in instance.customers)]

    def extend(state: Any, i: int, j: int) -> Any:
        driven = state[0] + distances[i, j]
        return (driven,), driven * share[j]

    return instance, rp.Rule((0.0,), extend, monotone=True)


TWISTS: dict[str, Callable[[Any], tuple[Any, rp.Rule]]] = {"stops": four_stops, "soft": soft_windows, "fuel": fuel}


def run(twists: Sequence[str], customers: int, compiled: bool, arguments: argparse.Namespace) -> None:
    runs: list[Run] = []

    def rows() -> Iterator[Sequence[object]]:
        for twist in twists:
            for name in FILES:
                file = arguments.data / f"solomon/{name}.txt"
                instance, rule = TWISTS[twist](rp.read(file, first=customers, rounding="dimacs"))
                runs.append(
                    measure(arguments, instance, "auto", LIMITS[customers], rule=replace(rule, compile=compiled))
                )
                found = runs[-1].result
                ran_as = "Python" if found.rule_not_compiled else "compiled"
                yield twist, name, found.status, found.objective, found.bound, found.vehicles, ran_as, found.seconds

    columns = ["twist", "file", "status", "cost", "bound", "vehicles", "ran as", "seconds"]
    table(f"Rules at {customers} customers, limit {LIMITS[customers]} s", columns, rows())
    summary(runs)


if __name__ == "__main__":
    suites: dict[str, Suite] = {
        f"{twist}-{size}": partial(run, [twist], size, True) for size in LIMITS for twist in TWISTS
    }
    main(__doc__, suites | {"python-15": partial(run, list(TWISTS), 15, False)})
