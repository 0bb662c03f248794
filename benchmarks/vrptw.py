"""The VRPTW and the robust VRPTW on Solomon's files, beside the published optima and Hu et al. (2018)."""

import argparse
import csv
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import routeproof as rp
from harness import Run, geometric_mean, main, measure, summary, table
from paper_studies import published

# From Hu et al.: vehicles and distance in Table 11, and distance in Table 12.
TABLE_11 = {row["instance"]: (row["vehicles"], row["distance"]) for row in published("hu_table_11")}
TABLE_12 = [464.4, 444.7, 417.3, 407.9, 446.6, 426.3, 408.3, 399.3, 429.4, 409.0, 417.3, 399.3]
AT_100 = ["R101", "R105", "RC101", "C101"]
LONG_SOLVES = ["R104", "R111", "R112", "RC104", "RC106", "R202", "R203", "RC206"]
TYPE_1 = [f"{kind}1{k:02}" for kind, count in (("C", 9), ("R", 12), ("RC", 8)) for k in range(1, count + 1)]


def load(arguments: argparse.Namespace, name: str, first: int, **settings: Any) -> Any:
    return rp.read(arguments.data / f"solomon/{name}.txt", first=first, **settings)


def report(title: str, solved: Iterator[tuple[str, Run, object]]) -> None:
    runs = []

    def rows() -> Iterator[Sequence[object]]:
        for name, run, theirs in solved:
            runs.append(run)
            found = run.result
            numbers = found.vehicles, found.vehicles_bound, found.objective, found.bound, found.seconds
            yield name, found.status, *numbers, theirs

    table(title, ["file", "status", "vehicles", "at least", "distance", "bound", "seconds", "published"], rows())
    summary(runs)


def table_11(method: str, arguments: argparse.Namespace) -> None:
    def solved() -> Iterator[tuple[str, Run, object]]:
        rises = {"relative_deviation": 0.2, "budget_share": 0.6}
        for name, (vehicles, distance) in TABLE_11.items():
            instance = load(arguments, name, 10, problem="robust-vrptw")
            capacity = {"R": 75, "C": 100, "RC": 150}[name[:-3]]
            instance = instance.replace(capacity=capacity, demand_uncertainty=rises, time_uncertainty=rises)
            run = measure(arguments, instance, method, 600)
            agrees = run.result.vehicles == vehicles and abs((run.result.objective or 0) - distance) < 0.00501
            yield name, run, f"{vehicles}, {distance}" + ("" if agrees else " DIFFERS")

    report(f"Table 11 by {method}", solved())


def table_12(arguments: argparse.Namespace) -> None:
    def solved() -> Iterator[tuple[str, Run, object]]:
        rises = {"relative_deviation": 0.2, "budget": 2}
        for number, distance in enumerate(TABLE_12, start=101):
            instance = load(arguments, f"R{number}", 25, rounding="dimacs", problem="robust-vrptw")
            customers = [each.to_dict() | {"window": [0, each.window[1]]} for each in instance.customers]
            instance = instance.replace(customers=customers, capacity=100, objective="distance")
            instance = instance.replace(demand_uncertainty=rises, time_uncertainty=rises)
            yield f"R{number}", measure(arguments, instance, "auto", 60), distance

    report("Table 12", solved())


def nominal_25(arguments: argparse.Namespace) -> None:
    with (arguments.data / "solomon/optima.csv").open() as file:
        optima = {row["instance"]: row["distance"] for row in csv.DictReader(file) if row["customers"] == "25"}
    instances = ((name, load(arguments, name, 25, rounding="dimacs")) for name in TYPE_1)
    report("Type 1 at 25", ((name, measure(arguments, each, "auto", 10), optima[name]) for name, each in instances))


def robust(names: Sequence[str], first: int, limit: float, arguments: argparse.Namespace, method: str = "auto") -> None:
    chosen = [name for name in names if not arguments.only or name.startswith(tuple(arguments.only))]
    instances = ((name, load(arguments, name, first, problem="robust-vrptw")) for name in chosen)
    solved = ((name, measure(arguments, each, method, limit), None) for name, each in instances)
    report(f"Robust at {first} by {method}", solved)


def threads(arguments: argparse.Namespace) -> None:
    """Run this one alone, as it needs two cores."""
    ratios = []

    def row(name: str) -> Sequence[object]:
        instance = load(arguments, name, 100, rounding="dimacs")
        one, two = (measure(arguments, instance, "auto", 120, threads=count).result for count in (1, 2))
        proven = one.status == two.status == "optimal"
        if proven and one.seconds > 10:
            ratios.append(one.seconds / two.seconds)
        return name, one.objective, two.objective, one.seconds, two.seconds, proven

    table("One thread and two", ["file", "one", "two", "seconds, one", "seconds, two", "proven"], map(row, LONG_SOLVES))
    print(f"\nTwo threads are {geometric_mean(ratios or [1]):.2f} times as fast, on {len(ratios)} solves of over 10 s.")


if __name__ == "__main__":
    suites = {
        "table-11": partial(table_11, "auto"),
        "table-11-branch-and-cut": partial(table_11, "branch-and-cut"),
        "table-11-column-and-row": partial(table_11, "column-and-row"),
        "table-12": table_12,
        "nominal-25": nominal_25,
        "robust-25": partial(robust, TYPE_1, 25, 60),
        "robust-25-column-and-row": partial(robust, TYPE_1, 25, 60, method="column-and-row"),
        "robust-50": partial(robust, TYPE_1, 50, 300),
        "robust-100": partial(robust, AT_100, 100, 600),
        "threads": threads,
    }
    main(__doc__, dict(suites))
