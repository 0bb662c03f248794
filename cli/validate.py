"""`routeproof validate`"""

from typing import TYPE_CHECKING, Annotated

import typer

from . import exits, options

if TYPE_CHECKING:
    from ..algorithms.studies.validation.trials import Trial


def command(
    heuristic: options.Heuristic,
    files: options.Files,
    prove: Annotated[bool, typer.Option("--prove/--no-prove", help="Solve each instance, for the gap.")] = True,
    patience: options.Patience = None,
    as_json: options.Json = False,
    first: options.First = None,
    rounding: options.Rounding = None,
    problem: options.Problem = None,
    overrides: options.Overrides = None,
    columns: options.Columns = None,
    matrix: options.Matrix = None,
    ignore: options.Ignore = None,
    method: options.Method = "auto",
    time_limit: options.TimeLimit = 60.0,
    switches: options.Switches = None,
    seed: options.Seed = 0,
    memory_limit: options.MemoryLimit = 4.0,
) -> None:
    """Run a heuristic on instances: feasibility, gap and time."""
    from ..reports.progress import clear_progress, live_progress
    from ..reports.text import print_json
    from ..reports.validation import Validation, validate

    so_far = Validation()
    reading = options.reading(first, rounding, problem, overrides, columns, matrix, ignore)
    settings = options.solving(method, time_limit, memory_limit, seed, switches)
    try:
        with live_progress() as progress:

            def on_trial(trial: "Trial") -> None:
                clear_progress(progress)
                so_far.append(trial)
                if as_json:
                    print_json(trial.to_dict())

            settings |= {"progress": progress, "on_trial": on_trial}
            validate(heuristic, files, prove=prove, patience=patience, reading=reading, **settings)
    finally:
        if so_far and not as_json:
            print(so_far)
    exits.leave(map(_status_of, so_far))


def _status_of(trial: "Trial") -> int:
    if trial.status == "bad input":
        return exits.BAD_INPUT
    return exits.FINE if trial.feasible and trial.claim_holds is not False else exits.REJECTED
