"""Certificates: their sizes, a certified solve against a plain one, and the checker alone under `python -I -S`.

FILES=R101,C104 keeps only those files of a suite.
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import routeproof as rp
from harness import geometric_mean, main, table
from routeproof.verifier import checker
from vrptw import AT_100, TABLE_11, TYPE_1, load

TYPE_2 = [f"{kind}2{k:02}" for kind, count in (("C", 8), ("R", 11), ("RC", 8)) for k in range(1, count + 1)]
TEN_AT_100 = ["R101", "R102", "R103", "R105", "C101", "C102", "C105", "C106", "RC101", "RC105"]
# The checker is started by a small process, as one started from here would count our memory as its own.
MEASURED = """
import resource, subprocess, sys
try:
    status = subprocess.run(sys.argv[2:], timeout=float(sys.argv[1]), stdout=subprocess.DEVNULL).returncode
except subprocess.TimeoutExpired:
    status = None
print({0: "verified", None: "too-slow"}.get(status, "REJECTED"), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
Reader = Callable[[argparse.Namespace, str], Any]


def timed(instance: Any, limit: float, **settings: Any) -> tuple[rp.Result, float]:
    """The whole call, so that writing the certificate counts."""
    started = time.perf_counter()
    return rp.solve(instance, time_limit=limit, **settings), time.perf_counter() - started


def checked(instance: Any, proof: Path, limit: float) -> tuple[str, float, float]:
    """The verdict, seconds and megabytes of the checker in a process of its own."""
    rp.write_instance(instance, file := proof.with_suffix(".json"))
    python, started = [sys.executable, "-I", "-S"], time.perf_counter()
    command = [*python, "-c", MEASURED, str(limit), *python, checker.__file__, str(file), str(proof)]
    verdict, kilobytes = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.split()
    return verdict, time.perf_counter() - started, int(kilobytes) / 1000


def suite(title: str, names: Sequence[str], read: Reader, limit: float, arguments: argparse.Namespace) -> None:
    names = [name for name in names if name in os.environ.get("FILES", name).split(",")]
    limit, done = min(limit, arguments.cap), []

    def rows(proof: Path) -> Iterator[list[Any]]:
        for name in names:
            instance = read(arguments, name)
            if not done:
                rp.solve(instance, work_limit=3e5, certificate=proof)  # loads the kernels
            plain, (result, seconds) = timed(instance, limit)[1], timed(instance, limit, certificate=proof)
            account = result.certificate or {}
            if not account["file"]:
                print(f"{name}: {account['shortfall']}")
                continue
            figures = plain, seconds, proof.stat().st_size / 1000, *checked(instance, proof, limit)
            done.append([name, account["status"], result.objective, *figures])
            yield done[-1]

    columns = ["file", "claim", "objective", "plain, s", "certified, s", "kB", "checker", "checker, s", "checker, MB"]
    with TemporaryDirectory() as folder:
        table(f"{title}, limit {limit:g} s", columns, rows(Path(folder, "proof")))
    if done:
        _, claims, _, plain, certified, sizes, verdicts, seconds, megabytes = zip(*done, strict=True)
        proven = list(zip(claims, verdicts, strict=True)).count(("optimal", "verified"))
        print(
            f"\nOptimal and verified: {proven} of {len(names)}."
            f" Certified against plain: {geometric_mean(certified) / geometric_mean(plain):.2f}."
            f" Size: geometric mean {geometric_mean(sizes):.1f} kB, largest {max(sizes):.1f}."
            f" Checking: geometric mean {geometric_mean(seconds):.2f} s, slowest {max(seconds):.1f},"
            f" at most {max(megabytes):.0f} MB.",
            flush=True,
        )


def solomon(first: int, **settings: Any) -> Reader:
    return lambda arguments, name: load(arguments, name, first, **settings)


def table_11(arguments: argparse.Namespace, name: str) -> Any:
    rises, capacity = {"relative_deviation": 0.2, "budget_share": 0.6}, {"R": 75, "C": 100, "RC": 150}[name[:-3]]
    instance = load(arguments, name, 10, problem="robust-vrptw")
    return instance.replace(capacity=capacity, demand_uncertainty=rises, time_uncertainty=rises)


def reyes(arguments: argparse.Namespace, name: str) -> Any:
    return rp.read(arguments.data / f"vrprdl/instance_{name}-triangle.txt")


if __name__ == "__main__":
    nominal, robust = partial(solomon, rounding="dimacs"), partial(solomon, problem="robust-vrptw")
    suites = {
        "solomon-25": partial(suite, "Solomon at 25", [*TYPE_1, *TYPE_2], nominal(25), 60),
        "table-11": partial(suite, "Table 11", list(TABLE_11), table_11, 60),
        "robust-25": partial(suite, "Robust type 1 at 25", TYPE_1, robust(25), 600),
        "reyes": partial(suite, "Reyes files 0 to 29", [str(number) for number in range(30)], reyes, 600),
        "solomon-50": partial(suite, "Solomon type 1 at 50", TYPE_1, nominal(50), 600),
        "solomon-100": partial(suite, "Solomon at 100", TEN_AT_100, nominal(100), 600),
        "robust-100": partial(suite, "Robust at 100", list(AT_100), robust(100), 600),
    }
    main(__doc__, dict(suites))
