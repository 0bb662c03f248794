"""`routeproof validate`"""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from . import exits, options

if TYPE_CHECKING:
    from ..studies.validation.trials import Trial

EXAMPLE = "mine.py:heuristic mine.json"
NEXT = (
    "The function takes an instance. It returns a list of routes such as [[1, 3], [2]], a pair of that and its "
    "cost, or None. If it fails here, `routeproof counterexample` looks for a smaller case."
)


@dataclass(frozen=True)
class Proving(options.Solving):
    time_limit: options.TimeLimit = 60.0


def command(
    *,
    heuristic: options.Heuristic,
    files: options.Files,
    prove: Annotated[bool, typer.Option("--prove/--no-prove", help="Solve each instance, for the gap.")] = True,
    patience: options.Patience = None,
    as_json: options.Json = False,
    reading: options.Reading,
    solving: Proving,
) -> None:
    """Run a heuristic on instances: feasibility, gap and time."""
    from ..reports.progress import clear_progress, live_progress
    from ..reports.text import print_json
    from ..reports.validation import Validation, validate

    so_far = Validation()
    settings = solving.keywords()
    try:
        with live_progress() as progress:

            def on_trial(trial: "Trial") -> None:
                clear_progress(progress)
                so_far.append(trial)
                if as_json:
                    print_json(trial.to_dict())

            settings |= {"progress": progress, "on_trial": on_trial}
            validate(heuristic, files, prove=prove, patience=patience, reading=asdict(reading), **settings)
    finally:
        if so_far and not as_json:
            print(so_far)
    exits.leave(map(_status_of, so_far))


def _status_of(trial: "Trial") -> int:
    if trial.status == "bad input":
        return exits.BAD_INPUT
    return exits.FINE if trial.feasible and trial.claim_holds is not False else exits.REJECTED
