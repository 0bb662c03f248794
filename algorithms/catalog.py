"""The table of solvers."""

from typing import Any

from ..instances.base import Instance, require_instance
from ..instances.errors import InputError
from . import chance_vrptw, mttoptw, ptsptw, robust_vrptw, ss_vrptw_cr, stochastic_vrprdl, vrprdl, vrpsd, vrptw
from .record import Solver

SOLVERS: dict[str, Solver[Any, Any]] = {
    "vrptw": vrptw.SOLVER,
    "robust-vrptw": robust_vrptw.SOLVER,
    "chance-vrptw": chance_vrptw.SOLVER,
    "vrprdl": vrprdl.SOLVER,
    "stochastic-vrprdl": stochastic_vrprdl.SOLVER,
    "mttoptw": mttoptw.SOLVER,
    "ptsptw": ptsptw.SOLVER,
    "ss-vrptw-cr": ss_vrptw_cr.SOLVER,
    "vrpsd": vrpsd.SOLVER,
}
# These have no single plan to prove.
_ADVICE = {
    "same-day": "compare policies with `routeproof dispatch`, "
    "or solve a recorded day in hindsight with --problem mttoptw"
}


def solver_of(instance: Instance) -> Solver[Instance, Any]:
    require_instance(instance)
    if instance.problem not in SOLVERS:
        raise InputError(f"{instance.problem} is not solved in one piece: {_ADVICE[instance.problem]}")
    return SOLVERS[instance.problem]
