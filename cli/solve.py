"""`routeproof solve`"""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..instances.errors import InputError
from . import exits, options
from .outputs import PICTURES, PLANS, named_after, named_for_all, require_writable

if TYPE_CHECKING:
    from ..models.user_rule import GivenRule
    from ..reports.replay.recording import Recording
    from ..studies.batches.outcome import Outcome

EXAMPLE = "mine.json --time-limit 60 -o best.sol"
NEXT = "With no file at hand, `routeproof generate` writes one. Ctrl-C prints the best plan and bound so far."


_RESULTS = (".jsonl", ".csv")
Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="PATH",
        help="A .jsonl or .csv file gets all results, and lets a batch resume. "
        "A .json or .sol file gets one plan; {stem} names each input. Repeatable.",
    ),
]
Page = Annotated[
    Path | None,
    typer.Option("--replay", metavar="PAGE", help="Write an .html page that plays the search step by step."),
]


def command(
    *,
    files: options.Files,
    solving: options.Solving,
    as_json: options.Json = False,
    outputs: Outputs = None,
    certificate: options.Certificate = None,
    plot: options.Plot = None,
    replay: Page = None,
    timetable: options.Timetable = False,
    reading: options.Reading,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Find the best plan for each instance, and prove it."""
    from ..instances.formats.parts import expanded
    from ..reports.progress import clear_progress, live_progress
    from ..studies.batches.batch import solve_batch
    from ..studies.executors import open_executor

    files = list(map(Path, expanded(files)))
    results_file, plan_files = _sorted_outputs(outputs or [], files)
    require_writable("--plot", plot, PICTURES, files)
    require_writable("--replay", replay, (".html", ".htm"), files)
    require_writable("--certificate", certificate, (), files, named_for_all([*(outputs or []), plot, replay], files))
    if replay and (jobs != 1 or scheduler):
        raise InputError("--replay records a search in this process, so it takes neither --jobs nor --scheduler")
    statuses, settings = [], solving.keywords()
    with open_executor(jobs, scheduler) as executor, live_progress(remote=executor is not None) as progress:

        def on_outcome(outcome: "Outcome") -> None:
            clear_progress(progress)
            try:
                statuses.append(_show(outcome, as_json, timetable, len(files) > 1, settings["rule"]))
            finally:  # even if whoever reads the output has gone
                statuses.append(_save(outcome, plan_files, plot))
                if replay:
                    statuses.append(_save_replay(outcome, settings["trace"], replay))

        for batch in [[file] for file in files] if replay else [files]:  # each file needs a recording of its own
            if replay:
                from ..reports.replay.recording import Recording

                settings["trace"] = Recording()
            solve_batch(
                batch,
                output=results_file,
                executor=executor,
                reading=asdict(reading),
                on_outcome=on_outcome,
                progress=progress,
                certificate=certificate,
                **settings,
            )
    exits.leave(statuses)


def _sorted_outputs(outputs: list[Path], files: list[Path]) -> tuple[Path | None, list[Path]]:
    results = [path for path in outputs if path.suffix.lower() in _RESULTS]
    plans = [path for path in outputs if path not in results]
    if len(results) > 1:
        raise InputError("--output: give only one .jsonl or .csv file")
    for path in results:
        require_writable("--output", path, _RESULTS, [], files)
    for path in plans:
        require_writable("--output", path, (*PLANS, *_RESULTS), files)
    return next(iter(results), None), plans


def _show(outcome: "Outcome", as_json: bool, timetable: bool, brief: bool, rule: "GivenRule") -> int:
    from ..reports.certificates import show_certificate
    from ..reports.tables import show_line, show_result
    from ..reports.text import complain, print_json

    if as_json:
        print_json(outcome.to_dict())
    if outcome.instance is None or outcome.result is None:
        complain(str(outcome.error))
        return exits.BAD_INPUT if outcome.bad_input else exits.REJECTED
    if not as_json and brief and not timetable:
        show_line(outcome.instance, outcome.result, outcome.file, resumed=outcome.resumed)
    elif not as_json:
        show_result(outcome.instance, outcome.result, outcome.file, timetable=timetable, rule=rule)
    show_certificate(outcome.result, outcome.file, as_json)
    return exits.status_of(outcome.result)


def _save(outcome: "Outcome", plan_files: list[Path], picture: Path | None) -> int:
    """A file that cannot be written does not end the batch."""
    from ..reports.files import save_result
    from ..reports.text import complain

    if outcome.instance is None or outcome.result is None:
        return exits.FINE
    try:
        for pattern in plan_files:
            if outcome.result.routes is not None or pattern.suffix.lower() == ".json":
                save_result(outcome.result, named_after(pattern, outcome.file))
        if picture:
            from ..reports.plots.figure import plot

            plot(outcome.instance, outcome.result, named_after(picture, outcome.file))
    except InputError as error:
        complain(str(error))
        return exits.BAD_INPUT
    return exits.FINE


def _save_replay(outcome: "Outcome", recording: "Recording", pattern: Path) -> int:
    from ..reports.replay.replay import Replay
    from ..reports.text import complain

    if outcome.instance is None or outcome.result is None:
        return exits.FINE
    page = named_after(pattern, outcome.file)
    if outcome.resumed:
        complain(f"{page}: not written, because the result comes from the results file and no search ran")
        return exits.FINE
    replay = Replay.of(recording, outcome.instance, outcome.result)
    try:
        replay.write(page)
    except InputError as error:
        complain(str(error))
        return exits.BAD_INPUT
    if replay.notice:
        complain(f"{page}: {replay.notice}")
    return exits.FINE
