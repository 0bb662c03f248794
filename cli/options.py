"""Options that several commands share. Commands import the rest of the package only when they run."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..instances.catalog import PROBLEMS
from ..instances.errors import InputError

if TYPE_CHECKING:
    from ..instances.base import Instance
    from ..instances.logs.logs import Logs
    from ..models.user_rule import GivenRule


def option(flag: str, value: str, text: str, **settings: Any) -> Any:
    return typer.Option(flag, metavar=value, help=text, **settings)


PROBLEM_NAMES = ", ".join(PROBLEMS)
_METHOD_HELP = (
    "auto (the fastest), warm-start (a plan without a proof), or one that the problem has of milp, branch-and-cut, "
    "branch-and-price, column-and-row, l-shaped and enumeration."
)
_OPTION_HELP = (
    "Set an option of the method, such as cuts=false or warm_start=false; an unknown name lists them. Repeatable."
)
_RULE_HELP = "Your own rule for routes: a Rule, or a function that makes one from an instance."

File = Annotated[Path, typer.Argument(metavar="FILE", help="An instance: our JSON, a table or a benchmark.")]
Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Instances: our JSON, tables or benchmarks.")]
Plan = Annotated[Path, typer.Argument(metavar="PLAN", help="JSON with routes, or a .sol file.")]
Heuristic = Annotated[
    str, typer.Argument(metavar="HEURISTIC", help="A Python function, as FILE.py:NAME or MODULE:NAME.")
]
Patience = Annotated[
    float | None, option("--patience", "SECONDS", "Give up on a call of the heuristic that takes longer.")
]
Overrides = Annotated[
    list[str] | None, option("--set", "FIELD=VALUE", "Change a field, such as vehicles=3. Repeatable.")
]

Method = Annotated[str, option("--method", "NAME", _METHOD_HELP)]
TimeLimit = Annotated[float | None, option("--time-limit", "SECONDS", "Stop each solve after this long.")]
Seed = Annotated[int, option("--seed", "N", "Seed of the random choices.")]
Rule = Annotated[str | None, option("--rule", "FILE.py:NAME", _RULE_HELP)]

Jobs = Annotated[int, option("--jobs", "N", "Work in N processes.")]
Scheduler = Annotated[str | None, option("--scheduler", "ADDRESS", "Work on the Dask cluster at this address.")]

Confidence = Annotated[float, option("--confidence", "LEVEL", "Confidence level of the intervals.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON lines, and nothing else, on standard output.")]
InstanceOutput = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="PATH", help="A .json file; by default, standard output.")
]
Certificate = Annotated[
    Path | None,
    option("--certificate", "PROOF", "Write a proof for `routeproof verify` to check; {stem} names each input."),
]
Timetable = Annotated[bool, typer.Option("--timetable", help="Show the times and loads at every stop.")]
Plot = Annotated[Path | None, option("--plot", "PICTURE", "Draw to a .png or .svg file; {stem} names each input.")]


@dataclass(frozen=True)
class Reading:
    """The keywords of `read`."""

    first: Annotated[int | None, option("--first", "N", "Keep the first N customers.")] = None
    rounding: Annotated[str | None, option("--rounding", "NAME", "One of none, round, trunc and dimacs.")] = None
    problem: Annotated[
        str | None, option("--problem", "NAME", f"Build this problem, with its paper's settings: {PROBLEM_NAMES}.")
    ] = None
    overrides: Overrides = None
    columns: Annotated[
        list[str] | None, option("--column", "HEADING=MEANING", "Explain a table's heading, such as kg=demand.")
    ] = None
    matrix: Annotated[Path | None, option("--matrix", "FILE", "The distances between a table's rows.")] = None
    times: Annotated[Path | None, option("--times", "FILE", "The travel times between a table's rows.")] = None
    speed: Annotated[float | None, option("--speed", "KMH", "Turn a table's kilometres into minutes.")] = None
    ignore: Annotated[list[str] | None, option("--ignore", "NAME", "Leave out a column, sheet or section.")] = None
    observed_times: Annotated[Path | None, option("--observed-times", "FILE", "A log of day, from, to, time.")] = None
    observed_demands: Annotated[
        Path | None, option("--observed-demands", "FILE", "A log of day, customer, demand.")
    ] = None
    observed_requests: Annotated[
        Path | None, option("--observed-requests", "FILE", "A log of day, customer, time.")
    ] = None
    observed_depot: Annotated[str | None, option("--observed-depot", "NAME", "What the logs call the depot.")] = None
    bin_width: Annotated[int | None, option("--bin-width", "TIME", "Group logged requests so; default 15.")] = None
    quantile: Annotated[
        float | None, option("--quantile", "LEVEL", "Plan for this quantile of the logs; robust default 0.95.")
    ] = None

    @property
    def files(self) -> list[Path]:
        return [value for value in vars(self).values() if isinstance(value, Path)]

    def logs(self, file: Path) -> "Logs | None":
        """The logs apart from the instance, if there are any."""
        if not (self.observed_times or self.observed_demands or self.observed_requests):
            return None
        from ..instances.logs.read import read_logs

        return read_logs(file, **{name: value for name, value in asdict(self).items() if name != "quantile"})

    def read(self, file: Path, usual_problem: str | None = None) -> "Instance":
        from ..instances.formats.read import read

        return read(file, **asdict(replace(self, problem=self.problem or usual_problem)))


@dataclass(frozen=True)
class Solving:
    method: Method = "auto"
    time_limit: TimeLimit = None
    memory_limit: Annotated[float, option("--memory-limit", "GB", "Stop a solve whose process grows past this.")] = 4.0
    options: Annotated[list[str] | None, option("--option", "NAME=VALUE", _OPTION_HELP)] = None
    seed: Seed = 0
    rule: Rule = None
    threads: Annotated[int, option("--threads", "N", "Let branch-and-price use this many cores for one solve.")] = 1

    def keywords(self) -> dict[str, Any]:
        """Those of `solve`."""
        return asdict(self) | {"options": assignments("--option", self.options), "rule": rule_named(self.rule)}


def rule_named(name: str | None) -> "GivenRule":
    from ..studies.user_code import load_rule

    return None if name is None else load_rule(name)


def assignments(flag: str, words: Iterable[str] | None) -> dict[str, Any]:
    """`name=value` words as a mapping. A value is JSON where it can be, and otherwise text."""
    values = {}
    for word in words or ():
        name, equals, text = word.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{flag} {word}: write it as name=value")
        try:
            value = json.loads(text)
        except (ValueError, RecursionError):
            value = text
        values[name.strip()] = value
    return values
