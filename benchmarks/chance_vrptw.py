"""The chance-constrained VRPTW: speed on the paper's kind of instance, what correlation changes, and Solomon."""

import argparse
from collections.abc import Iterator
from functools import cache, partial
from statistics import mean
from typing import Any

import routeproof as rp
from harness import Run, main, measure, summary, table
from routeproof.instances.chance_vrptw import ChanceVRPTW
from routeproof.instances.generators.chance_vrptw import generate
from routeproof.models.chance_vrptw.sampling import sample_route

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


def correlation(arguments: argparse.Namespace) -> None:
    """Each plan is judged on 100,000 correlated days, drawn with another seed than the hybrid's own."""

    def optimal_routes(instance: ChanceVRPTW, planning: str) -> list[tuple[int, ...]]:
        planned = instance.without_correlation() if planning == "ignoring correlation" else instance
        result = measure(arguments, planned, "auto", 60, options={"hybrid": planning == "hybrid"}).result
        if result.status != "optimal":
            raise SystemExit(f"{instance.name}, {planning}: {result.status}, so there is nothing to compare")
        return [tuple(route) for route in result.routes or ()]

    def rows() -> Iterator[tuple[object, ...]]:
        for constraint in ("single", "joint"):
            instances, reference = ports(constraint=constraint), 0.0
            judges = [cache(partial(sample_route, instance, seed=1)) for instance in instances]
            for planning in ("with correlation", "ignoring correlation", "hybrid"):
                rejected, cost, worst = 0, 0.0, 0.0
                for instance, judge in zip(instances, judges, strict=True):
                    sampled = [judge(route) for route in optimal_routes(instance, planning)]
                    rejected += not all(route.accepted for route in sampled)
                    cost += sum(route.cost for route in sampled)
                    worst = max(worst, *(route.risk / instance.risk for route in sampled))
                reference = reference or cost
                yield constraint, planning, f"{rejected} of {len(instances)}", worst, cost / reference

    columns = ("constraint", "planned", "plans with a rejected route", "worst risk / limit", "relative sampled cost")
    table("How often sampling rejects an optimal plan", columns, rows())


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
            "correlation": correlation,
            "solomon": solomon,
            "solomon-100": partial(solomon, first=100, time_limit=60),
        },
    )
