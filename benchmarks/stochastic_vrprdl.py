"""Roaming deliveries with uncertain travel times, on the Reyes files with the paper's settings and 30 scenarios."""

import argparse
from collections.abc import Iterator
from typing import Any

import routeproof as rp
from harness import Run, main, measure, summary, table
from paper_studies.sampaio import RULES


def reyes(arguments: argparse.Namespace, number: int, rule: str, first: int | None = None) -> Any:
    path = arguments.data / "vrprdl" / f"instance_{number}-triangle.txt"
    return rp.read(path, first=first, problem="stochastic-vrprdl", overrides={"recourse": RULES[rule]})


def prove(arguments: argparse.Namespace, rule: str, numbers: range, limit: float, method: str = "auto") -> None:
    runs: list[Run] = []

    def rows() -> Iterator[list[object]]:
        for number in numbers:
            if arguments.only and str(number) not in arguments.only:
                continue
            runs.append(measure(arguments, reyes(arguments, number, rule), method, limit))
            found = runs[-1].result
            gap = None if found.gap is None else 100 * found.gap
            yield [number, found.status, found.objective, found.bound, gap, found.vehicles, found.seconds]

    title = f"`{method}` under {rule}, files {numbers[0]} to {numbers[-1]}, limit {limit:g} s"
    table(title, ["file", "status", "cost", "bound", "gap %", "vehicles", "seconds"], rows())
    summary(runs)


def rules(arguments: argparse.Namespace) -> None:
    for rule in RULES:
        prove(arguments, rule, range(10), 300 if rule in ("R2", "R4") else 30)


def thirty(arguments: argparse.Namespace) -> None:
    prove(arguments, "R1", range(10, 20), 600)


def thirty_rescheduled(arguments: argparse.Namespace) -> None:
    prove(arguments, "R3", range(10, 20), 300)


def sixty(arguments: argparse.Namespace) -> None:
    prove(arguments, "R1", range(20, 30), 120)


def l_shaped(arguments: argparse.Namespace) -> None:
    prove(arguments, "R1", range(5), 60, "l-shaped")


def cuts(arguments: argparse.Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        for number in range(5):
            for kind in ("strong", "classic"):
                instance, options = reyes(arguments, number, "R1", first=10), {"classic_cuts": kind == "classic"}
                found = measure(arguments, instance, "l-shaped", 120, options=options).result
                kinds = "classic", "route", "prefix", "path", "star"
                added = sum(found.statistics.get(f"{name} cuts", 0) for name in kinds)
                nodes = found.statistics.get("nodes", 0)
                yield [number, kind, found.status, found.objective, found.bound, nodes, added, found.seconds]

    columns = ["file", "cuts", "status", "cost", "bound", "nodes", "optimality cuts", "seconds"]
    table("`l-shaped` under R1, first 10 customers, limit 120 s", columns, rows())


def saa(arguments: argparse.Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        for rule in ("R1", "R3"):
            found = rp.saa(reyes(arguments, 0, rule))
            assert found.cost and found.lower_bound and found.gap and found.value_of_stochastic_solution
            work = [found.ended, len(found.replications), found.replications[-1].sample_size]
            shares = [100 * found.gap.mean, 100 * found.gap.high, 100 * found.value_of_stochastic_solution.mean]
            yield [rule, *work, found.cost.mean, found.lower_bound.mean, *shares, found.seconds]

    columns = ["rule", "ended", "replications", "scenarios", "cost", "lower bound", "gap %", "at most %", "VSS %"]
    table("`saa` with its defaults on file 0", [*columns, "seconds"], rows())


if __name__ == "__main__":
    suites = {"rules": rules, "thirty": thirty, "thirty-r3": thirty_rescheduled, "sixty": sixty}
    suites |= {"l-shaped": l_shaped, "cuts": cuts, "saa": saa}
    main(__doc__, suites)
