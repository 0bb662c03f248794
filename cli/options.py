"""Options that several commands share. Commands import the rest of the package only when they run."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..instances.errors import InputError

if TYPE_CHECKING:
    from ..instances.base import Instance


def _option(flag: str, value: str, text: str, **settings: Any) -> Any:
    return typer.Option(flag, metavar=value, help=text, **settings)


File = Annotated[Path, typer.Argument(metavar="FILE", help="An instance: our JSON, or a benchmark file.")]
Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Instances: our JSON, or benchmark files.")]
Heuristic = Annotated[
    str, typer.Argument(metavar="HEURISTIC", help="A Python function, as FILE.py:NAME or MODULE:NAME.")
]
Patience = Annotated[float | None, _option("--patience", "SECONDS", "Give up on a call that takes longer.")]
First = Annotated[int | None, _option("--first", "N", "Keep the first N customers.")]
Rounding = Annotated[str | None, _option("--rounding", "NAME", "Of distances: none, round, trunc or dimacs.")]
Problem = Annotated[str | None, _option("--problem", "NAME", "Build this problem, with its paper's settings.")]
Overrides = Annotated[list[str] | None, _option("--set", "a.b=VALUE", "Override a field of the instance.")]
Columns = Annotated[list[str] | None, _option("--column", "HEADING=MEANING", "Explain a customer table's heading.")]
Matrix = Annotated[Path | None, _option("--matrix", "FILE", "The distances between a customer table's rows.")]
Ignore = Annotated[list[str] | None, _option("--ignore", "NAME", "Leave out a column, keyword or section.")]

Method = Annotated[str, _option("--method", "NAME", "An exact method, or warm-start for a plan without a proof.")]
TimeLimit = Annotated[float | None, _option("--time-limit", "SECONDS", "Stop each solve after this long.")]
MemoryLimit = Annotated[float, _option("--memory-limit", "GB", "Stop a solve whose process grows past this.")]
Seed = Annotated[int, _option("--seed", "N", "Seed of the random choices.")]
Switches = Annotated[list[str] | None, _option("--option", "NAME=VALUE", "Set an option of the method.")]

Jobs = Annotated[int, _option("--jobs", "N", "Work in N processes.")]
Scheduler = Annotated[str | None, _option("--scheduler", "ADDRESS", "Work on the Dask cluster at this address.")]

Json = Annotated[bool, typer.Option("--json", help="Print JSON lines, and nothing else, on standard output.")]
InstanceOutput = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="PATH", help="A .json file; by default, standard output.")
]
Timetable = Annotated[bool, typer.Option("--timetable", help="Show the times and loads at every stop.")]
Plot = Annotated[Path | None, _option("--plot", "PICTURE", "Draw to a .png or .svg file; {stem} names each input.")]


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


def reading(
    first: First,
    rounding: Rounding,
    problem: Problem,
    overrides: Overrides,
    columns: Columns,
    matrix: Matrix,
    ignore: Ignore,
) -> dict[str, Any]:
    """The keyword arguments of `read`."""
    table = {"columns": columns, "matrix": matrix, "ignore": ignore}
    return {"first": first, "rounding": rounding, "problem": problem, "overrides": overrides, **table}


def solving(
    method: Method, time_limit: TimeLimit, memory_limit: MemoryLimit, seed: Seed, switches: Switches
) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    limits = {"time_limit": time_limit, "memory_limit": memory_limit}
    return {"method": method, **limits, "seed": seed, "options": assignments("--option", switches)}


def read_instance(
    file: Path,
    first: First,
    rounding: Rounding,
    problem: Problem,
    overrides: Overrides,
    columns: Columns = None,
    matrix: Matrix = None,
    ignore: Ignore = None,
) -> "Instance":
    from ..instances.formats.read import read

    return read(file, **reading(first, rounding, problem, overrides, columns, matrix, ignore))
