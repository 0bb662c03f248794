# The public API: everything else in the package may change.

from .algorithms.result import Progress as Progress
from .algorithms.result import Result as Result
from .algorithms.solve import solve as solve
from .algorithms.solve_model import solve_model as solve_model
from .instances.base import Instance as Instance
from .instances.chance_vrptw import ChanceVRPTW as ChanceVRPTW
from .instances.errors import InputError as InputError
from .instances.formats.plans import read_plan as read_plan
from .instances.formats.read import read as read
from .instances.formats.write import write_instance as write_instance
from .instances.formats.write import write_plan as write_plan
from .instances.generators.catalog import generate as generate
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
from .models.same_day.process import Policy as Policy
from .models.same_day.process import State as State
from .models.user_rule import Rule as Rule
from .reports.export import export as export
from .reports.plots.figure import plot as plot
from .reports.validation import validate as validate
from .studies.batches.batch import solve_batch as solve_batch
from .studies.dispatch.comparison import dispatch as dispatch
from .studies.dispatch.policies import Myopic as Myopic
from .studies.dispatch.policies import ScenarioPlanning as ScenarioPlanning
from .studies.saa.study import saa as saa
from .studies.saving import tour_saving as tour_saving
from .studies.simulate import simulate as simulate
from .studies.validation.counterexample import find_counterexample as find_counterexample
from .studies.validation.verdict import Verdict as Verdict
from .studies.validation.verdict import judge as judge
from .studies.workers import Workers as Workers

__version__: str
