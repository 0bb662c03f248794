"""Roaming delivery locations: the Reyes files against their published costs."""

import argparse
import csv
from collections.abc import Iterable, Iterator

import routeproof as rp
from harness import Run, main, measure, summary, table


def reyes(
    arguments: argparse.Namespace, title: str, numbers: Iterable[int], limit: float, method: str = "auto"
) -> None:
    folder = arguments.data / "vrprdl"
    published = {row["file"]: row for row in csv.DictReader((folder / "optima.csv").read_text().splitlines())}
    runs: list[Run] = []

    def rows() -> Iterator[list[object]]:
        for number in numbers:
            name = f"instance_{number}-triangle.txt"
            instance = rp.read(folder / name)
            runs.append(measure(arguments, instance, method, limit))
            found, cost = runs[-1].result, float(published[name]["cost"])
            agrees = ("yes" if found.objective == cost else "NO") if runs[-1].proven else ""
            yield [
                number,
                len(instance.customers),
                found.status,
                found.objective,
                found.bound,
                cost,
                agrees,
                found.seconds,
            ]

    columns = ["file", "customers", "status", "cost", "bound", "published", "agrees", "seconds"]
    table(f"{title}, `{method}`, limit {limit:g} s", columns, rows())
    summary(runs)


def small(arguments: argparse.Namespace) -> None:
    reyes(arguments, "Reyes files 0 to 29", range(30), 10)


def large(arguments: argparse.Namespace) -> None:
    reyes(arguments, "Reyes files 30 to 39", range(30, 40), 300)


def trees(arguments: argparse.Namespace) -> None:
    for method in ("milp", "branch-and-cut"):
        reyes(arguments, "Reyes files 0 to 4", range(5), 60, method)


if __name__ == "__main__":
    main(__doc__, {"small": small, "large": large, "trees": trees})
