"""What the benchmark scripts share: a timed solve with its peak memory, Markdown tables, and the command line.

A script names its suites, each a function of the parsed arguments that prints its tables, and calls `main`.
"""

import argparse
import math
import platform
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import psutil
import routeproof as rp
from journal import Journal
from routeproof.studies.batches.digests import digest

Suite = Callable[[argparse.Namespace], None]


class Run(NamedTuple):
    result: rp.Result
    megabytes: float  # the peak of the whole process during the solve

    @property
    def proven(self) -> bool:
        return self.result.status in ("optimal", "infeasible")


@contextmanager
def peak_memory() -> Iterator[list[float]]:
    """Samples this process's resident memory every 20 ms. The list's one entry is the peak, in megabytes."""
    process, done = psutil.Process(), threading.Event()
    peak = [process.memory_info().rss / 1e6]

    def watch() -> None:
        finished = False
        while not finished:
            finished = done.wait(0.02)
            peak[0] = max(peak[0], process.memory_info().rss / 1e6)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield peak
    finally:
        done.set()
        watcher.join()


def measure(arguments: argparse.Namespace, instance: Any, method: str, time_limit: float, **settings: Any) -> Run:
    """Solve within the suite's limit, or within `--cap` if that is less, unless the journal has this solve."""
    limit = min(time_limit, arguments.cap)

    def solve() -> Run:
        with peak_memory() as peak:
            result = rp.solve(instance, method, limit, **settings)
        return Run(result, peak[0])

    if arguments.journal.path is None:
        return solve()
    key = f"{instance.name} {digest(instance, method, limit, settings)}"
    fields, megabytes = arguments.journal.recall(key, lambda: (asdict((run := solve()).result), run.megabytes))
    return Run(rp.Result(**fields), megabytes)


def table(title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as it comes."""
    print(f"\n### {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(_cell, row))} |", flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}" if abs(value) >= 100 else f"{value:.4g}"
    return "" if value is None else str(value)


def geometric_mean(values: Sequence[float]) -> float:
    return math.exp(sum(map(math.log, values)) / len(values))


def summary(runs: Sequence[Run]) -> None:
    seconds = [run.result.seconds for run in runs if run.proven] or [math.nan]
    print(
        f"\nProven: {sum(run.proven for run in runs)} of {len(runs)}. Seconds for those: {sum(seconds):.2f} in all,"
        f" geometric mean {geometric_mean(seconds):.3f}, slowest {max(seconds):.2f}."
        f" Peak memory: {max(run.megabytes for run in runs):.0f} MB.",
        flush=True,
    )


def main(description: str | None, suites: dict[str, Suite], folders: dict[str, str] | None = None) -> None:
    """`folders` holds the flags of any further folders that the suites read, each with its help."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder of public benchmark files")
    parser.add_argument("suites", nargs="*", metavar="suite", help=f"any of {', '.join(suites)}; by default all")
    parser.add_argument("--cap", type=float, default=math.inf, help="lower every time limit to this many seconds")
    parser.add_argument("--only", nargs="+", metavar="TEXT", help="in suites that can, only names that hold one")
    parser.add_argument("--journal", type=Path, metavar="FOLDER", help="keep each result here, and resume from it")
    for flag, text in (folders or {}).items():
        parser.add_argument(flag, type=Path, metavar="FOLDER", help=text)
    arguments = parser.parse_args()
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    if unknown := set(arguments.suites) - set(suites):
        parser.error(f"no suite {unknown.pop()!r}; choose from {', '.join(suites)}")
    arguments.journal = Journal(arguments.journal and arguments.journal / f"{Path(parser.prog).stem}.jsonl")
    print(
        f"{platform.machine()}, {psutil.cpu_count()} cores, Python {platform.python_version()}, cap {arguments.cap} s"
    )
    for name in arguments.suites or suites:
        suites[name](arguments)
