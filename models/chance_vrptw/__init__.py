"""The VRPTW with jointly normal travel times and a limit on the risk of being late."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import Formulation, Model, Simulator

if TYPE_CHECKING:
    from ...instances.chance_vrptw import ChanceVRPTW
    from . import evaluate, explain, formulation, simulate
else:
    evaluate = deferred(__package__, ".evaluate")
    explain = deferred(__package__, ".explain")
    formulation = deferred(__package__, ".formulation")
    simulate = deferred(__package__, ".simulate")

MODEL: "Model[ChanceVRPTW]" = Model(
    evaluate=lambda: evaluate.evaluate,
    formulation=lambda: Formulation(formulation.formulate, formulation.plan_in, formulation.values_for),
    simulator=lambda: Simulator(simulate.simulate),
    explain=lambda: explain.explain,
)
