"""The table of problems. A problem's modules are found by its name, with `_` for `-`."""

from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from .errors import InputError, suggestion

if TYPE_CHECKING:
    from .base import Instance

PROBLEMS = {
    "vrptw": "VRPTW",
    "robust-vrptw": "RobustVRPTW",
    "chance-vrptw": "ChanceVRPTW",
    "vrprdl": "VRPRDL",
    "stochastic-vrprdl": "StochasticVRPRDL",
    "mttoptw": "MTTOPTW",
    "ptsptw": "PTSPTW",
    "ss-vrptw-cr": "SSVRPTWCR",
    "same-day": "SameDay",
}


def folder_of(problem: object) -> str:
    if not isinstance(problem, str) or problem not in PROBLEMS:
        raise InputError(f"problem: unknown problem {problem!r}: {suggestion(problem, PROBLEMS)}")
    return problem.replace("-", "_")


def module_of(package: str | None, problem: str, name: str = "") -> Any:
    """The module `<package>.<problem>`, or `name` within it. None if the problem has no such module."""
    path = ".".join(filter(None, (package, folder_of(problem), name.replace("-", "_"))))
    return import_module(path) if find_spec(path) else None


def instance_type(problem: str) -> "type[Instance]":
    found: type[Instance] = getattr(module_of(__package__, problem), PROBLEMS[problem])
    return found


def build_instance(fields: Mapping[str, Any]) -> "Instance":
    """The instance that a JSON object describes."""
    if "problem" not in fields:
        raise InputError(f"problem: is required; choose from {', '.join(PROBLEMS)}")
    return instance_type(fields["problem"])(**fields)
