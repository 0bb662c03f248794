"""The VRPTW under budgeted uncertainty in demands and travel times."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import Formulation, Model, Simulator

if TYPE_CHECKING:
    from ...instances.robust_vrptw import RobustVRPTW
    from . import evaluate, formulation, simulate
else:
    evaluate = deferred(__package__, ".evaluate")
    formulation = deferred(__package__, ".formulation")
    simulate = deferred(__package__, ".simulate")

MODEL: "Model[RobustVRPTW]" = Model(
    evaluate=lambda: evaluate.evaluate,
    formulation=lambda: Formulation(formulation.formulate, formulation.plan_in, formulation.values_for),
    simulator=lambda: Simulator(
        simulate.simulate,
        legend="V0, V1 and V2 are the shares of days with at most 0, 1 or 2 misses: failed customers and late returns.",
    ),
)
