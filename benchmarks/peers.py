"""routeproof beside VRPSolverEasy, OR-Tools CP-SAT and its own plain MILP, on the classic sets of instances.

The peers come with the `peers` extra. The environment variable SOLVERS, a list with commas, picks some of the solvers,
and WORKERS lets so many solves run at once, a core each. Files with windows are read under `dimacs` rounding.
"""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

import routeproof as rp
from harness import geometric_mean, main, table
from paper_studies import published
from peer_solvers import EARLY, SOLVERS
from vrptw import TYPE_1, load

TYPE_2 = [f"{kind}2{k:02}" for kind, count in (("C", 8), ("R", 11), ("RC", 8)) for k in range(1, count + 1)]
TEN = ["R101", "R102", "R103", "R105", "C101", "C102", "C105", "C106", "RC101", "RC105"]
PACKAGES = {"VRPSolverEasy": "VRPSolverEasy", "CP-SAT": "ortools"}
FACTORS = (1, 2, 4, 16, 64)


class Attempt(NamedTuple):
    proven: bool
    objective: float | None
    seconds: float
    bound: float | None = None
    early: float | None = None  # the objective after EARLY seconds
    megabytes: float = 0.0


class Suite(NamedTuple):
    title: str
    instances: Sequence[Any]
    limit: float
    optima: dict[str, float]  # published, by name
    apart: bool = False  # a process for each instance, so that its memory is its own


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
            replies.append(Attempt(False, None, limit))
        yield from replies
        del waiting[: len(replies)]


def run_all(suite: Suite, arguments: argparse.Namespace) -> dict[str, list[Attempt]]:
    """By solver and instance."""
    chosen = os.environ.get("SOLVERS", ",".join(SOLVERS)).split(",")
    solvers = ["routeproof", *(name for name in SOLVERS if name in chosen and name != "routeproof")]
    if missing := [name for name in solvers if name in PACKAGES and not find_spec(PACKAGES[name])]:
        print(f"\nNot installed, so left out: {', '.join(missing)}.")

    def run(solver: str, group: Sequence[Any]) -> list[Attempt]:
        key = f"{suite.title}, {suite.limit:g} s, {solver}: {' '.join(each.name for each in group)}"
        return [
            Attempt(*each) for each in arguments.journal.recall(key, lambda: [*attempts(solver, group, suite.limit)])
        ]

    groups = [[instance] for instance in suite.instances] if suite.apart else [suite.instances]
    with ThreadPoolExecutor(int(os.environ.get("WORKERS", "1"))) as pool:
        futures = [{name: pool.submit(run, name, each) for name in solvers if name not in missing} for each in groups]
        return {name: [each for group in futures for each in group[name].result()] for name in futures[0]}


def compare(suite: Suite, arguments: argparse.Namespace) -> None:
    instances = [each for each in suite.instances if not arguments.only or each.name.startswith(tuple(arguments.only))]
    if instances:
        suite = suite._replace(instances=instances, limit=min(suite.limit, arguments.cap))
        runs = run_all(suite, arguments)
        print_instances(suite, runs)
        print_totals(suite, runs)


def print_instances(suite: Suite, runs: dict[str, list[Attempt]]) -> None:
    rows = []
    for instance, *tries in zip(suite.instances, *runs.values(), strict=True):
        ours, known = tries[0], suite.optima.get(instance.name)
        optima = [run.objective or 0.0 for run in tries if run.proven] + ([known] if known else [])
        values = [run.objective for run in tries if run.objective is not None] + optima
        verdict = (
            None if not optima else "DISAGREE" if max(*optima, ours.bound or 0) > min(values) + 1e-3 else optima[0]
        )
        gap = ours.objective and ours.bound and 100 * (1 - ours.bound / ours.objective)
        excess = 100 * (ours.early / optima[0] - 1) if ours.early and optima else None
        times = [run.seconds if run.proven else "open" for run in tries]
        rows.append([instance.name, verdict, *times, gap, excess and round(excess, 2), round(ours.megabytes)])
    ours_only = ["our gap, %", f"our plan after {EARLY} s, % above", "our MB"]
    table(f"{suite.title}, {suite.limit:g} s each: seconds", ["instance", "optimum", *runs, *ours_only], rows)


def print_totals(suite: Suite, runs: dict[str, list[Attempt]]) -> None:
    """Means are over the instances that some solver proved. One that a solver did not prove counts at the limit."""
    fastest = [
        min((run.seconds for run in tries if run.proven), default=0.0) for tries in zip(*runs.values(), strict=True)
    ]
    if not any(fastest):
        return
    rows, means = [], {}
    for name, own in runs.items():
        pairs = [(run, best) for run, best in zip(own, fastest, strict=True) if best]
        means[name] = geometric_mean([run.seconds if run.proven else suite.limit for run, _ in pairs])
        profile = [sum(run.proven and run.seconds <= factor * best for run, best in pairs) for factor in FACTORS]
        proven, megabytes = sum(run.proven for run in own), round(max(run.megabytes for run in own))
        rows.append([name, proven, means[name], means["routeproof"] / means[name], megabytes, *profile])
    columns = ["solver", "proven", "geometric mean, s", "routeproof / solver", "peak MB", *(f"×{k}" for k in FACTORS)]
    table(f"{suite.title}: totals, and proofs within a factor of the fastest", columns, rows)


def solomon(names: Sequence[str], first: int, limit: float, arguments: argparse.Namespace) -> None:
    instances = [load(arguments, name, first, rounding="dimacs") for name in names]
    optima = {row["instance"]: row["distance"] for row in published("solomon") if row["customers"] == first}
    compare(Suite(f"{len(names)} files at {first} customers", instances, limit, optima, limit > 60), arguments)


def cvrp(arguments: argparse.Namespace) -> None:
    optima = {row["instance"]: row["value"] for row in published("cvrp")}
    names = [name for name in optima if name[0] in "ABEP" or name == "F-n72-k4"]
    instances = [rp.read(arguments.data / f"cvrp/{name}.vrp") for name in names]
    compare(Suite("CVRP", instances, 60, optima, apart=True), arguments)


def homberger(arguments: argparse.Namespace) -> None:
    """The files that the paper on VRPSolverEasy proves."""
    optima = {row["instance"]: row["value"] for row in published("homberger200") if row["vrpsolvereasy_clp_seconds"]}
    files = {name: arguments.data / f"homberger200/{name}.txt" for name in optima}
    instances = [rp.read(file, rounding="dimacs").replace(name=name) for name, file in files.items()]
    compare(Suite("Homberger at 200 customers", instances, 120, optima, apart=True), arguments)


def subsets(size: int, count: int, arguments: argparse.Namespace) -> None:
    """Customers drawn at random from type-1 files, to show that nothing is tuned to the usual cuts."""
    random, instances = Random(size), []
    for name in random.sample(TYPE_1, count):
        whole = load(arguments, name, 100, rounding="dimacs")
        kept = sorted(random.sample(range(1, 101), size))
        network = {"coordinates": whole.network.coordinates[[0, *kept]], "rounding": "dimacs"}
        instances.append(whole.replace(network=network, customers=[whole.customers[number - 1] for number in kept]))
    compare(Suite(f"{count} random subsets of {size} customers", instances, 30, {}), arguments)


if __name__ == "__main__":
    suites = {
        "25": partial(solomon, TYPE_1 + TYPE_2, 25, 30),
        "50": partial(solomon, TYPE_1, 50, 30),
        "100": partial(solomon, TEN, 100, 60),
        "subsets-25": partial(subsets, 25, 20),
        "subsets-50": partial(subsets, 50, 10),
        "type-2-at-50": partial(solomon, TYPE_2, 50, 120),
        "all-100": partial(solomon, TYPE_1 + TYPE_2, 100, 120),
        "cvrp": cvrp,
        "homberger": homberger,
    }
    main(__doc__, dict(suites))
