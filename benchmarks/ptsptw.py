"""The probabilistic TSP with time windows on the Dumas files, under the settings of Voccia (2015)."""

import argparse
from collections.abc import Iterator, Sequence
from itertools import product
from statistics import mean

from harness import Run, main, measure, summary, table
from routeproof.instances.base import Instance
from routeproof.instances.formats.read import read

METHODS = ("enumeration", "l-shaped")
PROBABILITIES = (0.1, 0.5, 0.9, "mixed")
WINDOWS = ("feasible", "infeasible")
NARROW = [f"n20w20.00{number}" for number in range(1, 6)]


def load(arguments: argparse.Namespace, name: str, first: int | None = None, **settings: object) -> Instance:
    return read(arguments.data / f"dumas/matrix/{name}.txt", first=first, problem="ptsptw", overrides=settings)


def narrow_rows(arguments: argparse.Namespace, limit: float, **settings: object) -> Iterator[Sequence[object]]:
    for name, method in product(NARROW, METHODS):
        result = measure(arguments, load(arguments, name, **settings), method, limit).result
        yield name, method, result.status, result.objective, result.seconds


def certain(arguments: argparse.Namespace) -> None:
    optima = {
        row.split(",")[0]: row.split(",")[-1] for row in (arguments.data / "dumas/optima.csv").read_text().splitlines()
    }
    rows = narrow_rows(arguments, 10, probability=1, lateness_cost=10_000)
    columns = ["file", "method", "status", "objective", "seconds", "published"]
    table("Everybody present, lateness cost 10,000", columns, ((*row, optima[str(row[0])]) for row in rows))


def narrow(arguments: argparse.Namespace) -> None:
    rows = narrow_rows(arguments, 600, probability=0.9)
    table(
        "Whole n20w20 files, probability 0.9, lateness cost 5",
        ["file", "method", "status", "objective", "seconds"],
        rows,
    )


def cuts(arguments: argparse.Namespace) -> None:
    """The default method gets all 25 files and both lateness costs; the other the first file of each width."""

    def rows() -> Iterator[Sequence[object]]:
        for method, numbers, prices in ("enumeration", range(1, 6), (5, 50)), ("l-shaped", [1], [5]):
            for probability in PROBABILITIES:
                instances = [
                    load(arguments, f"n20w{width}.00{number}", 12, probability=probability, lateness_cost=price)
                    for width, number, price in product(range(20, 101, 20), numbers, prices)
                ]
                runs = [measure(arguments, instance, method, 60) for instance in instances]
                seconds = [run.result.seconds for run in runs]
                yield (
                    method,
                    probability,
                    f"{sum(run.proven for run in runs)} of {len(runs)}",
                    mean(seconds),
                    max(seconds),
                )

    table("First 12 customers of the n20 files", ["method", "probability", "proven", "mean seconds", "most"], rows())


def reach(arguments: argparse.Namespace, sizes: Sequence[int], widths: Sequence[int], numbers: Sequence[int]) -> None:
    """The exact search starts from the heuristic's tour. Each of the two has the time limit, a minute, to itself."""
    runs: list[Run] = []
    excesses: list[float] = []  # of the heuristic over the optimum, where it finished and the optimum is proven

    def cell(name: str, windows: str, probability: object) -> str:
        instance = load(arguments, name, probability=probability, windows=windows)
        heuristic = measure(arguments, instance, "warm-start", 60).result
        runs.append(measure(arguments, instance, "auto", 60, start=heuristic if heuristic.routes else None))
        result = runs[-1].result
        if not runs[-1].proven:
            return "no bound" if result.gap is None else f"gap {result.gap:.1%}"
        if heuristic.stopped or not heuristic.objective or not result.objective:
            return f"{result.seconds:.2f} s"
        excesses.append(heuristic.objective / result.objective - 1)
        return f"{result.seconds:.2f} s" + (f" (heuristic +{excesses[-1]:.3%})" if excesses[-1] > 1e-6 else "")

    names = [f"n{size}w{width}.00{number}" for size, width, number in product(sizes, widths, numbers)]
    rows = (
        (name, windows, *(cell(name, windows, probability) for probability in PROBABILITIES))
        for name, windows in product(names, WINDOWS)
    )
    table("Whole files by probability, lateness cost 5", ["file", "windows", *map(str, PROBABILITIES)], rows)
    summary(runs)
    print(
        f"The thesis's heuristic was optimal in {sum(excess <= 1e-6 for excess in excesses)} of {len(excesses)},"
        f" and at worst {max(excesses, default=0):.2%} above."
    )


if __name__ == "__main__":
    suites = {
        "certain": certain,
        "narrow": narrow,
        "cuts": cuts,
        "reach-20": lambda arguments: reach(arguments, [20], [20, 60, 100], [1, 2]),
        "reach-40": lambda arguments: reach(arguments, [40], [20, 60], [1]),
        "reach-60": lambda arguments: reach(arguments, [60], [20, 60], [1]),
    }
    main(__doc__, suites)
