"""Read an instance from a file in any format that we know. The content decides which, never the file's name."""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from numbers import Integral
from pathlib import Path
from typing import get_args

from ..base import Instance
from ..catalog import build_instance, folder_of
from ..errors import InputError, suggestion
from ..limits import require_within_limits
from ..network import Rounding
from .first import fields_of, first_customers
from .json_text import is_json, load_json
from .overrides import Overrides, parse_overrides, with_overrides
from .plans import read_plan as read_plan
from .request import Fields, Request
from .text import FilePath, naming, numbered_lines, quoted, read_text

# The first module that recognises a file reads it, so the formats with the clearest marks come first.
FORMATS = ("vrplib", "reyes", "same_day", "toptw", "dumas", "table", "solomon")


def read(
    path: FilePath,
    *,
    first: int | None = None,
    rounding: str | None = None,
    problem: str | None = None,
    overrides: Overrides | None = None,
    columns: Overrides | None = None,
    matrix: FilePath | None = None,
) -> Instance:
    """The instance in a file. Anything wrong with the file or the arguments raises InputError.

    `first` keeps that many customers, `rounding` sets how distances come from coordinates, and `problem` builds
    that problem from the file with its paper's settings. `overrides` changes fields, as `{"a.b": 1}` or `["a.b=1"]`.
    For a customer table, `columns` says what unusual headings mean, as `{"cost": "service"}` or `["cost=service"]`,
    and `matrix` names a file with the distances between its rows.
    """
    _require_sound_arguments(first, rounding, problem)
    changes = parse_overrides(overrides)
    with naming(path):
        fields = _parse(read_text(path), Request(Path(path).stem, rounding, problem, changes, {}, matrix))
        if rounding is not None:
            fields = _with_rounding(fields, rounding)
        converts = problem is not None and problem != fields.get("problem")
        instance = _build(fields if converts else with_overrides(fields, changes))
        if first is not None:
            instance = _build(first_customers(instance, first))
        if problem is not None and converts:
            instance = _build(with_overrides(fields_of(_converted(instance, problem)), changes))
        return instance


def _require_sound_arguments(first: object, rounding: str | None, problem: str | None) -> None:
    if first is not None and (isinstance(first, bool) or not isinstance(first, Integral) or int(first) < 0):
        raise InputError(f"--first: must be a whole number from 0, not {first!r}")
    if rounding is not None and rounding not in get_args(Rounding):
        raise InputError(f"--rounding: unknown convention {rounding!r}: {suggestion(rounding, get_args(Rounding))}")
    if problem is not None:
        folder_of(problem)


def _parse(text: str, request: Request) -> Fields:
    if is_json(text):
        document = load_json(text)
        if not isinstance(document, dict):
            raise InputError("must be a JSON object with the fields of an instance, not a list")
        return document
    lines = numbered_lines(text)
    for name in FORMATS:
        if find_spec(f".{name}", __package__) is None:
            continue
        module = import_module(f".{name}", __package__)
        if module.recognises(lines):
            fields: Fields = module.parse(lines, request)
            return fields
    raise lines[0].error(
        f"{quoted(lines[0].text)} starts no instance format that we know: "
        "JSON, Solomon, VRPLIB, Dumas, TOPTW, Reyes, same-day requests, or a customer table with headings"
    )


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


def _converted(source: Instance, problem: str) -> Instance:
    home = f"..generators.{folder_of(problem)}"
    module = import_module(home, __package__) if find_spec(home, __package__) else None
    if module is None or not hasattr(module, "with_paper_settings"):
        raise InputError(f"--problem: a {problem} instance cannot be built from this {source.problem} file")
    converted: Instance = module.with_paper_settings(source)
    return converted
