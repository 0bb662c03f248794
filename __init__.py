"""Vehicle routing with time windows under uncertainty, solved to proven optimality."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .algorithms.result import Progress as Progress
    from .algorithms.result import Result as Result
    from .algorithms.same_day.policies import Myopic as Myopic
    from .algorithms.same_day.policies import ScenarioPlanning as ScenarioPlanning
    from .algorithms.solve import solve as solve
    from .algorithms.solve_model import solve_model as solve_model
    from .algorithms.studies.batch import solve_batch as solve_batch
    from .algorithms.studies.counterexample import find_counterexample as find_counterexample
    from .algorithms.studies.dispatch import Comparison as Comparison
    from .algorithms.studies.dispatch import dispatch as dispatch
    from .algorithms.studies.generate import generate as generate
    from .algorithms.studies.saa import saa as saa
    from .algorithms.studies.saa_result import SaaResult as SaaResult
    from .algorithms.studies.saving import tour_saving as tour_saving
    from .algorithms.studies.simulate import simulate as simulate
    from .algorithms.studies.verdict import Verdict as Verdict
    from .algorithms.studies.verdict import judge as judge
    from .algorithms.studies.workers import Workers as Workers
    from .instances.chance_vrptw import ChanceVRPTW as ChanceVRPTW
    from .instances.errors import InputError as InputError
    from .instances.formats.plans import read_plan as read_plan
    from .instances.formats.read import read as read
    from .instances.formats.write import write_instance as write_instance
    from .instances.formats.write import write_plan as write_plan
    from .instances.mttoptw import MTTOPTW as MTTOPTW
    from .instances.plan import Plan as Plan
    from .instances.ptsptw import PTSPTW as PTSPTW
    from .instances.robust_vrptw import RobustVRPTW as RobustVRPTW
    from .instances.same_day import SameDay as SameDay
    from .instances.ss_vrptw_cr import SSVRPTWCR as SSVRPTWCR
    from .instances.stochastic_vrprdl import StochasticVRPRDL as StochasticVRPRDL
    from .instances.vrprdl import VRPRDL as VRPRDL
    from .instances.vrptw import VRPTW as VRPTW
    from .models.catalog import check as check
    from .models.catalog import formulate as formulate
    from .models.chance_vrptw.sampling import sample_route as sample_route
    from .models.report import Report as Report
    from .models.same_day.process import Decision as Decision
    from .models.same_day.process import IllegalMove as IllegalMove
    from .models.same_day.process import Policy as Policy
    from .models.same_day.process import State as State
    from .reports.export import export as export
    from .reports.plots.figure import plot as plot
    from .reports.validation import validate as validate

# Each name is imported on first use, so that `routeproof --help` answers at once.
_HOMES = {
    "ChanceVRPTW": "instances.chance_vrptw",
    "Comparison": "algorithms.studies.dispatch",
    "Decision": "models.same_day.process",
    "IllegalMove": "models.same_day.process",
    "InputError": "instances.errors",
    "MTTOPTW": "instances.mttoptw",
    "Myopic": "algorithms.same_day.policies",
    "PTSPTW": "instances.ptsptw",
    "Plan": "instances.plan",
    "Policy": "models.same_day.process",
    "Progress": "algorithms.result",
    "Report": "models.report",
    "Result": "algorithms.result",
    "RobustVRPTW": "instances.robust_vrptw",
    "SSVRPTWCR": "instances.ss_vrptw_cr",
    "SaaResult": "algorithms.studies.saa_result",
    "SameDay": "instances.same_day",
    "ScenarioPlanning": "algorithms.same_day.policies",
    "State": "models.same_day.process",
    "StochasticVRPRDL": "instances.stochastic_vrprdl",
    "VRPRDL": "instances.vrprdl",
    "VRPTW": "instances.vrptw",
    "Verdict": "algorithms.studies.verdict",
    "Workers": "algorithms.studies.workers",
    "check": "models.catalog",
    "dispatch": "algorithms.studies.dispatch",
    "export": "reports.export",
    "find_counterexample": "algorithms.studies.counterexample",
    "formulate": "models.catalog",
    "generate": "algorithms.studies.generate",
    "judge": "algorithms.studies.verdict",
    "plot": "reports.plots.figure",
    "read": "instances.formats.read",
    "read_plan": "instances.formats.plans",
    "saa": "algorithms.studies.saa",
    "sample_route": "models.chance_vrptw.sampling",
    "simulate": "algorithms.studies.simulate",
    "solve": "algorithms.solve",
    "solve_batch": "algorithms.studies.batch",
    "solve_model": "algorithms.solve_model",
    "tour_saving": "algorithms.studies.saving",
    "validate": "reports.validation",
    "write_instance": "instances.formats.write",
    "write_plan": "instances.formats.write",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
