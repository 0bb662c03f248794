"""Set partitioning over routes whose cost includes their expected recourse."""

from ...instances.stochastic_vrprdl import StochasticVRPRDL
from ...models.vrprdl.nodes import plan_of, routes_of
from ..engines.branch_and_price.problem import Column, RouteProblem
from ..engines.search import Search
from ..options import Options
from .costing import Costing
from .pricer import ScenarioPricer
