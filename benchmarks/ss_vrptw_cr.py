"""SS-VRPTW-CR: proofs for ten customers at full time resolution, and how far proofs reach beyond."""

import argparse
import json
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from harness import Run, main, measure, summary, table
from routeproof.algorithms.engines.kernel import kernel
from routeproof.algorithms.ss_vrptw_cr.costing import Costing
from routeproof.algorithms.ss_vrptw_cr.worth import worth
from routeproof.instances.formats.read import read
from routeproof.instances.generators.ss_vrptw_cr import generate
from routeproof.instances.plan import as_plan

FOLDER = Path(__file__).parent / "instances" / "ss_vrptw_cr"
SEPARATE = [f"10c-5w-{number}" for number in range(1, 6)]
AT_CUSTOMERS = [f"10c+w-{number}" for number in range(1, 6)]
COLUMNS = ("instance", "status", "objective", "bound", "gap %", "nodes", "seconds", "MB")


def _case(name: str, **changes: Any) -> Any:
    return read(FOLDER / f"{name}.json").replace(**changes)


def _answers() -> Any:
    return json.loads((FOLDER / "answers.json").read_text())


def _row(label: str, run: Run) -> list[object]:
    result = run.result
    gap = None if result.gap is None else 100 * result.gap
    values = [None if value is None else f"{value:.4f}" for value in (result.objective, result.bound)]
    return [label, result.status, *values, gap, result.statistics.get("nodes", 0), result.seconds, run.megabytes]


def _known_cases(arguments: argparse.Namespace, names: Sequence[str], method: str, time_limit: float) -> None:
    runs, answers = [], _answers()

    def rows() -> Iterator[list[object]]:
        for name in names:
            if arguments.only and not any(text in name for text in arguments.only):
                continue
            runs.append(run := measure(arguments, _case(name), method, time_limit))
            agrees = run.result.objective is not None and abs(run.result.objective - answers[name]["objective"]) < 1e-6
            yield [*_row(name, run), "yes" if agrees else "NO"]

    table(f"`{method}` under `return`, {time_limit:g} s each", (*COLUMNS, "known value"), rows())
    summary(runs)


def _cases(arguments: argparse.Namespace, title: str, instances: dict[str, Any], time_limit: float) -> None:
    labels = [label for label in instances if not arguments.only or any(text in label for text in arguments.only)]
    rows = (_row(label, measure(arguments, instances[label], "auto", time_limit)) for label in labels)
    table(f"{title}, {time_limit:g} s each", COLUMNS, rows)


def targets(arguments: argparse.Namespace) -> None:
    _known_cases(arguments, SEPARATE + AT_CUSTOMERS[1:], "auto", 20)


def hardest(arguments: argparse.Namespace) -> None:
    _known_cases(arguments, AT_CUSTOMERS[:1], "auto", 600)


def direct(arguments: argparse.Namespace) -> None:
    instances = {name: _case(name, recourse="direct") for name in SEPARATE}
    _cases(arguments, "`auto` under `direct`", instances, 120)


def variants(arguments: argparse.Namespace) -> None:
    instances = {
        "10c+w-2, 10-minute waits": _case("10c+w-2", wait_multiple=10),
        "10c+w-2, 3 vehicles": _case("10c+w-2", vehicles=3),
    }
    _cases(arguments, "`auto` with finer waits or more vehicles", instances, 300)


def capacity(arguments: argparse.Namespace) -> None:
    instances = {f"20c-6w-1, capacity {room}": generate(20, 1, sites=6, capacity=room) for room in (2, 4, 8)}
    instances |= {f"10c+w-2, capacity {room}": _case("10c+w-2", capacity=room) for room in (2, 4)}
    _cases(arguments, "`auto` where vehicles fill up", instances, 60)


def l_shaped(arguments: argparse.Namespace) -> None:
    _known_cases(arguments, SEPARATE + AT_CUSTOMERS[1:], "l-shaped", 60)


def l_shaped_hardest(arguments: argparse.Namespace) -> None:
    _known_cases(arguments, AT_CUSTOMERS[:1], "l-shaped", 600)


@kernel
def _evaluate_often(day: Any, visits: Any, rewards: Any, work: Any, states: Any, repeats: int) -> float:
    total = 0.0
    for _ in range(repeats):
        total += worth(day, visits, len(rewards), rewards, work, states)
    return total


def evaluation(arguments: argparse.Namespace) -> None:
    """One exact evaluation of the best plan, called from compiled code as the search calls it."""

    def microseconds(name: str, recourse: str, repeats: int = 2000) -> float:
        costing = Costing(_case(name, recourse=recourse))
        visits = costing.visits(costing.routes(as_plan(_answers()[name])))
        inputs = (costing.data, visits, np.zeros(len(costing.data.requests)), costing.space, costing.states)
        _evaluate_often(*inputs, 1)
        began = time.process_time()
        _evaluate_often(*inputs, repeats)
        return (time.process_time() - began) / repeats * 1e6

    rows = ((name, microseconds(name, "return"), microseconds(name, "direct")) for name in SEPARATE + AT_CUSTOMERS)
    table("Microseconds of processor time for one compiled evaluation", ("instance", "`return`", "`direct`"), rows)


def reach(arguments: argparse.Namespace) -> None:
    roads = read(Path(arguments.data) / "roads" / "lyon" / "41_0_01_01").network.times
    instances = {
        "10c-5w-2, 30-minute waits": _case("10c-5w-2", wait_multiple=30),
        "10c-5w-2, 10-minute waits": _case("10c-5w-2", wait_multiple=10),
        "10c-5w-2, 3 vehicles": _case("10c-5w-2", vehicles=3),
        "10c+w-2, 30-minute waits": _case("10c+w-2", wait_multiple=30),
        "20 customers, 10 sites, Lyon roads": generate(20, 1, sites=10, roads=roads),
        "20 customers, 10 sites": generate(20, 1, sites=10),
        "50 customers, 10 sites, 2 vehicles, capacity 20": generate(50, 1, sites=10, capacity=20),
        "50 customers, 10 sites, 5 vehicles, capacity 20": generate(50, 1, sites=10, vehicles=5, capacity=20),
    }
    _cases(arguments, "Reach of `auto`", instances, 60)


if __name__ == "__main__":
    suites = {
        "targets": targets,
        "direct": direct,
        "evaluation": evaluation,
        "hardest": hardest,
        "variants": variants,
        "capacity": capacity,
    }
    main(__doc__, suites | {"l-shaped": l_shaped, "l-shaped-hardest": l_shaped_hardest, "reach": reach})
