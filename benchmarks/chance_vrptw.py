"""The chance-constrained VRPTW: speed on the paper's kind of instance, and on Solomon's."""

import argparse
from collections.abc import Iterator
from functools import partial
from statistics import mean
from typing import Any

import routeproof as rp
from harness import Run, main, measure, summary, table
from routeproof.instances.chance_vrptw import ChanceVRPTW
from routeproof.instances.generators.chance_vrptw import generate

SEEDS, RISKS = range(10), (0.01, 0.05, 0.1)
ROUTE_TESTS: dict[str, dict[str, Any]] = {
    "single (Algorithm 2)": {},
    "single, with periods (section 4.3)": {"rush_hours": True},
    "joint, truncated (Algorithm 4)": {"constraint": "joint", "truncate": True},
    "joint (Algorithm 6)": {"constraint": "joint"},
}


def ports(**settings: Any) -> list[ChanceVRPTW]:
    """Thirty instances, as in each of the paper's tables."""
    return [generate(19, seed, risk=risk, **settings) for risk in RISKS for seed in SEEDS]


def speed(arguments: argparse.Namespace) -> None:
    def row(name: str, method: str, instances: list[ChanceVRPTW]) -> tuple[object, ...]:
        runs = [measure(arguments, instance, method, 60) for instance in instances]
        seconds = [run.result.seconds for run in runs]
        return name, method, f"{sum(run.proven for run in runs)} of {len(runs)}", mean(seconds), max(seconds)

    def rows() -> Iterator[tuple[object, ...]]:
        for name, settings in ROUTE_TESTS.items():
            yield row(name, "branch-and-price", ports(**settings))
        yield row(next(iter(ROUTE_TESTS)), "milp", [generate(19, seed) for seed in range(3)])

    table("19 customers, one-hour windows", ("route test", "method", "proven", "mean seconds", "slowest"), rows())


def solomon(arguments: argparse.Namespace, first: int = 50, time_limit: float = 120) -> None:
    runs: list[Run] = []

    def rows() -> Iterator[tuple[object, ...]]:
        for path in sorted((arguments.data / "solomon").glob("*[CR]1??.txt")):
            if arguments.only and not any(text in path.stem for text in arguments.only):
                continue
            instance = rp.read(path, first=first, problem="chance-vrptw")
            runs.append(run := measure(arguments, instance, "auto", time_limit))
            result = run.result
            yield path.stem, result.status, result.objective, result.bound, result.seconds, run.megabytes

    title = f"Solomon type 1, {first} customers, relative_std 0.1, correlation 0.6, risk 0.05"
    table(title, ("instance", "status", "cost", "bound", "seconds", "MB"), rows())
    summary(runs)


if __name__ == "__main__":
    main(
        __doc__,
        {
            "speed": speed,
            "solomon": solomon,
            "solomon-100": partial(solomon, first=100, time_limit=60),
        },
    )
