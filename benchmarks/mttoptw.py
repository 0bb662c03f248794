"""Orienteering: the files of Righini and Salani beside their published rewards, and generated dispatch subproblems."""

import argparse
import csv
from collections.abc import Iterator, Sequence
from functools import partial
from statistics import median

import routeproof as rp
from harness import Run, main, measure, summary, table
from routeproof.instances.generators.mttoptw import generate

WINDOWS = ("deadline", "fixed", "hourly", "random")


def published(folder: str, vehicles: int, arguments: argparse.Namespace) -> None:
    files = {file.stem: file for file in (arguments.data / "toptw" / folder).glob("*.txt")}
    best = csv.DictReader((arguments.data / "toptw" / "best.csv").read_text().splitlines())
    runs: list[Run] = []

    def rows() -> Iterator[Sequence[object]]:
        for row in best:
            if row["instance"] in files and int(row["m"]) == vehicles:
                instance = rp.read(files[row["instance"]], overrides={"vehicles": vehicles})
                runs.append(measure(arguments, instance, "auto", 60))
                found = runs[-1].result
                known = row["status"].partition(":")[0].replace("_", " ")
                yield row["instance"], found.status, found.objective, found.bound, found.seconds, row["reward"], known

    columns = ["file", "status", "reward", "bound", "seconds", "published", "as"]
    table(f"TOPTW, {folder}, vehicles: {vehicles}", columns, rows())
    summary(runs)


def subproblems(arguments: argparse.Namespace) -> None:
    runs: list[Run] = []

    def rows() -> Iterator[Sequence[object]]:
        for windows in WINDOWS:
            own = [measure(arguments, generate(25, seed, windows=windows), "auto", 60) for seed in range(10)]
            runs.extend(own)
            seconds, served = [run.result.seconds for run in own], [run.result.objective or 0 for run in own]
            yield windows, sum(run.proven for run in own), median(served), median(seconds), max(seconds)

    columns = ["windows", "proven of 10", "median served", "median seconds", "slowest"]
    table("Generated subproblems with 25 requests and 3 vehicles", columns, rows())
    summary(runs)
    print(f"Median: {median(run.result.seconds for run in runs):.3f} s.")


if __name__ == "__main__":
    suites = {
        "toptw": partial(published, "solomon100", 1),
        "subproblems": subproblems,
        "cordeau": partial(published, "cordeau", 1),
        "two-vehicles": partial(published, "solomon100", 2),
    }
    main(__doc__, suites)
