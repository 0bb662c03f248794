"""Read an instance from a file in any format that we know."""

from collections.abc import Iterable, Mapping
from typing import get_args

from ..arguments import whole
from ..base import Instance
from ..catalog import build_instance, known_problem
from ..errors import InputError, suggestion
from ..generators.catalog import with_paper_settings
from ..limits import require_within_limits
from ..network import Rounding
from ..record import Fields, fields_of
from .contents import load
from .first import first_customers
from .headings import parse_columns
from .overrides import Overrides, parse_overrides, with_overrides
from .parts import stem_of
from .reading import Reading
from .recognise import parse
from .text import FilePath, naming


def read(
    path: FilePath,
    *,
    first: int | None = None,
    rounding: str | None = None,
    problem: str | None = None,
    overrides: Overrides | None = None,
    columns: Overrides | None = None,
    ignore: Iterable[str] | None = None,
    matrix: FilePath | None = None,
) -> Instance:
    """The instance in a file. Anything wrong with the file or the arguments raises InputError.

    `first` keeps that many customers, `rounding` sets how distances come from coordinates, and `problem` builds
    that problem from the file with its paper's settings. `overrides` changes fields, as `{"a.b": 1}` or `["a.b=1"]`.
    For a customer table, `columns` says what unusual headings mean, as `{"cost": "service"}` or `["cost=service"]`,
    and `matrix` names a file with the distances between its rows. `ignore` names columns, keywords and sections
    to leave out, which are otherwise refused if we do not model them.
    """
    _require_sound_arguments(first, rounding, problem)
    changes = parse_overrides(overrides)
    ignored = [ignore] if isinstance(ignore, str) else list(ignore or ())
    reading = Reading(stem_of(path), rounding, problem, changes, parse_columns(columns), ignored, matrix)
    with naming(path):
        fields = parse(*load(path), reading)
        if rounding is not None:
            fields = _with_rounding(fields, rounding)
        converts = problem is not None and problem != fields.get("problem")
        instance = _build(fields if converts else with_overrides(fields, changes))
        if first is not None:
            instance = _build(first_customers(instance, first))
        if problem is not None and converts:
            instance, others = with_paper_settings(instance, problem, changes)
            instance = overridden(instance, others)
        return instance


def overridden(instance: Instance, overrides: Overrides | None) -> Instance:
    return _build(with_overrides(fields_of(instance), parse_overrides(overrides)))


def _require_sound_arguments(first: object, rounding: str | None, problem: str | None) -> None:
    if first is not None:
        whole("--first", first)
    if rounding is not None and rounding not in get_args(Rounding):
        raise InputError(f"--rounding: unknown convention {rounding!r}: {suggestion(rounding, get_args(Rounding))}")
    if problem is not None:
        known_problem(problem)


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
