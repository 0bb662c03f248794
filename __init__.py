"""Vehicle routing with time windows under uncertainty, solved to proven optimality."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .algorithms.result import Progress as Progress
    from .algorithms.result import Result as Result
    from .algorithms.solve import solve as solve
    from .instances.errors import InputError as InputError
    from .instances.plan import Plan as Plan
    from .instances.robust_vrptw import RobustVRPTW as RobustVRPTW
    from .instances.vrptw import VRPTW as VRPTW
    from .models.catalog import check as check
    from .models.catalog import formulate as formulate
    from .models.report import Report as Report

# Each name is imported on first use, so that `routeproof --help` answers at once.
_HOMES = {
    "InputError": "instances.errors",
    "Plan": "instances.plan",
    "Progress": "algorithms.result",
    "Report": "models.report",
    "Result": "algorithms.result",
    "RobustVRPTW": "instances.robust_vrptw",
    "VRPTW": "instances.vrptw",
    "check": "models.catalog",
    "formulate": "models.catalog",
    "solve": "algorithms.solve",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
