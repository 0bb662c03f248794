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

from harness import main, table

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


if __name__ == "__main__":
    main(__doc__, {"start-up": start_up, "first-run": first_run, "lessons": lessons, "stopping": stopping})
