"""`routeproof tradeoff`"""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..instances.errors import InputError
from . import exits, options
from .outputs import PICTURES, PLANS, require_writable

if TYPE_CHECKING:
    from ..reports.tradeoff import Tradeoff

EXAMPLE = "customers.csv --observed-times times.csv --budgets 1,2,3 --plot tradeoff.png"
NEXT = "Without logs, FILE is a robust-vrptw or chance-vrptw instance, and the days are drawn from it."

_TABLES = (".csv", ".md", ".tex")
_DAYS_HELP = "Value the plans on the last N days of the logs (default: a third), or on N random days (default: 1000)."
_OUTPUT_HELP = (
    "A .csv, .md or .tex file gets the table. A .sol or .json file gets each plan, named by {stem}. Repeatable."
)


@dataclass(frozen=True)
class Ranges:
    budgets: Annotated[
        str | None, options.option("--budgets", "LIST", "Robust budgets, such as 1,2,3; one below 1 is a share.")
    ] = None
    deviations: Annotated[
        str | None, options.option("--deviations", "LIST", "Relative deviations, such as 0.1,0.2.")
    ] = None
    quantiles: Annotated[
        str | None, options.option("--quantiles", "LIST", "Quantiles of the logs, such as 0.8,0.95.")
    ] = None
    risks: Annotated[str | None, options.option("--risks", "LIST", "Risks of being late, such as 0.1,0.01.")] = None

    def keywords(self) -> dict[str, Any]:
        found = {}
        for name, text in vars(self).items():
            try:
                found[name] = None if text is None else [float(word) for word in text.split(",")]
            except ValueError:
                raise InputError(f"--{name} {text}: write numbers with commas between them, as in 0.1,0.2") from None
        return found


def command(
    *,
    file: options.File,
    ranges: Ranges,
    days: Annotated[int | None, options.option("--days", "N", _DAYS_HELP)] = None,
    confidence: options.Confidence = 0.95,
    outputs: Annotated[list[Path] | None, typer.Option("--output", "-o", metavar="PATH", help=_OUTPUT_HELP)] = None,
    plot: Annotated[Path | None, options.option("--plot", "PICTURE", "Draw to a .png or .svg file.")] = None,
    as_json: options.Json = False,
    reading: options.Reading,
    method: options.Method = "auto",
    time_limit: options.TimeLimit = 60.0,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Weigh cost against reliability, on held-out days."""
    from ..reports.progress import live_progress
    from ..reports.text import print_json
    from ..reports.tradeoff import tradeoff
    from ..studies.executors import open_executor

    inputs = [file, *reading.files]
    require_writable("--plot", plot, PICTURES, [], inputs)
    for path in outputs or ():
        require_writable("--output", path, (*_TABLES, *PLANS), [], inputs)
        if path.suffix.lower() in PLANS and "{stem}" not in path.name:
            raise InputError(f"--output {path}: there is a plan for each setting; put {{stem}} in the name")
    keywords = ranges.keywords()
    if reading.quantile is not None:
        keywords["quantiles"] = [reading.quantile, *(keywords["quantiles"] or ())]
    source = reading.logs(file) or reading.read(file)
    keywords |= {"days": days, "confidence": confidence, "seed": seed, "method": method, "time_limit": time_limit}
    with open_executor(jobs, scheduler) as executor, live_progress(remote=executor is not None) as progress:
        found = tradeoff(source, executor=executor, progress=progress, **keywords)
    if as_json:
        print_json(found.to_dict())
    else:
        print(found)
    _save(found, outputs or [], plot)
    exits.leave([exits.INTERRUPTED if found.interrupted else exits.FINE if found.safest else exits.REJECTED])


def _save(found: "Tradeoff", outputs: list[Path], picture: Path | None) -> None:
    from ..reports.files import save_result

    for path in outputs:
        if path.suffix.lower() in _TABLES:
            found.write(path)
            continue
        for choice in found.choices:
            if choice.result.routes is not None:
                stem = choice.label.replace(",", "").replace(" ", "-")
                save_result(choice.result, path.with_name(path.name.replace("{stem}", stem)))
    if picture:
        found.plot(picture)
