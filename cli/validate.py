"""`routeproof validate`"""

import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..instances.errors import InputError
from . import exits, options
from .check import Tolerance
from .outputs import require_writable

if TYPE_CHECKING:
    from ..reports.validation import Validation
    from ..studies.validation.trials import Trial

EXAMPLE = "mine.py:heuristic mine.json"
NEXT = (
    "The function takes an instance. It returns a list of routes such as [[1, 3], [2]], a pair of that and its "
    "cost, or None. If it fails here, `routeproof counterexample` looks for a smaller case. For a program, leave "
    "HEURISTIC out and add --command './solver {instance} {plan}'."
)
_ROWS, _TABLES = (".jsonl", ".csv"), (".csv", ".md", ".tex")
_MOST_SEEDS = 10_000
_WORDS_HELP = "A Python function, as FILE.py:NAME or MODULE:NAME, or a folder of plans; and then the instances."
_COMMAND_HELP = (
    "A program to run, without a shell. {instance} is the file, {json} the instance as read in our JSON, {plan} the "
    "file to write, and {seed} the seed. Repeatable."
)
_OUTPUT_HELP = (
    "A .csv or .jsonl file gets a row for each plan, and lets a run resume. A .md or .tex file gets the table."
)


@dataclass(frozen=True)
class Proving(options.Solving):
    time_limit: options.TimeLimit = 60.0


@dataclass(frozen=True)
class Entrants:
    functions: Annotated[
        list[str] | None, options.option("--heuristic", "FILE.py:NAME", "A further Python function. Repeatable.")
    ] = None
    commands: Annotated[list[str] | None, options.option("--command", "LINE", _COMMAND_HELP)] = None
    folders: Annotated[
        list[Path] | None, options.option("--plans", "FOLDER", "Plans named as the instances, or an .npz. Repeatable.")
    ] = None
    labels: Annotated[
        list[str] | None, options.option("--label", "NAME", "Names for the functions, commands and folders, in turn.")
    ] = None
    seeds: Annotated[str | None, options.option("--seeds", "LIST", "Run under each seed, as in 1,2,3 or 1-10.")] = None
    patience: options.Patience = None


def command(
    *,
    words: Annotated[list[str], typer.Argument(metavar="[HEURISTIC] FILE...", help=_WORDS_HELP)],
    entrants: Entrants,
    prove: Annotated[bool, typer.Option("--prove/--no-prove", help="Solve each instance, for the gap.")] = True,
    tolerance: Tolerance = 0.0,
    optima: Annotated[
        list[Path] | None, options.option("--optima", "RESULTS", "Reuse the proofs in a file of -o. Repeatable.")
    ] = None,
    outputs: Annotated[list[Path] | None, typer.Option("--output", "-o", metavar="PATH", help=_OUTPUT_HELP)] = None,
    tables: Annotated[
        list[Path] | None, options.option("--table", "PATH", "Write the table as .csv, .md or .tex. Repeatable.")
    ] = None,
    as_json: options.Json = False,
    reading: options.Reading,
    solving: Proving,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Run heuristics on instances: feasibility, gap and time."""
    from ..reports.progress import clear_progress, live_progress
    from ..reports.text import print_json
    from ..reports.validation import Validation, validate
    from ..studies.executors import open_executor

    heuristics, files = _heuristics_and_files(words, entrants, reading)
    rows, tables = _rows_and_tables(outputs or [], tables or [], [*map(Path, files), *reading.files], optima or [])
    so_far = Validation()
    settings: dict[str, Any] = solving.keywords() | {"seeds": _seeds(entrants.seeds), "patience": entrants.patience}
    try:
        with open_executor(jobs, scheduler) as executor, live_progress(remote=executor is not None) as progress:

            def on_trial(trial: "Trial") -> None:
                clear_progress(progress)
                so_far.append(trial)
                if as_json:
                    print_json(trial.to_dict())

            settings |= {"progress": progress, "on_trial": on_trial, "executor": executor, "optima": optima}
            validate(
                heuristics, files, prove=prove, tolerance=tolerance, reading=asdict(reading), output=rows, **settings
            )
        for path in tables:  # only a whole table replaces an older one
            so_far.write(path)
    finally:
        if so_far and not as_json:
            print(so_far)
    _tell_reuse(so_far, bool(optima))
    exits.leave(map(_status_of, so_far))


def _heuristics_and_files(words: list[str], entrants: Entrants, reading: options.Reading) -> tuple[Any, list[str]]:
    """The first word is a heuristic, unless the options name one and the word could be an instance."""
    from ..instances.formats.parts import file_of
    from ..reports.text import complain
    from ..studies.validation.command import Command
    from ..studies.validation.finished import names_plans

    commands = [Command(line) for line in entrants.commands or ()]
    heuristics = [*(entrants.functions or ()), *commands, *(entrants.folders or ())]
    first, *others = words
    is_function = re.fullmatch(r".+\.py:\w+", first) or (
        re.fullmatch(r"[\w.]+:\w+", first) and not file_of(first).exists()
    )
    if not heuristics and first.lower().endswith(".npz"):
        raise InputError("needs a heuristic before the files; give a batch of plans as --plans FILE.npz")
    if not heuristics or is_function or names_plans(first):
        heuristics, words = [first, *heuristics], others
    if not words:
        raise InputError("needs a heuristic and then files, or files with --command or --plans")
    if reading.first is not None and any("instance" in each.slots for each in commands):
        complain("{instance} is the whole file, whatever --first says; {json} holds the instance as it is judged")
    if entrants.labels and not len(heuristics) == len(entrants.labels) == len(set(entrants.labels)):
        raise InputError(f"--label: needs {len(heuristics)} different names, one for each heuristic")
    return dict(zip(entrants.labels, heuristics, strict=True)) if entrants.labels else heuristics, words


def _rows_and_tables(
    outputs: list[Path], tables: list[Path], files: list[Path], optima: list[Path]
) -> tuple[Path | None, list[Path]]:
    rows = [path for path in outputs if path.suffix.lower() in _ROWS]
    if len(rows) > 1:
        raise InputError("--output: give only one .jsonl or .csv file; --table writes the table as CSV")
    for path in outputs:
        require_writable("--output", path, (*_ROWS, *_TABLES[1:]), [], files)
    for path in tables:
        require_writable("--table", path, _TABLES, [], [*files, *optima, *rows])
    return next(iter(rows), None), [*tables, *(path for path in outputs if path not in rows)]


def _seeds(text: str | None) -> list[int] | None:
    if text is None:
        return None
    seeds: list[int] = []
    for piece in text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,10})(?:-([0-9]{1,10}))?\s*", piece)
        if not found or not 0 <= int(found[2] or found[1]) - int(found[1]) < _MOST_SEEDS:
            raise InputError(f"--seeds {text}: write it like 1,2,3 or 1-10")
        seeds += range(int(found[1]), int(found[2] or found[1]) + 1)
    return seeds


def _tell_reuse(trials: "Validation", expected: bool) -> None:
    from ..reports.text import complain

    reused = {trial.file: trial.proof_reused for trial in trials}
    resumed = sum(trial.resumed for trial in trials)
    if expected or resumed or any(reused.values()):
        complain(f"reused {sum(reused.values())} of {len(reused)} proofs, and {resumed} of {len(trials)} answers")


def _status_of(trial: "Trial") -> int:
    if trial.status == "bad input":
        return exits.BAD_INPUT
    return exits.FINE if trial.feasible and trial.claim_holds is not False else exits.REJECTED
