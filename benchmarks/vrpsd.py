"""Stochastic demands under restocking, against the values and L-shaped times of Hoogendoorn and Spliet."""

import argparse
import csv
from collections.abc import Callable, Iterator
from pathlib import Path

import routeproof as rp
from harness import Run, main, measure, summary, table

Row = dict[str, str]
_AGREEMENT = 1e-4  # relative; the published Poisson values rest on shorter tails


def poisson(folder: Path, row: Row) -> rp.VRPSD:
    file = folder / f"{row['instance']}.vrp"
    rounding = "none" if "EUC_2D" in file.read_text() else None
    changes = {
        "recourse": "restock",
        "load_factor": 1 if "load_limit" in row["variant"] else None,
        "vehicles": 5 if "at_most_5" in row["variant"] else None,
    }
    return rp.read(file, problem="vrpsd", rounding=rounding).replace(**changes)


def triangular(folder: Path, row: Row) -> rp.VRPSD:
    """The file's fleet is the fewest vehicles that the load limit allows, so a plan uses exactly that many."""
    name, _, demands = row["instance"].rpartition("_")
    return rp.read(folder / f"{name}.dat", problem="vrpsd", overrides={"recourse": "restock", "demands": demands})


def suite(
    title: str, name: str, read: Callable[[Path, Row], rp.VRPSD], variants: tuple[str, ...], method: str, limit: float
) -> Callable[[argparse.Namespace], None]:
    def run(arguments: argparse.Namespace) -> None:
        folder, runs = arguments.data / name, list[Run]()

        def rows() -> Iterator[list[object]]:
            for row in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
                if row["variant"] in variants and any(part in row["instance"] for part in arguments.only or [""]):
                    runs.append(measure(arguments, read(folder, row), method, limit))
                    yield _compared(runs[-1], row)

        ours = ["instance", "method", "status", "cost", "gap %", "seconds"]
        table(f"{title}, `{method}`, limit {limit:g} s", [*ours, "published", "gap %", "seconds", "agrees"], rows())
        if runs:
            summary(runs)

    return run


def _compared(run: Run, row: Row) -> list[object]:
    """A published value that is not proven is only a plan's cost, which our bound must not exceed."""
    found, value = run.result, float(row["value"])
    agrees = found.bound is None or found.bound <= value * (1 + _AGREEMENT)
    if row["proven"] == "yes" and found.objective is not None:
        agrees &= found.objective >= value * (1 - _AGREEMENT)
    cost = None if found.objective is None else f"{found.objective:.3f}"
    ours = [found.method, found.status, cost, None if found.gap is None else 100 * found.gap, found.seconds]
    return [row["instance"], *ours, row["value"], row["gap_percent"], row["seconds"], "yes" if agrees else "NO"]


SUITES = {
    "poisson": suite(
        "Poisson demands", "vrpsd_poisson", poisson, ("free_fleet+load_limit", "at_most_5+load_limit"), "auto", 120
    ),
    "louveaux": suite("Long routes", "vrpsd_louveaux", triangular, ("fixed_fleet+load_limit",), "l-shaped", 300),
    "unlimited": suite("Poisson demands without a load limit", "vrpsd_poisson", poisson, ("free_fleet",), "auto", 60),
}

if __name__ == "__main__":
    main(__doc__, SUITES)
