"""How long a log of a million travel times takes to read, and how much memory. The logs are made up on the spot."""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import routeproof as rp
from harness import main, peak_memory, table

ROWS = 1_000_000
# Customers, days, the problem, and the decimals of a time: with nine, nearly every cell differs from all others.
LOGS = [(100, 100, "chance-vrptw", 1), (100, 100, "robust-vrptw", 9), (500, 250, "robust-vrptw", 1)]


def write(folder: Path, customers: int, days: int, decimals: int) -> None:
    """Rows are drawn at random, so there are both gaps and repeats."""
    rng, names = np.random.default_rng(0), ["Warehouse", *(f"Customer {number}" for number in range(1, customers + 1))]
    points = rng.uniform(0, 100, (customers + 1, 2))
    places = (f"{name},{x:.2f},{y:.2f}\n" for name, (x, y) in zip(names, points, strict=True))
    (folder / "customers.csv").write_text("name,x,y\n" + "".join(places))
    dates = (np.datetime64("2025-01-01") + np.sort(rng.integers(days, size=ROWS))).astype(str)
    tails, heads = rng.integers(customers + 1, size=(2, ROWS))
    times = np.hypot(*(points[tails] - points[heads]).T) * rng.lognormal(0, 0.2, ROWS)
    with (folder / "times.csv").open("w") as log:
        log.write("day,from,to,time\n")
        for date, tail, head, minutes in zip(dates, tails.tolist(), heads.tolist(), times.tolist(), strict=True):
            log.write(f"{date},{names[tail]},{names[head]},{minutes:.{decimals}f}\n")


def read(folder: str, problem: str) -> None:
    """Runs in a fresh process, so that the memory is that of reading alone."""
    started, worked = time.perf_counter(), time.process_time()
    with peak_memory() as peak:
        rp.read(Path(folder, "customers.csv"), problem=problem, observed_times=Path(folder, "times.csv"))
    print(json.dumps([time.perf_counter() - started, time.process_time() - worked, peak[0]]))


def million_rows(_: argparse.Namespace) -> None:
    def rows() -> Iterator[list[object]]:
        for customers, days, problem, decimals in LOGS:
            with tempfile.TemporaryDirectory() as folder:
                write(Path(folder), customers, days, decimals)
                words = [sys.executable, "-c", "import sys, logs; logs.read(*sys.argv[1:])", folder, problem]
                figures = json.loads(subprocess.check_output(words, cwd=Path(__file__).parent))
                yield [customers, days, problem, Path(folder, "times.csv").stat().st_size / 1e6, *figures]

    columns = ("customers", "days", "problem", "file MB", "seconds", "CPU seconds", "peak MB")
    table("From a log of a million rows to an instance", columns, rows())


if __name__ == "__main__":
    main(__doc__, {"million-rows": million_rows})
