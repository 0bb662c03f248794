"""Mixed fleets, depots, route limits and pickups beside published values, and plain instances beside a release."""

import argparse
import csv
import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import fmean
from subprocess import PIPE, Popen
from typing import Any

import routeproof as rp
from harness import Run, geometric_mean, main, measure, summary, table

MEMBERS = 20
REPEATS = 3


def published(folder: Path) -> dict[str, dict[str, str]]:
    with (folder / "optima.csv").open() as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def is_chosen(arguments: argparse.Namespace, name: str) -> bool:
    return not arguments.only or any(text in name for text in arguments.only)


def files(title: str, patterns: Sequence[str], arguments: argparse.Namespace) -> None:
    runs: list[Run] = []

    def rows() -> Iterator[Sequence[object]]:
        for path in (path for pattern in patterns for path in sorted(arguments.data.glob(pattern))):
            if is_chosen(arguments, name := f"{path.parent.name}/{path.stem}"):
                runs.append(run := measure(arguments, rp.read(path), "auto", 120, memory_limit=2))
                value = published(path.parent)[path.stem]["value"] if (path.parent / "optima.csv").exists() else None
                found = run.result
                if value and run.proven and abs((found.objective or 0) - float(value)) > 0.00501:
                    value += " DIFFERS"
                yield name, found.status, found.objective, found.bound, found.seconds, round(run.megabytes), value

    table(title, ["file", "status", "cost", "bound", "seconds", "MB", "published"], rows())
    if runs:
        summary(runs)


def routefinder(arguments: argparse.Namespace) -> None:
    """Here `--only` names whole variants, as most names hold others. Means are over the instances that were proven."""
    folder = arguments.data / "routefinder50"
    plans = published(folder)

    def row(variant: str) -> Sequence[object]:
        proven, worse, unproven = [], 0, []
        for member in range(MEMBERS):
            instance = rp.read(folder / f"{variant}.npz:{member}")
            found = measure(arguments, instance, "auto", 60).result
            if found.status != "optimal" or found.objective is None:
                unproven.append(member)
                continue
            theirs = rp.check(instance, rp.read_plan(folder / f"{variant}_sol_pyvrp.npz:{member}")).objective
            worse += theirs is not None and found.objective > theirs * (1 + 1e-6)
            proven.append((found.objective, float(plans[f"{variant}:{member}"]["value"]), found.seconds))
        ours, lengths, seconds = zip(*proven, strict=True) if proven else [[float("nan")]] * 3
        means = f"{fmean(ours):.4f}", f"{fmean(lengths):.4f}"
        return variant, len(proven), *means, worse, fmean(seconds), max(seconds), " ".join(map(str, unproven))

    variants = dict.fromkeys(name.partition(":")[0] for name in plans)
    columns = [
        "variant",
        f"proven of {MEMBERS}",
        "mean optimum",
        "published mean",
        "worse than a feasible published plan",
    ]
    chosen = (variant for variant in variants if not arguments.only or variant in arguments.only)
    table("RouteFinder at 50", [*columns, "mean seconds", "slowest", "not proven"], map(row, chosen))


def plain(arguments: argparse.Namespace) -> None:
    """Two processes take turns on each instance, and the best of a few runs counts."""
    if arguments.release is None:
        print("\nThe suite plain needs --release FOLDER, a checkout of the version to compare with.")
        return
    solomon = sorted(arguments.data.glob("solomon/*[CR]1??.txt"))
    sets: dict[str, tuple[list[Path], dict[str, Any]]] = {
        "Solomon type 1 at 25": (solomon, {"first": 25, "rounding": "dimacs"}),
        "Solomon type 1 at 50, every third": (solomon[::3], {"first": 50, "rounding": "dimacs"}),
        "robust at 25, every third": (solomon[::3], {"first": 25, "problem": "robust-vrptw"}),
        "CVRPLIB A up to 37 nodes": (sorted(arguments.data.glob("cvrp/**/A-n3[2-7]*.vrp")), {}),
    }
    with ExitStack() as stack:
        command = [sys.executable, str(Path(__file__).with_name("checkout_solver.py"))]
        solvers = [
            stack.enter_context(Popen([*command, str(root)], stdin=PIPE, stdout=PIPE, text=True))
            for root in (arguments.release, Path(rp.__file__).parent)
        ]

        def ask(solver: Any, path: Path, reading: dict[str, Any]) -> tuple[float, float]:
            print(json.dumps([str(path), reading, min(arguments.cap, 60)]), file=solver.stdin, flush=True)
            seconds, objective = json.loads(solver.stdout.readline())
            return seconds, objective

        def row(name: str) -> Sequence[object]:
            paths, reading = sets[name]
            best, differ = [], 0
            for path in paths:
                runs = [ask(solver, path, reading) for _ in range(REPEATS) for solver in solvers]
                best.append((min(runs[::2])[0], min(runs[1::2])[0]))
                differ += abs(runs[0][1] - runs[1][1]) > 1e-6 * runs[0][1]
            before, now = map(sum, zip(*best, strict=True))
            return name, len(paths), before, now, now / before, geometric_mean([b / a for a, b in best]), differ

        columns = [
            "set",
            "files",
            "release, s",
            "now, s",
            "ratio of sums",
            "geometric mean ratio",
            "values that differ",
        ]
        table("One plain type, against a release", columns, (row(name) for name in sets if is_chosen(arguments, name)))


if __name__ == "__main__":
    limited = ["mdvrp/pr01", "mdvrp/p13", "cmt_duration/CMT[67].vrp", "mdvrptw/pr01.txt"]
    suites = {
        "mixed": partial(files, "Mixed fleets at 50", ["hfvrp/c50_*.txt"]),
        "depots-and-durations": partial(files, "Several depots, and limits on the duration", limited),
        "routefinder": routefinder,
        "plain": plain,
    }
    main(__doc__, dict(suites), folders={"--release": "for the suite plain: a checkout of the version to compare with"})
