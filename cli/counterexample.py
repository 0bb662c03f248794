"""`routeproof counterexample`"""

from pathlib import Path
from typing import Annotated

import typer

from . import exits, options
from .outputs import put_instance, require_writable

EXAMPLE = "mine.py:heuristic -o case.json"
NEXT = "The function is as for `routeproof validate`, which also replays the saved case."


Matrices = Annotated[bool, typer.Option("--matrices/--no-matrices", help="Also try distances that are not Euclidean.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="PATH", help="Save the instance as .json.")]


def command(
    *,
    heuristic: options.Heuristic,
    problem: Annotated[str, options.option("--problem", "NAME", "The heuristic's problem.")] = "vrptw",
    customers: Annotated[int, options.option("--customers", "N", "The most customers in an instance.")] = 8,
    attempts: Annotated[int, options.option("--attempts", "N", "The number of instances to try.")] = 200,
    matrices: Matrices = True,
    patience: options.Patience = None,
    seed: options.Seed = 0,
    rule: options.Rule = None,
    output: Output = None,
    as_json: options.Json = False,
) -> None:
    """Find a small instance on which a heuristic goes wrong."""
    from ..reports.studies import show_counterexample
    from ..reports.text import counted, print_json, say
    from ..studies.validation.counterexample import find_counterexample

    require_writable("--output", output, (".json",), [])
    found = find_counterexample(
        heuristic,
        problem,
        customers=customers,
        attempts=attempts,
        seed=seed,
        matrices=matrices,
        patience=patience,
        rule=options.rule_named(rule),
    )
    if as_json:
        print_json(found.to_dict() if found else {"version": 1, "fault": None})
    elif found:
        show_counterexample(found)
    else:
        say(f"no fault found in {counted(attempts, 'instance')}")
    if found and output:
        put_instance(found.instance, output)
    exits.leave([exits.REJECTED if found else exits.FINE])
