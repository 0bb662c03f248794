"""The table of problems, with the type of each one's instances."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from .deferred import OnDemand, deferred
from .errors import InputError, suggestion

if TYPE_CHECKING:
    from . import (
        chance_vrptw,
        mttoptw,
        ptsptw,
        robust_vrptw,
        same_day,
        ss_vrptw_cr,
        stochastic_vrprdl,
        vrprdl,
        vrpsd,
        vrptw,
    )
    from .base import Instance
else:
    chance_vrptw = deferred(__package__, ".chance_vrptw")
    mttoptw = deferred(__package__, ".mttoptw")
    ptsptw = deferred(__package__, ".ptsptw")
    robust_vrptw = deferred(__package__, ".robust_vrptw")
    same_day = deferred(__package__, ".same_day")
    ss_vrptw_cr = deferred(__package__, ".ss_vrptw_cr")
    stochastic_vrprdl = deferred(__package__, ".stochastic_vrprdl")
    vrprdl = deferred(__package__, ".vrprdl")
    vrpsd = deferred(__package__, ".vrpsd")
    vrptw = deferred(__package__, ".vrptw")

PROBLEMS: "dict[str, OnDemand[type[Instance]]]" = {
    "vrptw": lambda: vrptw.VRPTW,
    "robust-vrptw": lambda: robust_vrptw.RobustVRPTW,
    "chance-vrptw": lambda: chance_vrptw.ChanceVRPTW,
    "vrprdl": lambda: vrprdl.VRPRDL,
    "stochastic-vrprdl": lambda: stochastic_vrprdl.StochasticVRPRDL,
    "mttoptw": lambda: mttoptw.MTTOPTW,
    "ptsptw": lambda: ptsptw.PTSPTW,
    "ss-vrptw-cr": lambda: ss_vrptw_cr.SSVRPTWCR,
    "vrpsd": lambda: vrpsd.VRPSD,
    "same-day": lambda: same_day.SameDay,
}


def known_problem(problem: object) -> str:
    if not isinstance(problem, str) or problem not in PROBLEMS:
        raise InputError(f"problem: unknown problem {problem!r}: {suggestion(problem, PROBLEMS)}")
    return problem


def instance_type(problem: str) -> "type[Instance]":
    return PROBLEMS[known_problem(problem)]()


def build_instance(fields: Mapping[str, Any]) -> "Instance":
    """The instance that a JSON object describes."""
    if "problem" not in fields:
        raise InputError(f"problem: is required; choose from {', '.join(PROBLEMS)}")
    return instance_type(fields["problem"])(**fields)
