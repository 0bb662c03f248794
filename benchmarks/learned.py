"""RouteFinder's 1,000 VRPTW instances of 50 customers, proven by one command with a gap for each published plan."""

import argparse
import json
import subprocess
import sys
import time
from statistics import fmean

from harness import main, table

TOLERANCE = 0.002  # the published plans were found with times rounded to thousandths
JOBS = 2


def published_plans(arguments: argparse.Namespace) -> None:
    """`--only 0-99` picks some of the instances."""
    folder = arguments.data / "routefinder50"
    pick = f":{','.join(arguments.only)}" if arguments.only else ""
    words = [f"{folder / 'vrptw.npz'}{pick}", folder / "vrptw_sol_pyvrp.npz", "--prove", "--json"]
    words += ["--tolerance", TOLERANCE, "--jobs", JOBS, "--time-limit", min(60, arguments.cap)]
    start = time.perf_counter()
    command = [sys.executable, "-m", "routeproof", "check", *map(str, words)]
    lines = list(map(json.loads, subprocess.run(command, stdout=subprocess.PIPE, text=True).stdout.splitlines()))
    seconds = time.perf_counter() - start
    proven = [line for line in lines if line["optimum"] is not None and line["gap"] is not None]
    sound = [line for line in proven if "forgiven" not in line]
    row = {
        "instances": len(lines),
        "proven, with a gap": len(proven),
        "plans forgiven": len(proven) - len(sound),
        "plans optimal": sum(line["optimal"] for line in proven),
        "mean optimum": f"{fmean(line['optimum'] for line in proven):.4f}",
        "mean of the plans": f"{fmean(line['objective'] for line in proven):.4f}",
        "mean gap % without the forgiven": 100 * fmean(line["gap"] for line in sound),
        "seconds in all": seconds,
    }
    table(f"RouteFinder's VRPTW plans, in {JOBS} processes", list(row), [list(row.values())])


if __name__ == "__main__":
    main(__doc__, {"published-plans": published_plans})
