"""routeproof beside VRPSolverEasy, OR-Tools CP-SAT and its own plain MILP, on Solomon's files with `dimacs` rounding.

The peers come with the `peers` extra. The environment variable SOLVERS, a list with commas, picks some of the solvers.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from harness import geometric_mean, main, table
from peer_solvers import SOLVERS
from vrptw import TYPE_1, load

TYPE_2 = [f"{kind}2{k:02}" for kind, count in (("C", 8), ("R", 11), ("RC", 8)) for k in range(1, count + 1)]
TEN = ["R101", "R102", "R103", "R105", "C101", "C102", "C105", "C106", "RC101", "RC105"]
PACKAGES = {"VRPSolverEasy": "VRPSolverEasy", "CP-SAT": "ortools"}
FACTORS = (1, 2, 4, 16, 64)


class Attempt(NamedTuple):
    proven: bool
    objective: float | None
    seconds: float
    megabytes: float


def attempts(solver: str, instances: Sequence[Any], limit: float) -> Iterator[Attempt]:
    """One process takes the instances in turn. A crash counts as a miss, and a new process takes the rest."""
    script = Path(__file__).with_name("peer_solvers.py")
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    waiting = [json.dumps(instance.to_dict()) for instance in instances]
    while waiting:
        command = [sys.executable, str(script), solver, str(limit)]
        done = subprocess.run(
            command, input="\n".join(waiting), stdout=subprocess.PIPE, text=True, env=os.environ | threads
        )
        replies = [Attempt(*json.loads(line)) for line in done.stdout.splitlines()]
        if len(replies) < len(waiting):
            replies.append(Attempt(False, None, limit, 0.0))
        yield from replies
        del waiting[: len(replies)]


def compare(title: str, instances: Sequence[Any], limit: float) -> None:
    chosen = os.environ.get("SOLVERS", ",".join(SOLVERS)).split(",")
    solvers = ["routeproof", *(name for name in SOLVERS if name in chosen and name != "routeproof")]
    if missing := [name for name in solvers if name in PACKAGES and not find_spec(PACKAGES[name])]:
        print(f"\nNot installed, so left out: {', '.join(missing)}.")
    runs = {name: list(attempts(name, instances, limit)) for name in solvers if name not in missing}
    # An instance that a solver did not prove counts at the time limit.
    seconds = {name: [run.seconds if run.proven else limit for run in own] for name, own in runs.items()}
    by_instance = list(zip(*runs.values(), strict=True))
    rows = []
    for instance, tries in zip(instances, by_instance, strict=True):
        optima = [run.objective or 0.0 for run in tries if run.proven]
        values = [run.objective for run in tries if run.objective is not None]
        verdict = None if not optima else "DISAGREE" if max(optima) > min(values) + 1e-3 else optima[0]
        rows.append([instance.name, verdict, *(run.seconds if run.proven else "open" for run in tries)])
    table(f"{title}, {limit:g} s each: seconds", ["instance", "optimum", *runs], rows)

    fastest = [min((run.seconds for run in tries if run.proven), default=0.0) for tries in by_instance]
    rows = []
    for name, own in runs.items():
        mean, ours = geometric_mean(seconds[name]), geometric_mean(seconds["routeproof"])
        profile = [
            sum(run.proven and run.seconds <= factor * best for run, best in zip(own, fastest, strict=True))
            for factor in FACTORS
        ]
        rows.append(
            [
                name,
                sum(run.proven for run in own),
                mean,
                ours / mean,
                round(max(run.megabytes for run in own)),
                *profile,
            ]
        )
    columns = ["solver", "proven", "geometric mean, s", "routeproof / solver", "peak MB"]
    table(f"{title}: totals, and proofs within a factor of the fastest", columns + [f"×{k}" for k in FACTORS], rows)


def solomon(names: Sequence[str], first: int, limit: float, arguments: argparse.Namespace) -> None:
    instances = [load(arguments, name, first, rounding="dimacs") for name in names]
    compare(f"{len(names)} files at {first} customers", instances, min(limit, arguments.cap))


def subsets(size: int, count: int, arguments: argparse.Namespace) -> None:
    """Customers drawn at random from type-1 files, to show that nothing is tuned to the usual cuts."""
    random, instances = Random(size), []
    for name in random.sample(TYPE_1, count):
        whole = load(arguments, name, 100, rounding="dimacs")
        kept = sorted(random.sample(range(1, 101), size))
        network = {"coordinates": whole.network.coordinates[[0, *kept]], "rounding": "dimacs"}
        instances.append(whole.replace(network=network, customers=[whole.customers[number - 1] for number in kept]))
    compare(f"{count} random subsets of {size} customers", instances, min(30, arguments.cap))


if __name__ == "__main__":
    suites = {
        "25": partial(solomon, TYPE_1 + TYPE_2, 25, 30),
        "50": partial(solomon, TYPE_1, 50, 30),
        "100": partial(solomon, TEN, 100, 60),
        "subsets-25": partial(subsets, 25, 20),
        "subsets-50": partial(subsets, 50, 10),
    }
    main(__doc__, dict(suites))
