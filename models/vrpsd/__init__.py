"""The vehicle routing problem with stochastic demands."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import ONLY_A_BOUND, Formulation, Model, Simulator

if TYPE_CHECKING:
    from ...instances.vrpsd import VRPSD
    from . import evaluate, explain, formulation, simulate
else:
    evaluate = deferred(__package__, ".evaluate")
    explain = deferred(__package__, ".explain")
    formulation = deferred(__package__, ".formulation")
    simulate = deferred(__package__, ".simulate")

MODEL: "Model[VRPSD]" = Model(
    evaluate=lambda: evaluate.evaluate,
    formulation=lambda: Formulation(
        formulation.formulate,
        formulation.plan_in,
        formulation.values_for,
        caveat=ONLY_A_BOUND,
        estimates=lambda model: [model.recourse],
    ),
    simulator=lambda: Simulator(simulate.simulate),
    explain=lambda: explain.explain,
)
