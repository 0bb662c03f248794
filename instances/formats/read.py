"""Read an instance from a file in any format that we know."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any, NamedTuple, get_args

from ..arguments import number, whole
from ..base import Instance, with_depot_note
from ..catalog import build_instance, known_problem
from ..errors import InputError, suggestion
from ..generators.catalog import with_paper_settings
from ..limits import require_within_limits
from ..network import Rounding
from ..plan import is_of_pyvrp
from ..record import Fields, fields_of
from . import pyvrp_data
from .contents import load
from .first import first_customers
from .notices import collecting_depot_notes
from .overrides import Overrides, parse_overrides, with_overrides
from .parts import stem_of
from .reading import Reading
from .recognise import parse, refuse_table_options
from .tables.headings import parse_columns
from .text import FilePath, naming


def read(
    path: FilePath | Any,
    *,
    first: int | None = None,
    rounding: str | None = None,
    problem: str | None = None,
    overrides: Overrides | None = None,
    columns: Overrides | None = None,
    ignore: Iterable[str] | None = None,
    matrix: FilePath | None = None,
    times: FilePath | None = None,
    speed: float | None = None,
    observed_times: FilePath | None = None,
    observed_demands: FilePath | None = None,
    observed_requests: FilePath | None = None,
    observed_depot: str | None = None,
    bin_width: int | None = None,
    quantile: float | None = None,
) -> Instance:
    """The instance in a file, or in PyVRP's ProblemData or Model. Anything wrong raises InputError.

    `FILE:7` names a member of an .npz batch, and `FILE:Monday` a sheet of a workbook.

    `first` keeps that many customers, `rounding` sets how distances come from coordinates, and `problem` builds
    that problem from the file with its paper's settings. `overrides` changes fields, as `{"a.b": 1}` or `["a.b=1"]`.
    For a customer table, `columns` says what unusual headings mean, as `{"cost": "service"}` or `["cost=service"]`,
    `matrix` and `times` name files with the distances and travel times between its rows, and `speed` is in km/h.
    `ignore` names columns, keywords and sections to leave out, which are otherwise refused if we do not model them.
    The last keywords estimate the instance's uncertainty from logs: see `read_logs`, and its `estimate`.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("shops.csv").write_text("name,x,y,demand\\ndepot,0,0,0\\nbakery,3,4,7\\n")
        >>> shops = rp.read("shops.csv", overrides={"capacity": 10})
        >>> shops.customers[0].name, shops.customers[0].demand, shops.capacity
        ('bakery', 7.0, 10.0)
    """
    keywords: dict[str, Any] = {"first": first, "rounding": rounding, "problem": problem, "overrides": overrides}
    keywords |= {"columns": columns, "ignore": ignore, "matrix": matrix, "times": times, "speed": speed}
    of_logs: dict[str, Any] = {"observed_times": observed_times, "observed_demands": observed_demands}
    of_logs |= {"observed_requests": observed_requests, "observed_depot": observed_depot, "bin_width": bin_width}
    with collecting_depot_notes() as notes:
        if quantile is None and all(value is None for value in of_logs.values()):
            instance = read_file(path, **keywords).instance
        else:
            from ..logs.read import read_logs  # which builds on this module

            instance = read_logs(path, **keywords, **of_logs).estimate(quantile)
    return with_depot_note(instance, notes[0]) if notes else instance


class Found(NamedTuple):
    whole: Instance  # before `first` and `problem`
    instance: Instance
    reading: Reading


def read_file(
    path: FilePath | Any,
    convert: Callable[[Instance, str, Mapping[str, Any]], tuple[Instance, dict[str, Any]]] = with_paper_settings,
    times_come_later: bool = False,
    *,
    first: int | None = None,
    rounding: str | None = None,
    problem: str | None = None,
    overrides: Overrides | None = None,
    columns: Overrides | None = None,
    ignore: Iterable[str] | None = None,
    matrix: FilePath | None = None,
    times: FilePath | None = None,
    speed: float | None = None,
) -> Found:
    _require_sound_arguments(first, rounding, problem)
    changes = parse_overrides(overrides)
    ignored = [ignore] if isinstance(ignore, str) else list(ignore or ())
    _require_sound_sources(path, matrix, times, speed)
    name = type(path).__name__ if is_of_pyvrp(path) else path
    reading = Reading(stem_of(name), rounding, problem, changes, parse_columns(columns), ignored, matrix, times, speed)
    reading = replace(reading, times_come_later=times_come_later)
    with naming(name):
        fields = _fields_in(path, reading)
        if rounding is not None:
            fields = _with_rounding(fields, rounding)
        converts = problem is not None and problem != fields.get("problem")
        instance = uncut = _build(fields if converts else with_overrides(fields, changes))
        if first is not None:
            instance = _build(first_customers(instance, first))
        if problem is not None and converts:
            instance, others = convert(instance, problem, changes)
            instance = overridden(instance, others)
        return Found(uncut, instance, reading)


def _fields_in(path: FilePath | Any, reading: Reading) -> Fields:
    if not is_of_pyvrp(path):
        return parse(*load(path), reading)
    refuse_table_options(reading)
    return pyvrp_data.parse(path)


def overridden(instance: Instance, overrides: Overrides | None) -> Instance:
    return _build(with_overrides(fields_of(instance), parse_overrides(overrides)))


def _require_sound_arguments(first: object, rounding: str | None, problem: str | None) -> None:
    if first is not None:
        whole("--first", first)
    if rounding is not None and rounding not in get_args(Rounding):
        raise InputError(f"--rounding: unknown convention {rounding!r}: {suggestion(rounding, get_args(Rounding))}")
    if problem is not None:
        known_problem(problem)


def _require_sound_sources(path: object, matrix: object, times: object, speed: object) -> None:
    if not isinstance(path, str | PathLike) and not is_of_pyvrp(path):
        raise InputError(f"expected the name of a file, or PyVRP's ProblemData or Model, not a {type(path).__name__}")
    for flag, file in ("--matrix", matrix), ("--times", times):
        if not isinstance(file, str | PathLike | None):
            raise InputError(f"{flag}: must be the name of a file, not a {type(file).__name__}")
    if speed is not None:
        number("--speed", speed, 0.001, 1e6)
        if times is not None:
            raise InputError("--speed and --times both give the travel times; keep one")


def _with_rounding(fields: Fields, rounding: str) -> Fields:
    network = fields.get("network")
    if not isinstance(network, Mapping) or network.get("rounding", "none") == rounding:
        return fields
    if network.get("coordinates") is None or network.get("distance") is not None:
        raise InputError("--rounding applies to distances from coordinates, but this file fixes its own distances")
    return fields | {"network": {**network, "rounding": rounding}}


def _build(fields: Fields) -> Instance:
    require_within_limits(fields)
    return build_instance(fields)
