"""The probabilistic travelling salesman problem with time windows."""

from typing import TYPE_CHECKING

from ...instances.deferred import deferred
from ..record import ONLY_A_BOUND, Formulation, Model, Simulator

if TYPE_CHECKING:
    from ...instances.ptsptw import PTSPTW
    from . import evaluate, formulation, simulate
else:
    evaluate = deferred(__package__, ".evaluate")
    formulation = deferred(__package__, ".formulation")
    simulate = deferred(__package__, ".simulate")

MODEL: "Model[PTSPTW]" = Model(
    evaluate=lambda: evaluate.evaluate,
    formulation=lambda: Formulation(
        formulation.formulate,
        formulation.plan_in,
        formulation.values_for,
        caveat=ONLY_A_BOUND,
        estimates=lambda model: [model.drive, model.lateness],
    ),
    simulator=lambda: Simulator(simulate.simulate),
)
