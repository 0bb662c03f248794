"""How quickly the command answers: at start-up, on its first run, in the lessons, and at a time limit or Ctrl-C."""

import argparse
import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import median

import numpy as np
import routeproof as rp
from harness import geometric_mean, main, measure, table
from routeproof.algorithms.catalog import SOLVERS

COMMAND = [sys.executable, "-m", "routeproof"]
METHODS = ("milp", "column-and-row", "branch-and-cut", "branch-and-price", "warm-start")


def seconds_for(words: Sequence[object], folder: str | None = None, **variables: str) -> float:
    started = time.perf_counter()
    subprocess.run(list(map(str, words)), check=True, capture_output=True, cwd=folder, env=os.environ | variables)
    return time.perf_counter() - started


def start_up(arguments: argparse.Namespace) -> None:
    file = arguments.data / "solomon/R101.txt"
    commands = {
        "--help": ["--help"],
        "check, 100 customers": ["check", file, file.with_suffix(".sol"), "--rounding", "dimacs"],
        "solve, 25 customers": ["solve", file, "--first", 25, "--rounding", "dimacs"],
    }
    rows = ((name, median(seconds_for([*COMMAND, *words]) for _ in range(5))) for name, words in commands.items())
    table("Whole process with a warm cache, median of 5", ["command", "seconds"], rows)


def first_run(arguments: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as cache:
        rows = ((run, seconds_for([*COMMAND, "demo"], ROUTEPROOF_CACHE=cache)) for run in ("empty cache", "second run"))
        table("routeproof demo", ["run", "seconds"], rows)


def tiny(arguments: argparse.Namespace) -> None:
    """Each cold run has a new, empty cache. The warm runs use yours, and the first of the two fills it if need be."""

    def rows() -> Iterator[Sequence[object]]:
        for problem in SOLVERS:
            if arguments.only and not any(text in problem for text in arguments.only):
                continue
            colds, warms = zip(*(cold_and_warm(rp.generate(problem, 8, seed)) for seed in range(3)), strict=True)
            ratios = np.divide(colds, warms).tolist()
            yield problem, median(colds), median(warms), geometric_mean(ratios), max(ratios)

    def cold_and_warm(instance: rp.Instance) -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as folder:
            rp.write_instance(instance, file := Path(folder, "instance.json"))
            solve = [*COMMAND, "solve", file]
            cold = seconds_for(solve, ROUTEPROOF_CACHE=str(Path(folder, "cache")), ROUTEPROOF_ALWAYS_COMPILE="0")
            return cold, min(seconds_for(solve, ROUTEPROOF_ALWAYS_COMPILE="1") for _ in range(2))

    columns = ["problem", "empty cache, median seconds", "full cache", "ratio", "worst ratio"]
    table("Whole process for three instances of 8 customers", columns, rows())


def compile_all(arguments: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as cache:
        rows = ((run, seconds_for([*COMMAND, "compile"], ROUTEPROOF_CACHE=cache)) for run in ("empty cache", "again"))
        table("routeproof compile", ["run", "seconds"], rows)


def lessons(arguments: argparse.Namespace) -> None:
    def twice(lesson: Path) -> Iterator[float]:
        with tempfile.TemporaryDirectory() as folder:
            for _ in range(2):
                yield seconds_for([sys.executable, lesson], folder, ROUTEPROOF_CACHE=folder)

    files = sorted(Path(__file__).resolve().parents[1].glob("examples/[0-9]*.py"))
    table("Seconds for each lesson", ["lesson", "empty cache", "second run"], ((f.name, *twice(f)) for f in files))


def stopping(arguments: argparse.Namespace) -> None:
    solve = [*COMMAND, "solve", str(arguments.data / "solomon/RC104.txt"), "--problem", "robust-vrptw", "--json"]

    def rows() -> Iterator[Sequence[object]]:
        for method in METHODS:
            limited = subprocess.run([*solve, "--method", method, "--time-limit", "2"], capture_output=True)
            result = json.loads(limited.stdout)
            with subprocess.Popen(
                [*solve, "--method", method], stdout=subprocess.PIPE, stderr=subprocess.PIPE
            ) as child:
                time.sleep(4)
                child.send_signal(signal.SIGINT)
                pressed = time.perf_counter()
                status = json.loads(child.communicate()[0])["status"]
            yield (
                method,
                result["status"],
                result["seconds"] - 2,
                status,
                child.returncode,
                time.perf_counter() - pressed,
            )

    columns = ["method", "at a 2 s limit", "seconds over", "after Ctrl-C", "exit status", "seconds to exit"]
    table("Stopping on robust RC104, 100 customers", columns, rows())


def stopped_early(arguments: argparse.Namespace) -> None:
    """The optima are those that come with the files."""
    files = {"solomon/C204.txt": 588.1, "solomon/R208.txt": 701.0, "solomon/RC208.txt": 776.1}
    files |= {"homberger200/R2_2_1.txt": 3468.0, "cvrp/F-n72-k4.vrp": 237.0}

    def rows() -> Iterator[Sequence[object]]:
        for name, optimum in files.items():
            instance = rp.read(arguments.data / name, rounding=None if "cvrp" in name else "dimacs")
            result = measure(arguments, instance, "auto", 10).result
            yield instance.name, result.method, result.objective, result.bound, 100 * (result.bound or 0) / optimum
        points = np.random.default_rng(0).uniform(0, 1000, (1001, 2))
        instance = rp.VRPTW(network={"coordinates": points}, capacity=10, customers=[{"demand": 1}] * 1000)
        result = measure(arguments, instance, "auto", 5).result
        yield "1,000 random points, 5 s", result.method, result.objective, result.bound, None

    table("After 10 s", ["instance", "method", "plan", "bound", "% of the optimum"], rows())


def quick_bound(arguments: argparse.Namespace) -> None:
    """Only `auto` works out the quick bound, so the method that it picks, asked for by name, shows what that costs."""

    def rows() -> Iterator[Sequence[object]]:
        for problem in SOLVERS:
            ratios = []
            for seed in range(10):
                instance = rp.generate(problem, 8, seed)
                methods = "auto", rp.solve(instance).method
                times = [[rp.solve(instance.replace(), method).seconds for method in methods] for _ in range(3)]
                ratios.append(float(np.divide(*np.min(times, axis=0))))
            yield problem, geometric_mean(ratios)

    table("Ten instances of 8 customers", ["problem", "time with the quick bound / without"], rows())


if __name__ == "__main__":
    main(
        __doc__,
        {
            "start-up": start_up,
            "first-run": first_run,
            "tiny": tiny,
            "compile": compile_all,
            "lessons": lessons,
            "stopping": stopping,
            "stopped-early": stopped_early,
            "quick-bound": quick_bound,
        },
    )
